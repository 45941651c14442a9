/// Predictions as people see them: within what the objective's range allows.
module nninf.cli:estimates;

import nninf.optimizer;
import nninf.space;
import nninf.standard;

namespace nninf::cli {

/// The part of the 95% interval that is `possible`.
Range interval_95(const Prediction& prediction, const Range& possible);
/// "84.2 ± 1.5", to the digits that σ supports; "99.2 (97.7 to 100)" if that would not be `possible`.
std::string estimate(const Prediction& prediction, const Range& possible);

}  // namespace nninf::cli
