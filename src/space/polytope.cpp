module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <span>
#include <vector>

module nninf.space;

import nninf.tensor_autodiff;
import :polytope;

namespace nninf {
namespace {

/// The nearest point of the box on one row's plane, by variable fixing (Bitran and Hax): project onto the
/// plane, fix the variables on the side that overshoots more, and repeat with the others.
void solve_one_row(const Row& row, const Box& box, std::span<const double> scale, std::span<double> x) {
  Vector free = row.coefficients;
  for (std::size_t round = 0; round <= x.size(); ++round) {
    double weight = 0;
    for (std::size_t i = 0; i < x.size(); ++i) weight += (free[i] * scale[i]) * (free[i] * scale[i]);
    if (weight == 0) break;
    const double multiplier = (row.excess(x) + row.margin(x)) / weight;
    const auto overshoot = [&](std::size_t i) {
      return free[i] * (x[i] - std::clamp(x[i], box.low[i], box.high[i]));
    };
    double total = 0;
    for (std::size_t i = 0; i < x.size(); ++i) {
      x[i] -= (multiplier * free[i] * scale[i]) * scale[i];
      total += overshoot(i);
    }
    if (total == 0) break;
    for (std::size_t i = 0; i < x.size(); ++i) {
      if (total > 0 ? overshoot(i) <= 0 : overshoot(i) >= 0) continue;
      x[i] = std::clamp(x[i], box.low[i], box.high[i]);
      free[i] = 0;
    }
  }
  box.clamp(x);
}

}  // namespace

double Row::excess(std::span<const double> x) const {
  return std::inner_product(x.begin(), x.end(), coefficients.begin(), 0.0) - bound;
}

double Row::tolerance(std::span<const double> x) const {
  double size = 0;
  for (std::size_t i = 0; i < x.size(); ++i) size += std::abs(coefficients[i] * x[i]);
  return resolution + (1e-13 * size);
}

bool Row::holds(std::span<const double> x) const {
  return (equal ? std::abs(excess(x)) : excess(x)) <= tolerance(x);
}

void Box::clamp(std::span<double> x) const {
  for (std::size_t i = 0; i < x.size(); ++i) x[i] = std::clamp(x[i], low[i], high[i]);
}

bool all_hold(std::span<const Row> rows, std::span<const double> x) {
  return std::all_of(rows.begin(), rows.end(), [&](const Row& row) { return row.holds(x); });
}

bool find_nearest(std::span<const Row> rows, const Box& box, std::span<const double> target,
                  std::span<const double> scale, std::span<double> x) {
  const auto restart = [&] { std::copy(target.begin(), target.end(), x.begin()); };
  restart();
  box.clamp(x);
  const auto broken = std::find_if(rows.begin(), rows.end(), [&](const Row& row) { return !row.holds(x); });
  if (broken == rows.end()) return true;

  // The nearest point under one row is the answer whenever it satisfies the others.
  restart();
  solve_one_row(*broken, box, scale, x);
  if (!broken->holds(x)) solve_one_row(*broken, box, scale, x);  // a long move loses digits
  if (!broken->holds(x)) return false;
  if (all_hold(rows, x)) return true;

  restart();
  solve_by_active_set(rows, box, scale, x);
  if (all_hold(rows, x)) return true;
  // Very unequal scales can make rows look parallel, so finish in the box's own proportions.
  Vector sides(x.size());
  for (std::size_t i = 0; i < x.size(); ++i) sides[i] = box.high[i] - box.low[i];
  solve_by_active_set(rows, box, sides, x);
  return all_hold(rows, x);
}

}  // namespace nninf
