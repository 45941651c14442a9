export module nninf.strategy:failure;

import nninf.acquisition;
import nninf.influence;
import nninf.space;
import nninf.standard;
import nninf.tensor_autodiff;
import :dataset;

export namespace nninf {

/// Only a point that is likely to fail scores above this.
inline constexpr double likely_failure_score = 1e14;

/// Where experiments fail, learned by a model of its own so that failures do not distort the objective's.
/// Failures that show no pattern turn the search away from nothing.
class FailureModel {
 public:
  explicit FailureModel(const Encoding& encoding);

  /// `acquisition` plus a penalty that grows with the chance of failure. That is learned from the trials
  /// nearest to `focus` or, if that is empty, from all over the space.
  Acquisition penalise(Acquisition acquisition, const Dataset& data, const Vector& focus, Random& random);

 private:
  Surrogate surrogate_;
};

}  // namespace nninf
