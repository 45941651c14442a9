export module nninf.strategy:failure;

import nninf.acquisition;
import nninf.influence;
import nninf.space;
import nninf.standard;
import nninf.tensor_autodiff;
import :dataset;

export namespace nninf {

/// −log of a weight for the chance that an experiment works, as one more term of an acquisition.
class FailureRisk {
 public:
  /// None.
  FailureRisk() = default;
  /// `rate` is a posterior of the failures as 1 and the rest as 0. The weight is 1 up to a tolerated rate, so
  /// that a stray failure does not move an optimum, and then falls as a Gaussian: steeply if it `is_proven`.
  FailureRisk(std::shared_ptr<const Posterior> rate, bool is_proven)
      : rate_(std::move(rate)), is_proven_(is_proven) {}

  [[nodiscard]] bool has_pattern() const { return static_cast<bool>(rate_); }
  [[nodiscard]] Acquisition weight() const;
  [[nodiscard]] bool is_likely_at(std::span<const double> point) const;

 private:
  std::shared_ptr<const Posterior> rate_;
  bool is_proven_ = false;
};

/// Where experiments fail, learned by a model of its own so that failures do not distort the objective's.
class FailureModel {
 public:
  explicit FailureModel(const Encoding& encoding);

  /// From the trials nearest to `focus` or, if that is empty, from all over the space. None if the failures
  /// show no pattern.
  FailureRisk assess(const Dataset& data, const Vector& focus, Random& random);

 private:
  Surrogate surrogate_;
};

}  // namespace nninf
