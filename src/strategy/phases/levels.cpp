// The choice among the levels of a fidelity.
module;

#include <algorithm>
#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <utility>
#include <vector>

module nninf.strategy;

import nninf.acquisition;
import nninf.influence;
import nninf.space;
import nninf.tensor_autodiff;

namespace nninf {
namespace {

/// The results' points that lie in the space, the best first.
Tensor points_by_standing(const Dataset& data) {
  Rows rows = all_rows(data.size());
  std::erase_if(rows, [&](std::size_t row) { return data.outside(row) > 0; });
  std::sort(rows.begin(), rows.end(), [&](std::size_t a, std::size_t b) {
    return std::pair(data.standings()[a], a) < std::pair(data.standings()[b], b);
  });
  return data.points().select_rows(rows);
}

}  // namespace

// How well a proxy predicts shows only at points that both levels have tried. The best of them are the most
// worth their cost, and every second one is a poor one, for the contrast.
Strategy::Plan Strategy::plan_pairing(const Dataset& study, std::size_t level, bool among_candidates,
                                      Random& random) const {
  const Dataset& data = study.at_level(level);
  Tensor tried;
  for (std::size_t other = study.level() + 1; other-- > 0 && tried.rows() == 0;) {
    const Tensor points = other != level ? points_by_standing(study.at_level(other)) : Tensor();
    for (std::size_t i = 0; i < points.rows(); ++i) {
      Vector point = copy_of(points.row(i));
      if (data.encoding().project(point) && !data.contains(as_recorded(data.encoding(), point)) &&
          !data.contains(points.row(i)))
        tried.append_row(among_candidates ? points.row(i) : point);
    }
  }
  if (tried.rows() == 0) return plan_opening(data, among_candidates, random);
  constexpr double poor_quantile = 0.9;
  const auto poor = static_cast<std::size_t>(poor_quantile * static_cast<double>(tried.rows()));
  return plan_at(copy_of(tried.row(data.steps() % 2 == 1 ? poor : 0)), reasons::calibrating, data,
                 among_candidates);
}

std::vector<Strategy::Plan> Strategy::plan_levels(const Dataset& data, const Occasion& occasion,
                                                  std::size_t batch, Random& random) {
  const auto alone = [&](Plan plan, std::size_t level) {
    plan.level = level;
    if (plan.fits && batch > 0) score(plan, data.at_level(level), batch, random);
    return std::vector{std::move(plan)};
  };
  if (data.level() == 0) return alone(plan(data, occasion, random), 0);

  // A level opens with as many trials as one at the target costs. Fewer pairs than these show no correlation,
  // and after so many a model chooses better.
  constexpr double shortest_opening = 4;
  constexpr double longest_opening = 8;
  constexpr std::size_t most_parents = 5;  // the level's best points, which the search varies
  const Rows levels = occasion.levels.empty() ? Rows{data.level()} : occasion.levels;
  const Fidelities& fidelities = data.encoding().fidelities();
  const bool is_informed = utility_->is_informed(data, true);
  for (const std::size_t level : levels) {
    const Dataset& own = data.at_level(level);
    if (level < data.level() && levels.size() > 1 && !fidelities.opens(level)) continue;
    const double for_one = fidelities.cost(data.level()) / fidelities.cost(level);
    const auto size = static_cast<std::size_t>(std::clamp(for_one, shortest_opening, longest_opening));
    if (own.steps() < size) return alone(plan_pairing(data, level, occasion.among_candidates, random), level);
    // Until this level has answered, a dearer one would be run blind.
    if (!is_informed && own.size() == 0 && own.pending().rows() > 0) break;
  }
  const std::size_t cheapest = *std::find_if(levels.begin(), levels.end() - 1,
                                             [&](std::size_t level) { return fidelities.opens(level); });
  const auto cheapest_alone = [&] {
    return alone(plan(data.at_level(cheapest), occasion, random), cheapest);
  };
  if (!is_informed) return cheapest_alone();

  const bool reaches_target = levels.back() == data.level();
  Plan at_target = plan(data, occasion, random);
  if (!at_target.fits) return reaches_target ? alone(std::move(at_target), data.level()) : cheapest_alone();
  std::vector<Plan> plans;
  for (const std::size_t level : levels) {
    const Dataset& own = data.at_level(level);
    const Acquisition cost = level < data.level() ? cost_weight(data, *at_target.fits, level) : Acquisition();
    if (!cost) continue;
    // What screening has already found is no gain of more screening.
    Plan plan = at_target;
    plan.level = level;
    plan.fits->screened = points_by_standing(own);
    if (batch > 0) score(plan, data, batch, random);
    plan.reason = reasons::screening;
    plan.acquisition = plan.acquisition ? sum_of(plan.acquisition, cost) : Acquisition();
    plan.search.excluded = too_close(own, batch_spacing(own), 0);
    plan.search.parents =
        points_by_standing(own).select_rows(all_rows(std::min(own.rows_inside(), most_parents)));
    plans.push_back(std::move(plan));
  }
  if (!reaches_target) return plans.empty() ? cheapest_alone() : plans;
  plans.insert(plans.begin(), std::move(alone(std::move(at_target), data.level()).front()));
  if (!occasion.among_candidates && plans.size() > 1)
    plans.front().search.seeds = points_by_standing(data.at_level(plans.back().level));
  return plans;
}

}  // namespace nninf
