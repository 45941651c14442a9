module nninf.space:axis;

import nninf.standard;
import :definition;
import :params;

namespace nninf {

/// How a number maps to a coordinate: linearly, by its logarithm, or for an ordinal by its rank. A choice's
/// number is its label's position.
/// Levels count from 0, and are doubles since there may be more than a 32-bit size can count.
class Axis {
 public:
  explicit Axis(const Parameter& parameter);

  /// The least and the greatest value that it can take.
  [[nodiscard]] double low() const { return low_; }
  [[nodiscard]] double high() const { return high_; }
  [[nodiscard]] bool log() const { return log_; }
  [[nodiscard]] double levels() const { return levels_; }
  [[nodiscard]] bool discrete() const { return levels_ < std::numeric_limits<double>::infinity(); }

  /// Increasing, with `low` at 0 and `high` at 1. A lone level is at 0.5.
  [[nodiscard]] double coordinate_of(double value) const;
  /// Its inverse, which ignores levels and bounds.
  [[nodiscard]] double relaxed_value(double coordinate) const;
  /// d value / d coordinate.
  [[nodiscard]] double slope(double value) const;
  /// The allowed value nearest to a coordinate.
  [[nodiscard]] double value_of(double coordinate) const;
  /// The coordinate of the allowed value nearest to `coordinate`.
  [[nodiscard]] double snapped(double coordinate) const;
  /// The level that `value` misses only by rounding, as 0.1 + 0.2 misses 0.3; otherwise `value`.
  [[nodiscard]] double tidied(double value) const;
  /// A valid coordinate from a uniform number. Each level gets the whole width of its cell, even at the ends.
  [[nodiscard]] double drawn(double uniform) const;

  // These require a discrete axis.

  /// Where `value` lies among the levels; a fraction if between two.
  [[nodiscard]] double level_of(double value) const;
  /// The value of a whole level, held within the bounds.
  [[nodiscard]] double value_at(double level) const;

  /// For the choice that it was made from: the position of a label, or their number if it is none of them.
  [[nodiscard]] std::size_t position_of(const Value& label, const Parameter& choice) const;

 private:
  void count_steps(double step);

  double low_ = 0;
  double high_ = 1;
  bool log_ = false;
  double log_ratio_ = 0;
  double levels_ = std::numeric_limits<double>::infinity();
  // Level k is (origin + k · stride) / denominator, in whole numbers where possible: 3 / 10, not 3 · 0.1.
  double origin_ = 0;
  double stride_ = 1;
  double denominator_ = 1;
  std::vector<double> ranked_;         // an ordinal's values, in ascending order
  std::vector<std::size_t> by_label_;  // the positions of a choice's values, in the order of those values
};

}  // namespace nninf
