module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

module nninf.report;

import nninf.optimizer;
import nninf.space;

namespace nninf {

std::vector<Outcome> outcomes_in(const Optimizer& optimizer) {
  std::vector<Outcome> outcomes = outcomes_of(optimizer.space());
  if (optimizer.options().goal) outcomes.front().goal = optimizer.options().goal;
  return outcomes;
}

double loss_of(double value, const Outcome& objective) {
  if (objective.target) return std::abs(value - *objective.target);
  return objective.goal == Goal::maximize ? -value : value;
}

double margin_of(double value, const Outcome& outcome) {
  return std::min(value - outcome.allowed.low, outcome.allowed.high - value);
}

Standing standing_of(const Trial& trial, const std::vector<Outcome>& outcomes) {
  for (const Outcome& outcome : outcomes) {
    const std::optional<double> value = trial.values.find(outcome.name);
    if (value && margin_of(*value, outcome) < 0) return Standing::infeasible;
  }
  return trial.values.entries().size() < outcomes.size() ? Standing::partial : Standing::feasible;
}

bool is_new_best(const Trial& trial, std::optional<double> best, const std::vector<Outcome>& outcomes) {
  return trial.value && standing_of(trial, outcomes) == Standing::feasible &&
         (!best || loss_of(*trial.value, outcomes.front()) < loss_of(*best, outcomes.front()));
}

std::vector<Trial> doubted_leaders(const Optimizer& optimizer) {
  std::vector<Trial> leaders = optimizer.pareto();
  for (const Trial& trusted : optimizer.trusted_pareto()) std::erase(leaders, trusted);
  return leaders;
}

std::vector<Params::Entry> settings_of(const Trial& trial, const Scope& scope) {
  std::vector<Params::Entry> entries = scope.active(trial.params).entries();
  for (auto& [name, value] : entries) value = spelled(value, scope.parameter(name));
  return entries;
}

Grid grid_of(const std::vector<Trial>& trials, const Scope& scope,
             const std::function<std::string(TrialId)>& place_of) {
  const Space& space = scope.encoding().space();
  Grid grid{{"where"}};
  for (const std::string& name : space.outcomes()) grid[0].push_back(name);
  for (const Parameter& parameter : space.parameters()) grid[0].push_back(parameter.name);
  for (const Trial& trial : trials) {
    std::vector<std::string>& row = grid.emplace_back(1, place_of(trial.id));
    for (const std::string& name : space.outcomes()) row.push_back(brief_outcome(trial, name));
    const std::size_t first = row.size();
    row.resize(grid[0].size());
    for (const auto& [name, value] : settings_of(trial, scope))
      row[first + scope.position_of(name)] = brief(value);
  }
  return grid;
}

std::string brief_outcome(const Trial& trial, const std::string& name) {
  if (const std::optional<double> value = trial.values.find(name)) return brief(*value);
  const std::vector<std::string>& failed = trial.failed_outcomes;
  return std::find(failed.begin(), failed.end(), name) == failed.end() ? "missing" : "failed";
}

}  // namespace nninf
