/// The part of a report that says whether more experiments are likely to pay.
module;

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <string>
#include <variant>
#include <vector>

module nninf.report;

import nninf.optimizer;
import nninf.space;
import nninf.text;
import :findings;
import :subject;

namespace nninf {
namespace {

constexpr double good_chance = 0.5;
constexpr double slim_chance = 0.15;

std::string chance_in_words(double chance) {
  if (chance < 0.05) return "under 5%";
  return chance > 0.95 ? "over 95%" : fmt::format("about {}%", 5 * std::round(20 * chance));
}

std::size_t experiments_left(const Subject& subject, const ReportRequest& request) {
  constexpr double fewest = 8;
  constexpr double most = 1e6;
  const double half = std::ceil(static_cast<double>(std::ranges::max(subject.result_counts)) / 2);
  const double count =
      request.remaining ? *request.remaining / subject.optimizer().cost() : std::max(half, fewest);
  return static_cast<std::size_t>(std::clamp(count, 1.0, most));
}

}  // namespace

std::string prospect_of(const Findings& findings, const Subject& subject, const ReportRequest& request) {
  if (std::ranges::min(subject.result_counts) < least_for_model)
    return fmt::format("It is too early to tell: a model needs at least {} results.", least_for_model);
  if (!findings.recipe)
    return "There is no telling: every result is the same, so nothing shows where a gain might lie.";
  const Recommendation& advice = findings.recipe->advice;
  const std::size_t experiments = experiments_left(subject, request);
  const bool several = subject.space().objectives().size() > 1;
  double highest = 0;
  std::string figures;
  for (const auto& [name, negligible] : advice.negligible.entries()) {
    if (!subject.varies(outcome_named(subject.space(), name))) continue;
    const bool is_first = name == subject.outcomes.front().name;
    const double gain = is_first && request.gain
                            ? *request.gain
                            : parse_number(fmt::format("{:.2g}", negligible)).value_or(0);
    const double chance = subject.optimizer().chance_of_gain(
        gain, experiments, name, request.fixed, request.candidates ? &*request.candidates : nullptr);
    highest = std::max(highest, chance);
    figures += fmt::format("{}The chance is {} that {} {} the recommendation by {} in {}{}.",
                           figures.empty() ? " " : "\n", chance_in_words(chance),
                           counted(experiments, "more experiment"), experiments == 1 ? "beats" : "beat",
                           plain_number(gain), name, several ? ", at no loss in the others" : "");
  }
  if (!advice.keeps_constraints) return "Yes: no settings are yet known to keep the constraints.";
  const bool trusted = std::ranges::all_of(findings.outcomes, &OutcomeFindings::is_trusted);
  const std::string widen = fmt::format("widen the range of {}", first_few(advice.at_bounds));
  if (!trusted && highest < good_chance)
    return "It is too early to tell: the model explains too little to rule out a gain.";
  if (highest >= good_chance)
    return "Probably." + figures +
           (trusted ? "" : "\nThe chance is rough, since the model explains little so far.");
  if (highest >= slim_chance)
    return "Perhaps." + figures + (advice.at_bounds.empty() ? "" : "\nIt may pay more to " + widen + '.');
  if (!advice.at_bounds.empty())
    return fmt::format("Probably not.{}\nThe best lies at a bound: to gain more, {}.", figures, widen);
  return "Probably not." + figures +
         "\nThe model cannot foresee a narrow optimum that no result hints at, or one beyond the ranges.";
}

}  // namespace nninf
