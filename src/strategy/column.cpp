module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <optional>
#include <utility>

module nninf.strategy;

import nninf.space;
import nninf.tensor_autodiff;

namespace nninf {

Column::Column(Outcome described)
    : outcome(std::move(described)),
      sign(outcome.goal == Goal::maximize ? -1 : 1),
      allowed(turned(outcome.allowed)) {}

bool Column::has(std::size_t row) const { return std::isfinite(values[row]); }

double Column::excess(std::size_t row) const {
  const auto [low, high] = outcome.range;
  const double value = sign * values[row];
  const double beyond = std::max(low - value, value - high);
  if (!has(row) || beyond <= 0) return 0;
  if (!std::isinf(high - low)) return beyond / (high - low);
  // With one end open, the first result's distance from the other stands in for the width.
  std::size_t first = 0;
  while (!has(first)) ++first;
  return beyond / std::abs((sign * values[first]) - (value < low ? low : high));
}

bool Column::is_saturated(std::size_t row) const {
  return has(row) && std::abs(values[row]) > 0.999 * std::numeric_limits<double>::max();
}

bool Column::impossible(std::size_t row) const {
  constexpr double measurement_slack = 0.05;  // a yield of 102% is common, and one of 333% is not
  return excess(row) > measurement_slack || is_saturated(row);
}

double Column::loss(double value) const { return outcome.target ? std::abs(value - *outcome.target) : value; }

double Column::violation(double value) const {
  return std::max({allowed.low - value, value - allowed.high, 0.0});
}

Range Column::turned(Range range) const { return sign > 0 ? range : Range{-range.high, -range.low}; }

}  // namespace nninf
