module;

#include <fmt/format.h>

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

module nninf.space;

import nninf.error;
import nninf.text;

namespace nninf {

bool OutcomeValues::operator==(const OutcomeValues&) const = default;

std::optional<double> OutcomeValues::find(std::string_view name) const {
  for (const Entry& entry : entries_) {
    if (entry.first == name) return entry.second;
  }
  return std::nullopt;
}

double OutcomeValues::at(std::string_view name) const {
  if (const auto value = find(name)) return *value;
  throw refusal(codes::missing, name, fmt::format("there is no value for the outcome {}", in_quotes(name)));
}

std::vector<Outcome> outcomes_of(const Space& space) {
  std::vector<Outcome> outcomes;
  for (const auto& [name, goal, noisy, range, target, threshold, compared, weight, formula] :
       space.objectives()) {
    outcomes.push_back({.name = name,
                        .noisy = noisy,
                        .range = range,
                        .goal = goal,
                        .target = target,
                        .threshold = threshold,
                        .weight = weight,
                        .formula = formula});
  }
  outcomes.resize(space.outcomes().size());
  for (const OutcomeConstraint& constraint : space.outcome_constraints()) {
    Outcome& outcome = outcomes[outcome_named(space, constraint.name)];
    outcome.name = constraint.name;
    outcome.noisy = outcome.noisy || constraint.noisy;
    if (constraint.range != Range{}) outcome.range = constraint.range;
    if (!constraint.formula.empty()) outcome.formula = constraint.formula;
    const bool at_most = constraint.relation == Constraint::Relation::at_most;
    (at_most ? outcome.allowed.high : outcome.allowed.low) = constraint.value;
  }
  return outcomes;
}

std::size_t outcome_named(const Space& space, std::string_view name) {
  const std::vector<std::string>& names = space.outcomes();
  const auto found = std::find(names.begin(), names.end(), name);
  if (found != names.end()) return static_cast<std::size_t>(found - names.begin());
  throw refusal(
      codes::unknown_name, name,
      fmt::format("the space has no outcome {}; it has {}", in_quotes(name), listed_outcomes(space)));
}

std::string listed_outcomes(const Space& space) {
  std::string list;
  for (const std::string& name : space.outcomes()) list += (list.empty() ? "" : ", ") + in_quotes(name);
  return list;
}

std::optional<std::size_t> bare_outcome(const Space& space) {
  const std::vector<std::string>& measured = space.measured();
  const auto is_objective = [&](std::size_t k) {
    return k < measured.size() && outcome_named(space, measured[k]) < space.objectives().size();
  };
  if (measured.size() > 1 && (!is_objective(0) || is_objective(1))) return std::nullopt;
  return outcome_named(space, measured.front());
}

bool is_compared(const Space& space) { return space.objectives().front().compared; }

void require_numbers(const Space& space, std::string_view what) {
  if (!is_compared(space)) return;
  throw refusal(
      codes::unsupported, "",
      fmt::format("{} needs numbers, but the objective {} is compared: it takes only choices, through prefer",
                  what, in_quotes(space.objective().name)));
}

bool is_plain(const Space& space) {
  return space.objectives().size() == 1 && space.outcome_constraints().empty() &&
         space.objective().goal != Goal::target;
}

}  // namespace nninf
