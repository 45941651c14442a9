module;

#include <cmath>
#include <cstddef>
#include <limits>
#include <optional>
#include <span>
#include <utility>
#include <vector>

module nninf.space;

import nninf.tensor_autodiff;
import :axis;
import :feasible_set;
import :polytope;

namespace nninf {
namespace {

/// One axis going to the next level up or down.
struct LevelStep {
  std::size_t axis;
  double value;
  double change;
  double cost;  // what it adds to the squared distance from the unrounded values
};

/// The rows' excesses at some values, and what one or two steps would make of them.
class Shortfall {
 public:
  Shortfall(std::span<const Row> rows, const Vector& values) : rows_(rows) {
    for (const Row& row : rows) {
      excesses_.push_back(row.excess(values));
      tolerances_.push_back(row.tolerance(values));
    }
  }

  [[nodiscard]] double after(const LevelStep& first, const LevelStep& second) const {
    double sum = 0;
    for (std::size_t r = 0; r < rows_.size(); ++r) {
      const Vector& coefficients = rows_[r].coefficients;
      const double excess = excesses_[r] + (coefficients[first.axis] * first.change) +
                            (coefficients[second.axis] * second.change);
      const double beyond = rows_[r].equal ? std::abs(excess) : excess;
      if (beyond > tolerances_[r]) sum += beyond;
    }
    return sum;
  }

 private:
  std::span<const Row> rows_;
  Vector excesses_;
  Vector tolerances_;
};

/// The cheapest of the steps that lower the shortfall most; failing any, of the pairs. False if none does.
bool take_best(const std::vector<LevelStep>& steps, const Shortfall& shortfall, Vector& values) {
  constexpr double progress = 1 - 1e-9;  // less is rounding error
  constexpr LevelStep stay{};
  double least = shortfall.after(stay, stay);
  double cost = -std::numeric_limits<double>::infinity();
  std::vector<const LevelStep*> best;
  const auto consider = [&](const LevelStep& first, const LevelStep& second) {
    const double left = shortfall.after(first, second);
    if (left >= progress * least && (progress * left > least || first.cost + second.cost >= cost)) return;
    least = left;
    cost = first.cost + second.cost;
    best = {&first, &second};
  };
  for (const LevelStep& step : steps) consider(step, stay);
  for (std::size_t a = 0, pairs = best.empty() ? steps.size() : 0; a < pairs; ++a) {
    for (std::size_t b = 0; b < a; ++b) {
      if (steps[a].axis != steps[b].axis) consider(steps[a], steps[b]);
    }
  }
  for (const LevelStep* step : best) {
    if (step != &stay) values[step->axis] = step->value;
  }
  return !best.empty();
}

}  // namespace

bool FeasibleSet::round_and_mend(const Box& box, const Vector& scale, Vector& values) const {
  const Vector unrounded = values;
  for (std::size_t round = 0; round <= axes_.size(); ++round) {
    if (Vector settled = values; settle(box, scale, settled)) {
      values = std::move(settled);
      return true;
    }
    std::vector<LevelStep> steps;
    for (std::size_t i = 0; i < axes_.size(); ++i) {
      if (!axes_[i].discrete() || box.low[i] == box.high[i]) continue;
      const double level = std::round(axes_[i].level_of(values[i]));
      values[i] = axes_[i].value_at(level);
      const auto distance = [&](double value) { return std::pow((value - unrounded[i]) / scale[i], 2); };
      for (const double next : {axes_[i].value_at(level - 1), axes_[i].value_at(level + 1)}) {
        if (next != values[i] && next >= box.low[i] && next <= box.high[i])
          steps.push_back({i, next, next - values[i], distance(next) - distance(values[i])});
      }
    }
    const std::optional<std::vector<Row>> rows = tangents_at(values, 1);
    if (!rows || !take_best(steps, Shortfall(*rows, values), values)) break;
  }
  return false;
}

}  // namespace nninf
