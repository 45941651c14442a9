module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <string>
#include <utility>
#include <variant>
#include <vector>

module nninf.report;

import nninf.error;
import nninf.optimizer;
import nninf.space;
import :findings;
import :slice;
import :subject;

namespace nninf {
namespace {

/// A value for each conditional parameter: as in the first trial that has one, or else the middle one.
std::vector<Params::Entry> stand_ins(const std::vector<TrialId>& ranked, const Subject& subject) {
  std::vector<Params::Entry> entries;
  for (const Parameter& parameter : subject.space().parameters()) {
    if (parameter.when.empty()) continue;
    const Encoding alone(space_of(parameter));
    std::vector<double> point(alone.width(), 0.5);
    const auto has_it = [&](TrialId id) { return subject.trials[id].params.contains(parameter.name); };
    if (const auto first = std::ranges::find_if(ranked, has_it); first != ranked.end())
      point = alone.encode({{parameter.name, subject.trials[*first].params.at(parameter.name)}});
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

/// Brings a mixture back to its total, through the parts that are not among the `changes`.
void restore_total(std::vector<Params::Entry>& entries, const Constraint& mixture, const Params& changes,
                   const Scope& scope) {
  double missing = mixture.value;
  double room = 0;
  std::vector<std::pair<double*, const Parameter*>> others;
  double weights = 0;
  for (const auto& [name, coefficient] : mixture.terms) {
    const auto entry = std::ranges::find(entries, name, &Params::Entry::name);
    if (entry == entries.end()) continue;
    auto& amount = std::get<double>(entry->value);
    missing -= coefficient * amount;
    if (changes.contains(name)) continue;
    others.emplace_back(&amount, &scope.parameter(name));
    room += coefficient * (amount - others.back().second->low);
    weights += coefficient;
  }
  if (std::abs(missing) <= 1e-9 * std::abs(mixture.value) || weights == 0) return;
  for (const auto& [amount, parameter] : others)
    *amount += room != 0 ? missing * (*amount - parameter->low) / room : missing / weights;
}

/// The same for all of a space's mixtures that the changes touch.
void restore_totals(std::vector<Params::Entry>& entries, const Params& changes, const Scope& scope) {
  for (const Constraint& constraint : scope.encoding().space().constraints()) {
    const auto is_changed = [&](const auto& term) { return changes.contains(term.first); };
    if (constraint.relation == Constraint::Relation::equal &&
        std::ranges::any_of(constraint.terms, is_changed))
      restore_total(entries, constraint, changes, scope);
  }
}

}  // namespace

std::optional<Params> varied(const Params& params, const Params& changes, const Scope& scope) {
  std::vector<Params::Entry> entries = params.entries();
  for (const auto& [name, value] : changes.entries()) {
    const auto entry = std::ranges::find(entries, name, &Params::Entry::name);
    if (entry == entries.end()) return std::nullopt;
    entry->value = value;
  }
  restore_totals(entries, changes, scope);
  try {
    Params point = scope.active(Params(std::move(entries)));
    const auto is_active = [&](const Params::Entry& entry) { return point.contains(entry.name); };
    if (std::ranges::all_of(changes.entries(), is_active) && scope.encoding().fit_of(point) != Fit::outside)
      return point;
  } catch (const Error&) {
    return std::nullopt;  // a change makes another parameter active, which has no value
  }
  return std::nullopt;
}

std::vector<Value> sweep(const Parameter& parameter, std::size_t count) {
  if (parameter.type == Parameter::Type::choice) return parameter.values;
  const Encoding line(space_of(parameter));
  std::vector<Value> values;
  for (std::size_t i = 0; i < count; ++i) {
    const double coordinate = static_cast<double>(i) / static_cast<double>(count - 1);
    values.push_back(line.decode(std::vector{coordinate}).entries()[0].value);
  }
  values.erase(std::unique(values.begin(), values.end()), values.end());
  return values;
}

Slice slice_at(const std::vector<Params>& changes, const OutcomeFindings& found, const Subject& subject) {
  constexpr std::size_t most_tried = 100;  // each costs a check of every point
  const Scope& scope = subject.scope;
  Slice slice;
  slice.estimates.resize(changes.size());
  if (changes.empty()) return slice;
  const auto has_all = [&](const Params& params) {
    return std::ranges::all_of(changes[0].entries(),
                               [&](const Params::Entry& entry) { return params.contains(entry.name); });
  };
  const std::vector<Params::Entry> others = stand_ins(found.ranked, subject);
  std::size_t tried = 0;
  for (const TrialId id : found.ranked) {
    if (!has_all(subject.trials[id].params)) continue;
    if (++tried > most_tried) break;
    const std::vector<Params::Entry> entries = settings_from(subject.trials[id], others, scope);
    std::vector<std::size_t> allowed;
    std::vector<Params> points;
    for (std::size_t i = 0; i < changes.size(); ++i) {
      std::optional<Params> point = varied(Params(entries), changes[i], scope);
      if (!point) continue;
      allowed.push_back(i);
      points.push_back(std::move(*point));
    }
    if (points.size() < std::min<std::size_t>(changes.size(), 2)) continue;
    const std::vector<Estimate> estimates = estimates_at(subject.optimizer(), found.outcome.name, points);
    for (std::size_t k = 0; k < allowed.size(); ++k) slice.estimates[allowed[k]] = estimates[k];
    slice.through = id;
    break;
  }
  return slice;
}

}  // namespace nninf
