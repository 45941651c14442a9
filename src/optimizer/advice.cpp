/// The recommendation, and whether to go on.
module;

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

module nninf.optimizer;

import nninf.error;
import nninf.influence;
import nninf.space;
import nninf.strategy;
import nninf.study;
import nninf.surrogate;
import nninf.tensor_autodiff;
import nninf.text;
import :candidates;
import :state;

namespace nninf {
namespace {

void check_gain(double gain) {
  if (!std::isfinite(gain) || gain < 0)
    throw refusal(codes::invalid_value, "gain",
                  fmt::format("gain: it is {}, but must be finite and at least 0", gain));
}

std::optional<Candidates> pool_of(const std::vector<Params>* candidates, const Encoding& within) {
  return candidates != nullptr ? std::optional(Candidates(within, *candidates, true)) : std::nullopt;
}

SettingWindow window_of(const Leeway& leeway, const Params& recommended, const Encoding& encoding) {
  const Parameter& parameter =
      encoding.space().parameters()[encoding.coordinates()[leeway.coordinate].parameter];
  SettingWindow window{parameter.name};
  for (const Vector& point : leeway.points)
    window.values.push_back(encoding.decode(point).at(parameter.name));
  if (parameter.type == Parameter::Type::choice || parameter.type == Parameter::Type::boolean) return window;
  const double own = recommended.number(parameter.name);
  return {parameter.name,
          {std::min(std::get<double>(window.values.front()), own),
           std::max(std::get<double>(window.values.back()), own)}};
}

}  // namespace

std::vector<Model> Optimizer::State::forecasts() {
  std::vector<Model> all;
  for (std::size_t k = 0; k < encoding.space().outcomes().size(); ++k) {
    Random stream = random(Stream::model, k);
    all.push_back(new_strategy.method().robust ? new_strategy.model(current_data(), k, current_doubts(k),
                                                                    stream, Strategy::Use::forecast)
                                               : telling_model(k));
  }
  return all;
}

Outlook Optimizer::State::outlook(const Encoding& within, const Candidates* candidates) {
  std::vector<Model> all;
  for (std::size_t k = 0; k < encoding.space().outcomes().size(); ++k) all.push_back(telling_model(k));
  Dataset results = current_data().within(within);
  Rows trusted = is_compared(encoding.space()) ? Rows() : trusted_verdict().feasible;
  std::erase_if(trusted, [&](std::size_t row) {
    return results.outside(row) > 0 ||
           encoding.fit_of(ledger.trial(results.ids()[row]).params) == Fit::outside;
  });
  std::optional<Tensor> listed;
  if (candidates != nullptr) {
    listed = candidates->points().back();
    listed->append_rows(results.points().select_rows(trusted));
  }
  Random stream = random(Stream::advice);
  FailureRisk risk = FailureModel(encoding).assess(results, {}, stream);
  return {std::move(results), std::move(all), std::move(risk), std::move(trusted), std::move(listed), stream};
}

Recommendation Optimizer::recommend(const Params& fixed, const std::vector<Params>* candidates) const {
  const Thinking study(*this);
  const Encoding within = subspace_of(study->encoding, fixed);
  const std::optional<Candidates> pool = pool_of(candidates, within);
  const Outlook outlook = study->outlook(within, pool ? &*pool : nullptr);
  const Dataset& data = study->current_data();

  // A result's or a candidate's values come back exactly, and have no block.
  Params given;
  if (pool && pool->holds(outlook.point(), data.level())) given = pool->at(outlook.point(), data.level());
  for (std::size_t row = 0; row < data.size(); ++row) {
    if (copy_of(data.points().row(row)) == outlook.point())
      given = study->ledger.trial(data.ids()[row]).params;
  }
  std::vector<Params::Entry> entries = within.decode(outlook.point()).entries();
  for (auto& [name, value] : entries) {
    if (given.contains(name) && !fixed.contains(name)) value = given.at(name);
  }
  Recommendation advice{.params = Params(std::move(entries)), .keeps_constraints = outlook.keeps_limits()};

  std::vector<OutcomeValues::Entry> expected;
  std::vector<OutcomeValues::Entry> negligible;
  for (std::size_t k = 0; k < data.columns().size(); ++k) {
    const Column& column = data.columns()[k];
    expected.emplace_back(column.outcome.name, column.sign * outlook.beliefs()[k].median);
    advice.intervals.emplace_back(column.outcome.name, column.turned(outlook.beliefs()[k].interval));
    if (k < data.objectives()) negligible.emplace_back(column.outcome.name, outlook.negligible(k));
  }
  advice.expected = OutcomeValues(std::move(expected));
  advice.negligible = OutcomeValues(std::move(negligible));
  for (const Leeway& leeway : outlook.leeways()) {
    advice.window.push_back(window_of(leeway, advice.params, within));
    if (leeway.is_at_bound) advice.at_bounds.push_back(advice.window.back().name);
  }
  if (!advice.keeps_constraints) {
    study->notifier->warn_once(diagnostic_of(codes::none_feasible, "outcome_constraints",
                                             "no settings keep the outcome constraints with 95% confidence "
                                             "yet; the recommended ones come nearest"));
  }
  return advice;
}

double Optimizer::chance_of_gain(std::optional<double> gain, std::size_t experiments,
                                 std::string_view outcome, const Params& fixed,
                                 const std::vector<Params>* candidates) const {
  check_gain(gain.value_or(0));
  if (experiments == 0)
    throw refusal(codes::invalid_value, "experiments", "experiments: it is 0, but must be at least 1");
  const Thinking study(*this);
  require_numbers(study->encoding.space(), "chance_of_gain");
  const std::size_t k = outcome.empty() ? 0 : outcome_named(study->encoding.space(), outcome);
  if (k >= study->encoding.space().objectives().size())
    throw refusal(codes::invalid_value, "outcome",
                  fmt::format("outcome: it is {}, but must be an objective", in_quotes(outcome)));
  const Encoding within = subspace_of(study->encoding, fixed);
  const std::optional<Candidates> pool = pool_of(candidates, within);
  const Outlook outlook = study->outlook(within, pool ? &*pool : nullptr);
  if (study->telling_model(k).posterior()->warp().flat()) {
    throw refusal(
        codes::no_result, "outcome",
        fmt::format("every result of {} is the same, but the chance of a gain needs some that differ",
                    in_quotes(study->encoding.space().outcomes()[k])));
  }
  return outlook.chance_of_gain(study->forecasts(), k, gain.value_or(outlook.negligible(k)), experiments);
}

bool Optimizer::can_stop(double gain, double remaining, const Params& fixed) const {
  constexpr double slim_chance = 0.02;  // it is asked after every result, and one wrong answer ends the run
  // A model of fewer results may be sure and wrong.
  constexpr std::size_t fewest_results = 10;
  constexpr std::size_t for_each_coordinate = 3;
  check_gain(gain);
  if (!std::isfinite(remaining))
    throw refusal(codes::invalid_value, "remaining",
                  fmt::format("remaining: it is {}, but must be finite", remaining));
  require_numbers(space(), "gain");
  if (space().objectives().size() > 1)
    throw refusal(codes::unsupported, "gain",
                  fmt::format("gain: it is {}, but a run of several objectives takes none", gain));
  const double experiments = std::clamp(remaining / cost(), 1.0, 1e6);
  const Thinking study(*this);
  const Encoding within = subspace_of(study->encoding, fixed);
  const Dataset& data = study->current_data();
  const auto has_enough = [&](const Column& column) {
    return Doubts().trusted_rows(column).size() >= fewest_results + (for_each_coordinate * within.width());
  };
  if (!std::all_of(data.columns().begin(), data.columns().end(), has_enough)) return false;
  const Outlook outlook = study->outlook(within, nullptr);
  return outlook.keeps_limits() && outlook.is_informed() &&
         outlook.chance_of_gain(study->forecasts(), 0, gain, static_cast<std::size_t>(experiments)) <
             slim_chance;
}

}  // namespace nninf
