/// Learning from choices between points, in place of their values.
export module nninf.influence:preferences;

import nninf.standard;
import nninf.surrogate;
import nninf.tensor_autodiff;
import :kernel_posterior;
import :posterior;

export namespace nninf {

/// One choice, as rows of some points. The winner's value is the lowest.
struct Choice {
  std::size_t winner = 0;
  Rows losers{};
};

/// The branch network over an ideal point: values are expected to rise with the distance from some unknown
/// favourite. Choices show only differences, so each of its posteriors measures from a baseline. Cheap to
/// copy.
class Preferences {
 public:
  /// Tunes afresh. Requires a choice. Points that are in none can still be baselines.
  Preferences(const ModelInputs& inputs, const Tensor& points, const std::vector<Choice>& choices,
              const Lenders& lenders = {}, const FeatureMap& features = {});

  /// Of the value less its mean over those rows, in units of a choice's noise. `influence`
  /// has an entry for each choice, and `leave_one_out` none.
  [[nodiscard]] std::shared_ptr<const Posterior> relative_to(const Rows& baseline) const;
  /// For each coordinate, how much the model takes it to matter. They sum to 1.
  [[nodiscard]] const Vector& shares() const { return shares_; }

 private:
  std::shared_ptr<const KernelPosterior::Solution> solution_;
  Vector shares_;
};

}  // namespace nninf
