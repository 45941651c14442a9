export module nninf.strategy:constraints;

import nninf.acquisition;
import :dataset;

export namespace nninf {

/// −log of the chance that every outcome constraint holds. Empty if none has a posterior.
Acquisition constraints_weight(const Dataset& data, const Posteriors& posteriors);

}  // namespace nninf
