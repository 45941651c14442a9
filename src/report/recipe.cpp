/// The part of a report that says which settings to use, and how to confirm them.
module;

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <optional>
#include <string>
#include <utility>
#include <variant>
#include <vector>

module nninf.report;

import nninf.optimizer;
import nninf.space;
import :decimals;
import :findings;
import :subject;

namespace nninf {
namespace {

/// The settings that a result or a candidate has are short already.
Params as_printed(const Params& params, const Subject& subject, const ReportRequest& request) {
  const bool is_given =
      request.candidates || subject.snapshot.has_tried(subject.snapshot.encoding().encode(params));
  return is_given ? params : rounded_settings(params, subject.scope);
}

std::string window_in_words(const SettingWindow& window, const Value& own, const Parameter& parameter) {
  if (!window.values.empty()) {
    std::vector<std::string> others;
    for (std::size_t i = 1; i < window.values.size(); ++i)
      others.push_back(on_one_line(in_full(spelled(window.values[i], parameter))));
    return others.empty() ? "" : "or " + first_few(others);
  }
  const bool rounds = parameter.type == Parameter::Type::real && parameter.step == 0;
  const auto end = [&](double value) { return rounds ? rounded_alone(value, parameter) : value; };
  const double low = std::min(end(window.range.low), std::get<double>(own));
  const double high = std::max(end(window.range.high), std::get<double>(own));
  return low < high ? fmt::format("{} to {}", plain_number(low, 6), plain_number(high, 6)) : "";
}

std::string note_on(const Parameter& parameter, const Recommendation& advice, const Scope& scope) {
  if (scope.fixed().contains(parameter.name)) return "held";
  if (std::ranges::count(advice.at_bounds, parameter.name) == 0)
    return parameter.tolerance > 0 ? "judged over ± " + plain_number(parameter.tolerance) : "";
  const bool is_upper =
      Encoding(space_of(parameter)).encode({{parameter.name, advice.params.at(parameter.name)}}).front() >
      0.5;
  return fmt::format("at its {} bound: widen it", is_upper ? "upper" : "lower");
}

Grid recipe_grid(const Recommendation& advice, const Scope& scope) {
  Grid rows{{"setting", "use", "window", ""}};
  for (const auto& [name, value] : settings_of({.params = advice.params}, scope)) {
    const Parameter& parameter = scope.parameter(name);
    if (!is_setting(parameter)) continue;
    const auto window = std::ranges::find(advice.window, name, &SettingWindow::name);
    rows.push_back(
        {parameter.unit.empty() ? name : fmt::format("{} ({})", name, parameter.unit), in_full(value),
         window == advice.window.end() ? "" : window_in_words(*window, advice.params.at(name), parameter),
         note_on(parameter, advice, scope)});
  }
  return rows;
}

std::string recipe_summary(const Recommendation& advice, const Subject& subject) {
  std::string text;
  const OutcomeValues computed = subject.snapshot.encoding().computed(advice.params);
  for (const auto& [name, interval] : advice.intervals) {
    const std::string bounds = bounds_of(subject.outcomes[outcome_named(subject.space(), name)]);
    const std::optional<double> exact = computed.find(name);
    text += fmt::format("Expect {} = {}{}.\n", name,
                        exact ? brief(*exact) : text_of({advice.expected.at(name), interval}),
                        bounds.empty() ? "" : ", which must be " + bounds);
  }
  if (!advice.keeps_constraints)
    text += "No settings keep the constraints with 95% confidence yet. These come nearest.\n";
  if (advice.negligible.entries().size() > 1) text += "They balance the objectives by their weights.\n";
  std::vector<std::string> losses;
  for (const auto& [name, loss] : advice.negligible.entries())
    losses.push_back(fmt::format("{} in {}", plain_number(loss, 2), name));
  return text +
         fmt::format("Moving one setting within its window should lose at most {}.", first_few(losses));
}

/// The mean of n runs errs by the model's doubt and by the noise over √n.
Passage confirmation_of(const Recommendation& advice, const Subject& subject) {
  constexpr double replicates = 3;
  bool is_noisy = false;
  for (std::size_t k = 0; k < subject.outcomes.size(); ++k)
    is_noisy = is_noisy || subject.snapshot.is_noisy(k);
  if (!is_noisy && subject.snapshot.has_tried(subject.snapshot.encoding().encode(advice.params))) return {};
  Grid rows{{"outcome", "each run"}};
  if (is_noisy) rows[0].emplace_back("their mean");
  for (const std::string& name : subject.space().measured()) {
    const Estimate truth = estimates_at(subject.optimizer(), name, {advice.params}).front();
    const Estimate one = estimates_at(subject.optimizer(), name, {advice.params}, true).front();
    const auto of_mean = [&](double without, double with) {
      const double own = without - truth.median;
      const double ratio = own != 0 ? (with - truth.median) / own : 1;
      return truth.median + (own * std::sqrt(1 + (std::max((ratio * ratio) - 1, 0.0) / replicates)));
    };
    const auto span_of = [](const Estimate& estimate) {
      const auto [median, low, high] = figures_of(estimate);
      return fmt::format("{} to {}", low, high);
    };
    rows.push_back({name, span_of(one)});
    if (is_noisy)
      rows.back().push_back(span_of({truth.median,
                                     {of_mean(truth.interval.low, one.interval.low),
                                      of_mean(truth.interval.high, one.interval.high)}}));
  }
  return {fmt::format("Run those settings {}. Results within these 95% intervals confirm the model. Add them "
                      "to the others either way.",
                      is_noisy ? "three times, each from the start" : "once"),
          std::move(rows)};
}

}  // namespace

std::optional<Recipe> recipe_of(const Subject& subject, const ReportRequest& request) {
  const auto varies = [&](const std::string& name) {
    return subject.varies(outcome_named(subject.space(), name));
  };
  if (std::ranges::min(subject.result_counts) < least_for_model ||
      std::ranges::none_of(subject.space().measured(), varies))
    return std::nullopt;
  Recommendation advice =
      subject.optimizer().recommend(request.fixed, request.candidates ? &*request.candidates : nullptr);
  advice.params = as_printed(advice.params, subject, request);
  return Recipe{advice,
                {recipe_summary(advice, subject), recipe_grid(advice, subject.scope)},
                confirmation_of(advice, subject)};
}

}  // namespace nninf
