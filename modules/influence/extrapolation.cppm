/// How far leave-one-out can vouch for σ.
module nninf.influence:extrapolation;

import nninf.standard;
import :posterior;

namespace nninf {

/// The σ from which a result counts as isolated: the tenth highest of these leave-one-out predictions, or the
/// median of fewer than twenty.
double isolated_sigma(const std::vector<Prediction>& others);

/// A factor of at least 1 for a prediction's `sigma`. Beyond the `isolated` σ no result has tested the model,
/// and its errors grow faster than σ does.
double extrapolation_factor(double sigma, double isolated);

}  // namespace nninf
