/// How far the results can vouch for a prediction.
export module nninf.influence:extrapolation;

import nninf.space;
import nninf.standard;
import nninf.tensor_autodiff;
import :posterior;

export namespace nninf {

/// The σ from which a result counts as isolated: the tenth highest of these leave-one-out predictions, or the
/// median of fewer than twenty.
double isolated_sigma(const std::vector<Prediction>& others);

/// A factor of at least 1 for a prediction's `sigma`. Beyond the `isolated` σ no result has tested the model,
/// and its errors grow faster than σ does.
double extrapolation_factor(double sigma, double isolated);

/// The numbers that have been tried at only a few levels. Two levels show a slope but no curvature, so a
/// model that fits them well still knows little of what lies beyond them.
class TriedLevels {
 public:
  TriedLevels() = default;
  TriedLevels(const Encoding& encoding, const Tensor& points);

  /// The error to expect of a trend that is carried to `point`, in deviations of the results. With m levels,
  /// and b the distance beyond them as a share of their span, it is 3 b (1 + b) (2 / m)² for each number: the
  /// miss of a straight line on a parabola, which more levels make less likely to have gone unseen.
  [[nodiscard]] double doubt_at(std::span<const double> point) const;
  [[nodiscard]] bool is_far_beyond(std::span<const double> point) const;

 private:
  std::map<std::size_t, Vector> levels_;  // by coordinate, in order
};

}  // namespace nninf
