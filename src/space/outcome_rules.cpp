module;

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

module nninf.space;

import nninf.error;
import nninf.text;
import :rules;

namespace nninf {
namespace {

void check_possible_range(const Range& range) {
  locating("range: ", "range", [&] {
    for (const auto& [name, end] : {std::pair{"low", range.low}, {"high", range.high}}) {
      require(std::isinf(end) || std::abs(end) <= max_magnitude, name, end,
              "a number at most 1e100 in size, or an open end");
    }
    require(range.low < range.high, "low", range.low, fmt::format("below high ({})", range.high));
  });
}

void require_within(const Range& range, std::string_view what, const std::string& field, double number) {
  require(number >= range.low && number <= range.high, field, number,
          fmt::format("within {}, {} to {}", what, range.low, range.high));
}

void check_objective(const Objective& objective) {
  check_name("name", objective.name);
  check_possible_range(objective.range);
  if (objective.goal == Goal::target && !objective.target)
    throw refusal(codes::missing, "target", "goal is \"target\", so it needs a target");
  if (objective.target) {
    require(objective.goal == Goal::target, "target", *objective.target,
            "absent unless the goal is \"target\"");
    check_number("target", *objective.target);
  }
  check_number("weight", objective.weight);
  require(objective.weight > 0, "weight", objective.weight, "above 0");
  if (objective.threshold) check_number("threshold", *objective.threshold);
}

/// Whether its target, threshold and bounds leave anything to search for.
void check_reachable(const Outcome& outcome) {
  const auto [least, most] = outcome.allowed;
  require(least < most, "its lower bound", least, fmt::format("below its upper bound ({})", most));
  require(least <= outcome.range.high, "its lower bound", least,
          fmt::format("at most the top of its range ({})", outcome.range.high));
  require(most >= outcome.range.low, "its upper bound", most,
          fmt::format("at least the bottom of its range ({})", outcome.range.low));
  if (outcome.target) {
    require_within(outcome.range, "its range", "target", *outcome.target);
    require_within(outcome.allowed, "its constraints", "target", *outcome.target);
  }
  if (!outcome.threshold) return;
  const double ideal =
      outcome.target.value_or(outcome.goal == Goal::maximize ? outcome.range.high : outcome.range.low);
  require_within(outcome.range, "its range", "threshold", *outcome.threshold);
  require(*outcome.threshold != ideal, "threshold", ideal, "worse than the best possible value");
}

}  // namespace

void check_objectives(const std::vector<Objective>& objectives) {
  check_count("objectives", objectives.size(), 1, max_objectives);
  std::set<std::string_view> names;
  for (const Objective& objective : objectives) {
    const std::string whose = objectives.size() == 1
                                  ? "the objective's "
                                  : fmt::format("objective {}: ", in_quotes(objective.name));
    locating(whose, fmt::format("objectives[{}]", names.size()), [&] { check_objective(objective); });
    if (names.insert(objective.name).second) continue;
    throw refusal(
        codes::repeated_name, "objectives",
        fmt::format("two objectives are named {}; names must be unique", in_quotes(objective.name)));
  }
}

void check_outcome_constraints(const std::vector<OutcomeConstraint>& constraints) {
  check_count("outcome constraints", constraints.size(), 0, max_outcome_constraints);
  std::set<std::pair<std::string_view, Constraint::Relation>> seen;
  for (const auto& [name, relation, value, noisy, range, formula] : constraints) {
    locating(fmt::format("outcome constraint {}: ", seen.size() + 1),
             fmt::format("outcome_constraints[{}]", seen.size()), [&] {
               check_name("name", name);
               require(
                   relation != Constraint::Relation::equal, "op", "==",
                   R"("<=" or ">=", since no measurement is exact; give both bounds, or the goal "target")");
               check_number("value", value);
               check_possible_range(range);
               require(seen.emplace(name, relation).second, "name", name,
                       fmt::format("listed only once with {}", symbol_of(relation)));
             });
  }
}

void check_outcomes(const Space& space) {
  const std::vector<Outcome> outcomes = outcomes_of(space);
  const auto check_agrees = [&](const auto& declared) {
    const Outcome& outcome = outcomes[outcome_named(space, declared.name)];
    require(declared.formula.empty() || declared.formula == outcome.formula,
            "the formula of " + in_quotes(declared.name), declared.formula,
            "the same wherever it is given: " + in_quotes(outcome.formula));
    const Range& range = outcome.range;
    if (declared.range == Range{} || declared.range == range) return;
    throw refusal(
        codes::invalid_value, "outcome_constraints",
        fmt::format("outcome {}: its range is given as {} to {} and as {} to {}, but they must agree",
                    in_quotes(declared.name), declared.range.low, declared.range.high, range.low,
                    range.high));
  };
  for (const Objective& objective : space.objectives()) check_agrees(objective);
  for (const OutcomeConstraint& constraint : space.outcome_constraints()) check_agrees(constraint);
  for (std::size_t k = 0; k < outcomes.size(); ++k) {
    locating(fmt::format("outcome {}: ", in_quotes(outcomes[k].name)),
             k < space.objectives().size() ? fmt::format("objectives[{}]", k) : "outcome_constraints", [&] {
               check_reachable(outcomes[k]);
               check_computed(outcomes[k], space.parameters());
             });
  }
  if (space.measured().empty())
    throw refusal(codes::invalid_value, "objectives",
                  "every outcome has a formula, but at least one must be measured");

  const bool alone = outcomes.size() == 1;
  for (const Objective& objective : space.objectives()) {
    if (!objective.compared) continue;
    const std::string field = fmt::format("objective {}: compared", in_quotes(objective.name));
    require(is_plain(space), field, "true",
            "false beside another objective, an outcome constraint or a target");
    require(objective.range == Range{} && !objective.threshold, field, "true",
            "false with a range or a threshold, since choices have no units");
  }
  if (alone && outcomes.front().name == Objective{}.name) return;  // unnamed, so it takes no name away
  for (const Parameter& parameter : space.parameters()) {
    const bool taken =
        std::find(space.outcomes().begin(), space.outcomes().end(), parameter.name) != space.outcomes().end();
    require(!taken, alone ? "the objective's name" : "an outcome's name", parameter.name,
            "different from every parameter's");
  }
}

}  // namespace nninf
