/// The search when the objective is compared.
export module nninf.strategy:preference;

import nninf.acquisition;
import nninf.influence;
import nninf.standard;
import nninf.surrogate;
import nninf.tensor_autodiff;
import :dataset;

export namespace nninf {

/// What a study's latest choices show.
class PreferenceModel {
 public:
  /// Requires a comparison. `rivals` are further points to measure from.
  PreferenceModel(const Dataset& data, const FeatureMap& features, const Tensor& rivals = {});

  /// The position in `Dataset::comparisons` of the first that it has learnt from.
  [[nodiscard]] std::size_t first_comparison() const { return first_comparison_; }
  /// Of the value less that of the average trial.
  [[nodiscard]] std::shared_ptr<const Posterior> posterior() const;
  /// The row with the best modelled value among those that have won a comparison, and are inside the space if
  /// any is.
  [[nodiscard]] std::size_t favourite() const { return favourite_; }
  [[nodiscard]] const Vector& shares() const { return preferences_.shares(); }

  /// The sum of `criterion` over the rivals, or for the favourite if there are none. It is given the
  /// prediction of a point's value less that one's.
  [[nodiscard]] Acquisition against_rivals(const Criterion& criterion) const;

 private:
  struct RecentChoices;
  PreferenceModel(const Dataset& data, const FeatureMap& features, const RecentChoices& recent);

  std::size_t first_comparison_;
  Rows rows_;  // of the dataset, for the first of the model's points; the rivals follow
  std::size_t rivals_;
  Preferences preferences_;
  std::size_t favourite_ = 0;
};

}  // namespace nninf
