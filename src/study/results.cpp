module;

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <optional>
#include <string>
#include <utility>
#include <vector>

module nninf.study;

import nninf.error;
import nninf.space;
import nninf.text;

namespace nninf {
namespace {

using ByOutcome = std::vector<std::optional<double>>;

constexpr double failed_value = std::numeric_limits<double>::quiet_NaN();

ByOutcome by_outcome(const OutcomeValues& named, std::optional<double> of_objective, const Space& space) {
  ByOutcome numbers(space.outcomes().size());
  for (const auto& [name, number] : named.entries()) {
    if (!std::exchange(numbers[outcome_named(space, name)], number)) continue;
    throw refusal(codes::repeated_name, name,
                  fmt::format("the outcome {} is given twice, but may have only one value", in_quotes(name)));
  }
  if (!of_objective) return numbers;
  const std::size_t k = bare_outcome(space).value_or(0);
  if (numbers[k] && numbers[k] != of_objective) {
    throw refusal(codes::repeated_name, space.outcomes()[k],
                  fmt::format("the outcome {} is given as both {} and {}, but may have only one value",
                              in_quotes(space.outcomes()[k]), numbers[k].value_or(0), *of_objective));
  }
  numbers[k] = of_objective;
  return numbers;
}

void check_standard_error(const std::string& field, double error) {
  if (std::isfinite(error) && error >= 0) return;
  throw refusal(
      codes::invalid_value, "stderr",
      fmt::format("{}: it is {}, but a standard error must be finite and at least 0", field, error));
}

/// The values and errors that the trial has, with those that are told now.
std::pair<ByOutcome, ByOutcome> merged(const Trial& trial, const Experiment& told, const Space& space) {
  ByOutcome values = by_outcome(told.values, told.value, space);
  ByOutcome errors = by_outcome(told.standard_errors, told.standard_error, space);
  for (std::size_t k = 0; k < values.size(); ++k) {
    const std::string& name = space.outcomes()[k];
    if (std::count(space.measured().begin(), space.measured().end(), name) == 0) {
      values[k] = errors[k] = std::nullopt;
      continue;
    }
    const std::optional<double> earlier = trial.values.find(name);
    if (values[k] && earlier) {
      throw trial_refusal(codes::wrong_state, trial.id,
                          fmt::format("complete: {} has already been told; to correct it, retract it first",
                                      values.size() == 1 ? "it" : in_quotes(name)));
    }
    if (errors[k] && !values[k]) {
      throw refusal(codes::invalid_value, "stderr",
                    fmt::format("stderr of {}: it is {}, but that outcome is given no value", in_quotes(name),
                                *errors[k]));
    }
    if (errors[k] && values[k] && std::isfinite(*values[k]))
      check_standard_error(values.size() == 1 ? "stderr" : "stderr of " + in_quotes(name), *errors[k]);
    if (values[k]) continue;
    const auto& failed = trial.failed_outcomes;
    values[k] = std::find(failed.begin(), failed.end(), name) != failed.end() ? failed_value : earlier;
    errors[k] = trial.standard_errors.find(name);
  }
  return {std::move(values), std::move(errors)};
}

}  // namespace

Trial with_result(Trial trial, const Experiment& told, const Space& space) {
  if (!told.value && told.values.empty()) return trial;
  const bool takes_bare = bare_outcome(space).has_value();
  if (!takes_bare && told.value && !std::isfinite(*told.value) && told.values.empty()) {
    trial.state = Trial::State::failed;
    trial.failed_outcomes.clear();
    return trial;
  }
  if (!takes_bare && (told.value || told.standard_error)) {
    throw refusal(
        codes::invalid_value, told.value ? "value" : "stderr",
        fmt::format("{}: it is the bare number {}, but the space has several {}, so each "
                    "needs its outcome's name: {}",
                    told.value ? "value" : "stderr", told.value ? *told.value : *told.standard_error,
                    space.objectives().size() > 1 ? "objectives" : "measured outcomes",
                    listed_outcomes(space)));
  }

  const auto [values, errors] = merged(trial, told, space);
  std::vector<OutcomeValues::Entry> finite;
  std::vector<OutcomeValues::Entry> their_errors;
  trial.failed_outcomes.clear();
  for (std::size_t k = 0; k < values.size(); ++k) {
    const std::string& name = space.outcomes()[k];
    const std::optional<double> value = values[k];
    if (value && !std::isfinite(*value)) trial.failed_outcomes.push_back(name);
    if (!value || !std::isfinite(*value)) continue;
    finite.emplace_back(name, *value);
    if (const auto error = errors[k]) their_errors.emplace_back(name, *error);
  }
  if (trial.failed_outcomes.size() == space.measured().size() || (finite.empty() && told.value))
    trial.failed_outcomes.clear();
  if (!finite.empty()) require_numbers(space, fmt::format("the result {}", finite.front().second));
  trial.state = finite.empty() ? Trial::State::failed : Trial::State::complete;
  trial.values = OutcomeValues(std::move(finite));
  trial.standard_errors = OutcomeValues(std::move(their_errors));
  if (space.objectives().size() == 1) {
    trial.value = trial.values.find(space.objective().name);
    trial.standard_error = trial.standard_errors.find(space.objective().name);
  }
  return trial;
}

void check_computed_values(const Experiment& told, const Params& params, const Encoding& encoding) {
  constexpr double rounding = 1e-9;
  const Space& space = encoding.space();
  if (space.measured() == space.outcomes()) return;
  const auto is_measured = [&](const OutcomeValues::Entry& entry) {
    return std::count(space.measured().begin(), space.measured().end(), entry.first) > 0;
  };
  const auto& entries = told.values.entries();
  const bool tells_more = told.value || std::any_of(entries.begin(), entries.end(), is_measured);
  for (const auto& entry : entries) {
    const auto& [name, value] = entry;
    const double own = encoding.computed(params).find(name).value_or(failed_value);
    if (is_measured(entry) || (tells_more && std::abs(value - own) <= rounding * std::abs(own))) continue;
    static_cast<void>(outcome_named(space, name));
    throw refusal(codes::invalid_value, name,
                  fmt::format("{}: it is told as {}, but has a formula, so it must be left out",
                              in_quotes(name), value));
  }
}

Trial with_computed(Trial trial, const Encoding& encoding) {
  const Space& space = encoding.space();
  if (trial.values.empty() || space.measured() == space.outcomes()) return trial;
  const OutcomeValues computed = encoding.computed(trial.params);
  std::vector<OutcomeValues::Entry> all;
  for (const Outcome& outcome : outcomes_of(space)) {
    if (const auto value = (outcome.formula.empty() ? trial.values : computed).find(outcome.name))
      all.emplace_back(outcome.name, *value);
  }
  trial.values = OutcomeValues(std::move(all));
  if (space.objectives().size() == 1) trial.value = trial.values.find(space.objective().name);
  return trial;
}

std::optional<Diagnostic> remark_on_bare_value(const Experiment& told, const Trial& trial,
                                               const Space& space) {
  if (trial.values.empty() || !told.values.empty() ||
      trial.values.entries().size() == space.measured().size())
    return std::nullopt;
  return diagnostic_of(
      codes::missing_outcomes, "value",
      "a bare number tells only the objective, and a trial is not feasible until it has all of " +
          listed_outcomes(space));
}

Experiment experiment_of(const Trial& trial, const Space& space) {
  if (trial.state == Trial::State::failed && trial.failed_outcomes.empty())
    return {.params = trial.params, .value = failed_value};
  if (space.outcomes().size() == 1) return {trial.params, trial.value, trial.standard_error};
  std::vector<OutcomeValues::Entry> values = trial.values.entries();
  std::erase_if(values, [&](const OutcomeValues::Entry& entry) {
    return std::count(space.measured().begin(), space.measured().end(), entry.first) == 0;
  });
  for (const std::string& name : trial.failed_outcomes) values.emplace_back(name, failed_value);
  return {.params = trial.params,
          .values = OutcomeValues(std::move(values)),
          .standard_errors = trial.standard_errors};
}

}  // namespace nninf
