export module nninf.surrogate:warp;

import nninf.standard;
import nninf.tensor_autodiff;

export namespace nninf {

/// An increasing map from results to a network's targets, which have mean 0 and variance 1. It is the same
/// for any shift or scale of the results.
///
/// Level 0 is linear. With u the results rescaled to [0, 1], positive levels are log(u + c), which tames a
/// few huge values, and negative ones −log(1 − u + c), which widens a narrow well. c falls with |level|.
class Warp {
 public:
  static constexpr int harshest_level = 6;

  /// Requires at least one value.
  Warp(std::span<const double> values, int level);

  [[nodiscard]] const Vector& targets() const { return targets_; }
  /// The same map, with the targets of those values, which may repeat.
  [[nodiscard]] Warp of_rows(const Rows& rows) const;
  /// Whether all the values are equal. The targets are then zero.
  [[nodiscard]] bool flat() const { return flat_; }
  [[nodiscard]] bool linear() const { return offset_ == 0; }
  /// Σ log(d target / d u) over the values, which makes the marginal likelihood of different levels
  /// comparable.
  [[nodiscard]] double log_jacobian() const { return log_jacobian_; }
  /// d target / d value, at one of the values.
  [[nodiscard]] double slope(double value) const;
  /// The target of any value. Beyond the values it follows its tangents.
  [[nodiscard]] double target(double value) const;
  /// The value that has this target. Beyond the values it follows its tangent rather than grow exponentially.
  [[nodiscard]] double inverse(double target) const;

 private:
  /// u, or 1 − u on negative levels.
  [[nodiscard]] double depth(double value) const { return ((value / 2) - (origin_ / 2)) / half_range_; }

  double sign_;
  double origin_ = 0;
  double half_range_ = 0.5;  // halved so that it cannot overflow; negative on negative levels
  double offset_ = 0;        // c; 0 on the linear level
  double mean_ = 0;
  double deviation_ = 1;
  double log_jacobian_ = 0;
  bool flat_ = false;
  Vector targets_;
};

}  // namespace nninf
