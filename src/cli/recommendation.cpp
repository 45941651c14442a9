/// The part of a report that names the best trial, or the front.
module;

#include <fmt/core.h>

#include <algorithm>
#include <cstddef>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <variant>
#include <vector>

module nninf.cli;

import nninf.optimizer;
import nninf.report;
import nninf.space;
import nninf.text;
import :campaign;
import :findings;
import :io;
import :remarks;

namespace nninf::cli {
namespace {

Grid settings_grid(const Trial& trial, const Scope& scope) {
  Grid settings{{"parameter", "value"}};
  for (const auto& [name, value] : settings_of(trial, scope)) {
    const auto* number = std::get_if<double>(&value);
    settings.push_back({name, number != nullptr ? number_text(*number) : brief(value)});
  }
  return settings;
}

Recommendation the_best(const Trial& best, const Campaign& campaign) {
  const std::string& name = campaign.optimizer.space().objective().name;
  std::string summary =
      fmt::format("{} = {}, on {}.", name, number_text(best.values.at(name)), campaign.place_of(best.id));
  if (count_results(campaign.optimizer.trials(), name) >= least_for_model) {
    summary += fmt::format(" The model expects {} there.",
                           text_of(estimates_at(campaign.optimizer, name, {best.params}).front()));
  }
  return {Recommendation::Kind::best,
          {best},
          "Best settings",
          std::move(summary),
          settings_grid(best, campaign.scope)};
}

/// A last column, if any trial of the front has a value that is suspicious or beyond its threshold.
void add_caveats(Grid& grid, const std::vector<Trial>& front, const Optimizer& optimizer) {
  std::map<TrialId, std::string> caveats;
  for (const SuspectResult& suspect : optimizer.suspects())
    caveats[suspect.id] += fmt::format("; {} is suspicious", suspect.outcome);
  for (const Outcome& outcome : outcomes_in(optimizer)) {
    for (const Trial& trial : front) {
      if (outcome.threshold &&
          loss_of(trial.values.at(outcome.name), outcome) > loss_of(*outcome.threshold, outcome))
        caveats[trial.id] += fmt::format("; {} misses its threshold", outcome.name);
    }
  }
  if (std::ranges::none_of(front, [&](const Trial& trial) { return caveats.contains(trial.id); })) return;
  grid[0].emplace_back("note");
  for (std::size_t i = 0; i < front.size(); ++i) grid[i + 1].push_back(caveats[front[i].id].erase(0, 2));
}

Recommendation the_front(const Campaign& campaign) {
  const std::vector<Trial> front = campaign.optimizer.pareto();
  const Space& space = campaign.optimizer.space();
  Grid grid = grid_of(front, campaign.scope, [&](TrialId id) { return campaign.place_of(id); });
  add_caveats(grid, front, campaign.optimizer);
  return {Recommendation::Kind::front, front, "The front",
          fmt::format("{} that no other{} beats in one objective without losing in another.",
                      counted(front.size(), "result"),
                      space.outcome_constraints().empty() ? "" : " feasible one"),
          std::move(grid)};
}

Recommendation the_nearest(const Trial& nearest, Campaign& campaign) {
  std::string summary = fmt::format("No result is feasible yet. The nearest is on {}: {}.",
                                    campaign.place_of(nearest.id), take_shortfall(campaign.optimizer));
  const char* lead = "\nIts objectives: ";
  for (const Objective& objective : campaign.optimizer.space().objectives()) {
    summary += fmt::format("{}{} {}", std::exchange(lead, ", "), objective.name,
                           brief_outcome(nearest, objective.name));
  }
  return {Recommendation::Kind::nearest_to_feasible,
          {nearest},
          "Nearest to feasible",
          summary + '.',
          settings_grid(nearest, campaign.scope)};
}

Grid margins_of(const std::vector<Trial>& trials, const Campaign& campaign) {
  const Optimizer& optimizer = campaign.optimizer;
  if (optimizer.space().outcome_constraints().empty()) return {};
  std::vector<Params> points;
  for (const Trial& trial : trials) points.push_back(trial.params);
  Grid rows{{"where", "outcome", "must be", "measured", "margin", "the model expects"}};
  for (const Outcome& outcome : outcomes_in(optimizer)) {
    if (outcome.allowed == Range{}) continue;
    const bool modelled = count_results(optimizer.trials(), outcome.name) >= least_for_model;
    const auto estimates = modelled ? estimates_at(optimizer, outcome.name, points) : std::vector<Estimate>();
    for (std::size_t i = 0; i < trials.size(); ++i) {
      const std::optional<double> value = trials[i].values.find(outcome.name);
      rows.push_back({campaign.place_of(trials[i].id), outcome.name, bounds_of(outcome),
                      brief_outcome(trials[i], outcome.name), value ? brief(margin_of(*value, outcome)) : "",
                      modelled ? text_of(estimates[i]) : "too few results"});
    }
  }
  return rows;
}

Recommendation choose(Campaign& campaign) {
  const Optimizer& optimizer = campaign.optimizer;
  if (const auto nearest = optimizer.nearest_to_feasible()) return the_nearest(*nearest, campaign);
  if (optimizer.space().objectives().size() > 1) return the_front(campaign);
  return the_best(optimizer.best().value(), campaign);
}

}  // namespace

Recommendation recommend(Campaign& campaign) {
  Recommendation chosen = choose(campaign);
  chosen.margins = margins_of(chosen.trials, campaign);
  return chosen;
}

}  // namespace nninf::cli
