export module nninf.influence:tried_levels;

import nninf.space;
import nninf.standard;
import nninf.tensor_autodiff;

export namespace nninf {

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
