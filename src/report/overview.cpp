module;

#include <algorithm>
#include <cstddef>
#include <functional>
#include <optional>
#include <string>
#include <utility>
#include <variant>
#include <vector>

module nninf.report;

import nninf.optimizer;
import nninf.space;
import :findings;
import :slice;
import :subject;

namespace nninf {
namespace {

/// The leaders, and then the results from the latest back.
std::vector<TrialId> anchors_of(const Subject& subject) {
  std::vector<TrialId> ids;
  for (const Trial& trial : subject.optimizer().trusted_pareto()) ids.push_back(trial.id);
  if (const std::optional<Trial> nearest = subject.optimizer().nearest_to_feasible())
    ids.push_back(nearest->id);
  for (TrialId id = subject.trials.size(); id-- > 0;) {
    if (subject.trials[id].state == Trial::State::complete) ids.push_back(id);
  }
  return ids;
}

EffectCurve curve_of(const Importance& importance, const OutcomeFindings& found, const Subject& subject) {
  constexpr std::size_t steps = 25;  // enough for a smooth curve the width of a margin
  const Parameter& parameter = subject.scope.parameter(importance.name);
  if (parameter.type == Parameter::Type::array) return {importance};
  const std::vector<Value> values = parameter.type == Parameter::Type::choice
                                        ? plotted_labels(parameter, subject)
                                        : sweep(parameter, steps);
  std::vector<Params> changes;
  changes.reserve(values.size());
  for (const Value& value : values) changes.push_back({{parameter.name, value}});
  const Slice slice = slice_at(changes, found, subject);
  EffectCurve curve{importance, slice.through};
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (const std::optional<Estimate>& estimate = slice.estimates[i])
      curve.points.emplace_back(values[i], *estimate);
  }
  if (parameter.type == Parameter::Type::choice && found.outcome.goal)
    std::ranges::sort(curve.points, {},
                      [&](const auto& point) { return loss_of(point.second.median, found.outcome); });
  return curve;
}

}  // namespace

std::vector<EffectCurve> effect_curves(const Optimizer& optimizer, const std::string& outcome,
                                       std::size_t most) {
  const std::vector<Importance> importances = optimizer.importance(outcome);
  const Subject subject(optimizer, {});
  const std::size_t position = outcome_named(subject.space(), outcome);
  const OutcomeFindings found{
      .position = position, .outcome = subject.outcomes[position], .ranked = anchors_of(subject)};
  std::vector<EffectCurve> curves;
  curves.reserve(most);
  for (std::size_t i = 0; i < std::min(most, importances.size()); ++i)
    curves.push_back(curve_of(importances[i], found, subject));
  return curves;
}

std::optional<RecipeCard> recipe_card(const Optimizer& optimizer, const Params& fixed) {
  const ReportRequest request{.fixed = fixed};
  const std::optional<Recipe> recipe = recipe_of(Subject(optimizer, request), request);
  if (!recipe) return std::nullopt;
  return RecipeCard{recipe->advice.params, recipe->settings.summary, recipe->settings.rows,
                    recipe->confirmation.summary};
}

}  // namespace nninf
