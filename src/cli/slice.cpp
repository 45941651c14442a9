module;

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <utility>
#include <variant>
#include <vector>

module nninf.cli;

import nninf.optimizer;
import nninf.report;
import nninf.space;
import :campaign;
import :findings;
import :slice;

namespace nninf::cli {
namespace {

std::vector<Value> sweep(const Parameter& parameter) {
  if (parameter.type == Parameter::Type::choice) return parameter.values;
  const Encoding line(space_of(parameter));
  std::vector<Value> values;
  for (int i = 0; i <= 60; ++i) values.push_back(line.decode(std::vector{i / 60.0}).entries()[0].value);
  values.erase(std::unique(values.begin(), values.end()), values.end());
  return values;
}

/// Whether an equality keeps it from changing alone, so that a slice along it would mean nothing.
bool is_tied(const Parameter& parameter, const Space& space) {
  for (const Constraint& constraint : space.constraints()) {
    for (const auto& term : constraint.terms) {
      if (constraint.relation == Constraint::Relation::equal && term.first == parameter.name) return true;
    }
  }
  return false;
}

/// With only their active settings: the anchor, and then the results from the best down, those outside the
/// space last.
std::vector<Trial> ranked_results(const OutcomeFindings& found, const Campaign& campaign) {
  std::vector<Trial> trials = campaign.optimizer.trials();
  std::vector<std::pair<std::pair<bool, double>, TrialId>> ranks;
  for (const Trial& trial : trials) {
    const std::optional<double> value = trial.values.find(found.outcome.name);
    if (!value || trial.id == found.anchor.id) continue;
    const double loss =
        found.outcome.goal ? loss_of(*value, found.outcome) : -margin_of(*value, found.outcome);
    ranks.push_back({{campaign.scope.is_outside(trial), loss}, trial.id});
  }
  std::ranges::sort(ranks);
  std::vector<Trial> ranked{found.anchor};
  for (const auto& [rank, id] : ranks) ranked.push_back(std::move(trials[id]));
  for (Trial& trial : ranked) trial.params = campaign.scope.active(trial.params);
  return ranked;
}

/// A value for each conditional parameter: as in the first trial that has one, or else the middle one.
std::vector<Params::Entry> stand_ins(const Space& space, const std::vector<Trial>& ranked) {
  std::vector<Params::Entry> entries;
  for (const Parameter& parameter : space.parameters()) {
    if (parameter.when.empty()) continue;
    const Encoding alone(space_of(parameter));
    std::vector<double> point(alone.width(), 0.5);
    const auto has_it = [&](const Trial& trial) { return trial.params.contains(parameter.name); };
    if (const auto first = std::ranges::find_if(ranked, has_it); first != ranked.end())
      point = alone.encode({{parameter.name, first->params.at(parameter.name)}});
    static_cast<void>(alone.project(point));  // it may be of an earlier space
    entries.push_back(alone.decode(point).entries().front());
  }
  return entries;
}

/// The trial's settings, moved into the space if they lie outside, and the stand-ins for those that it lacks.
std::vector<Params::Entry> settings_from(const Trial& trial, const std::vector<Params::Entry>& stand_ins,
                                         const Scope& scope) {
  Params params = trial.params;
  if (scope.is_outside(trial)) {
    std::vector<double> point = scope.encoding().encode(params);
    if (scope.encoding().project(point)) params = scope.encoding().decode(point);
  }
  std::vector<Params::Entry> entries = params.entries();
  for (const Params::Entry& entry : stand_ins) {
    if (!params.contains(entry.name)) entries.push_back(entry);
  }
  return entries;
}

}  // namespace

Slice slice_along(const Parameter& parameter, const OutcomeFindings& found, const Campaign& campaign) {
  constexpr std::size_t most_tried = 100;  // each costs a check of every value
  const Scope& scope = campaign.scope;
  Slice slice{.values = sweep(parameter)};
  slice.estimates.resize(slice.values.size());
  if (is_tied(parameter, campaign.optimizer.space())) return slice;

  std::vector<Trial> ranked = ranked_results(found, campaign);
  const std::vector<Params::Entry> others = stand_ins(campaign.optimizer.space(), ranked);
  std::erase_if(ranked, [&](const Trial& trial) { return !trial.params.contains(parameter.name); });
  for (std::size_t t = 0; t < std::min(ranked.size(), most_tried); ++t) {
    std::vector<Params::Entry> entries = settings_from(ranked[t], others, scope);
    Value& varied = std::ranges::find(entries, parameter.name, &Params::Entry::name)->value;
    std::vector<std::size_t> allowed;
    std::vector<Params> points;
    for (std::size_t i = 0; i < slice.values.size(); ++i) {
      varied = slice.values[i];
      Params point = scope.active(Params(entries));
      if (!point.contains(parameter.name) || scope.encoding().fit_of(point) == Fit::outside) continue;
      allowed.push_back(i);
      points.push_back(std::move(point));
    }
    if (points.size() < std::min<std::size_t>(slice.values.size(), 2)) continue;
    const std::vector<Estimate> estimates = estimates_at(campaign.optimizer, found.outcome.name, points);
    for (std::size_t k = 0; k < allowed.size(); ++k) slice.estimates[allowed[k]] = estimates[k];
    slice.through = ranked[t].id;
    break;
  }
  return slice;
}

}  // namespace nninf::cli
