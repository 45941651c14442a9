/// Keeping to formulas that are not linear, through their tangents.
module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <span>
#include <utility>
#include <vector>

module nninf.space;

import nninf.tensor_autodiff;
import :axis;
import :feasible_set;
import :formula;
import :polytope;

namespace nninf {

bool FeasibleSet::keeps_curves(const Vector& values) const {
  return std::all_of(curves_.begin(), curves_.end(),
                     [&](const FormulaRule& curve) { return curve.holds(values); });
}

std::optional<std::vector<Row>> FeasibleSet::tangents_at(const Vector& values, double share) const {
  constexpr double margin = 1e-11;  // of a rule's size, so that the steps end inside a convex one
  std::vector<Row> rows = rows_;
  for (const FormulaRule& curve : curves_) {
    double excess = curve.excess(values);
    if (!std::isfinite(excess)) return std::nullopt;
    Row row{.coefficients = curve.gradient(values), .equal = curve.equal};
    const bool holds = curve.holds(values);
    if (!holds) excess = (share * excess) + (curve.equal ? 0 : margin * curve.size(values, row.coefficients));
    const double steepness = std::sqrt(dot(row.coefficients, row.coefficients));
    if (!std::isnormal(steepness) && holds) continue;
    if (!std::isnormal(steepness)) return std::nullopt;
    for (double& coefficient : row.coefficients) coefficient /= steepness;
    row.bound = dot(row.coefficients, values) - (excess / steepness);
    rows.push_back(std::move(row));
  }
  return rows;
}

// The first rounds aim at the target. Later ones take the shortest step, as Newton's method does, which
// cannot circle round a bend.
bool FeasibleSet::nearest(const Box& box, const Vector& target, const Vector& scale, Vector& values) const {
  constexpr std::size_t aimed_rounds = 3;
  constexpr std::size_t most_rounds = 40;  // each may only double a number that is decades too small
  if (!find_nearest(rows_, box, target, scale, values)) return false;
  for (std::size_t round = 0; !keeps_curves(values); ++round) {
    if (round == most_rounds || box.low == box.high) return false;
    const Vector from = values;
    const auto closes = [&](double share) {
      const std::optional<std::vector<Row>> rows = tangents_at(from, share);
      return rows && find_nearest(*rows, box, round < aimed_rounds ? target : from, scale, values);
    };
    if (!closes(1) && !closes(0.3)) return false;
  }
  return true;
}

// Tangents lead only to what is near, and nowhere from a point at which a formula is flat or undefined.
FeasibleSet::Result FeasibleSet::search_widely(const Box& box, const Vector& target, std::size_t budget,
                                               std::size_t restarts, Vector& values) const {
  const Result first = search(box, target, budget, values);
  if (first == Result::found || curves_.empty() || box.low == box.high) return first;
  constexpr double first_shift = 0.02;  // of the way to a random point, and twice as far each time
  Random random(0);
  for (std::size_t k = 0; k < restarts && budget > 0; ++k) {
    const double shift = std::min(std::ldexp(first_shift, static_cast<int>(k)), 1.0);
    Vector other = target;
    for (std::size_t i = 0; i < other.size(); ++i)
      other[i] += shift * (axes_[i].relaxed_value(random.uniform()) - other[i]);
    if (search(box, other, budget, values) == Result::found) return Result::found;
  }
  return Result::gave_up;
}

}  // namespace nninf
