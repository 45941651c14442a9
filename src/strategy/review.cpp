module;

#include <cmath>
#include <cstddef>
#include <limits>
#include <optional>
#include <utility>
#include <vector>

module nninf.strategy;

import nninf.influence;
import nninf.space;
import nninf.tensor_autodiff;

namespace nninf {
namespace {

/// Finds a point that would check a suspect better than all trusted `values`. Those that cannot be checked
/// get a value again.
std::optional<Vector> check_of_discovery(const Dataset& data, const Column& column, const Doubts& doubts,
                                         bool among_candidates, Vector& values) {
  const Encoding& encoding = data.encoding();
  const double beside = data.may_repeat() ? same_point : 3 * same_setting;
  double best_trusted = std::numeric_limits<double>::infinity();
  for (const double value : values) best_trusted = std::fmin(best_trusted, value);

  std::optional<Vector> check;
  for (const Suspect& suspect : doubts.suspects) {
    const auto point = data.points().row(suspect.row);
    const auto near = [&](const Tensor& rows) { return count_within(encoding, rows, point, beside); };
    const bool checked = near(data.points()) + near(data.pending()) + near(data.failed()) > 1;
    if (checked || data.outside(suspect.row) > 0 || column.values[suspect.row] >= best_trusted) continue;

    Vector next = copy_of(point);
    for (std::size_t j = 0; j < next.size() && !data.may_repeat(); ++j) {
      if (encoding.coordinates()[j].ordered) next[j] += std::copysign(same_setting, 0.5 - next[j]);
    }
    const bool possible =
        encoding.project(next) && !data.rules_out(next) && widest_gap(encoding, next, point) < beside;
    if (possible && (data.may_repeat() || !among_candidates)) {
      check = std::move(next);
    } else {
      values[suspect.row] = best_trusted;  // unchecked, it draws the search no more than the next best does
    }
  }
  return check;
}

}  // namespace

Review review(const Dataset& data, const std::vector<Doubts>& doubts, bool among_candidates) {
  std::vector<Vector> values;
  std::optional<Vector> check;
  for (std::size_t k = 0; k < doubts.size(); ++k) {
    const Column& column = data.columns()[k];
    values.push_back(doubts[k].revised_values(column));
    if (!column.outcome.goal || column.outcome.target) continue;  // no extreme of it is a discovery
    if (auto point = check_of_discovery(data, column, doubts[k], among_candidates, values.back()))
      check = std::move(point);
  }
  return {data.revised(values), std::move(check)};
}

}  // namespace nninf
