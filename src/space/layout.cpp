module;

#include <algorithm>
#include <cstddef>
#include <limits>
#include <map>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <string_view>
#include <unordered_map>
#include <utility>
#include <variant>
#include <vector>

module nninf.space;

import nninf.tensor_autodiff;
import :axis;
import :feasible_set;
import :formula;
import :layout;
import :rules;

namespace nninf {

History::History(const Space& space, const std::vector<Params>& earlier) {
  std::unordered_map<std::string_view, std::size_t> positions;
  for (std::size_t p = 0; p < space.parameters().size() && !earlier.empty(); ++p)
    positions.emplace(space.parameters()[p].name, p);
  const auto take = [&](std::size_t p, double number) {
    Range& range = ranges.try_emplace(p, Range{number, number}).first->second;
    range = {std::min(range.low, number), std::max(range.high, number)};
  };
  for (const Params& params : earlier) {
    for (const auto& [name, value] : params.entries()) {
      const auto found = positions.find(name);
      if (found == positions.end()) {
        names.insert(name);
      } else if (const auto* numbers = std::get_if<Vector>(&value)) {
        for (const double number : *numbers) take(found->second, number);
      } else if (const Parameter& parameter = space.parameters()[found->second];
                 parameter.type == Parameter::Type::choice && !is_allowed(parameter, value)) {
        std::vector<Value>& gone = labels[found->second];
        if (std::find(gone.begin(), gone.end(), value) == gone.end()) gone.push_back(value);
      } else if (const auto* number = std::get_if<double>(&value)) {
        take(found->second, *number);
      }
    }
  }
}

Encoding::Layout::~Layout() = default;

Encoding::Layout::Layout(Space described, History past, Params held)
    : space(std::move(described)), fidelities(space), history(std::move(past)), fixed(std::move(held)) {
  for (const Parameter& parameter : space.parameters()) {
    const std::size_t p = axes.size();
    const bool ordered = parameter.type != Parameter::Type::choice;
    Coordinate coordinate{
        .parameter = p, .levels = axes.emplace_back(parameter).levels(), .ordered = ordered};
    if (!ordered)
      coordinate.labels =
          parameter.values.size() + (history.labels.contains(p) ? history.labels.at(p).size() : 0);
    constexpr double most_labels_walked = 64;
    coordinate.library = !parameter.descriptors.empty() && coordinate.levels > most_labels_walked;
    positions.emplace(parameter.name, p);
    offsets.push_back(coordinates.size());
    if (is_setting(parameter))
      coordinates.insert(coordinates.end(), ordered ? width_of(parameter) : 1, coordinate);
    conditions.push_back(clauses_of(parameter.when));
    all_ordered = all_ordered && (ordered || !is_setting(parameter));
  }
  pin_fixed();
  find_branches();
  parse_formulas();
  group_rules();
  sequence = sobol_sequence(coordinates.size());
}

std::vector<Clause> Encoding::Layout::clauses_of(const std::vector<Condition>& written) const {
  std::vector<Clause> clauses;
  for (const Condition& condition : written) {
    Clause clause{.parameter = positions.at(condition.name)};
    for (const Value& value : condition.values) clause.numbers.push_back(number_of(clause.parameter, value));
    clauses.push_back(std::move(clause));
  }
  return clauses;
}

void Encoding::Layout::pin_fixed() {
  for (const auto& [name, value] : fixed.entries()) {
    const std::size_t p = positions.at(name);
    if (!is_setting(space.parameters()[p])) continue;
    pins.resize(coordinates.size(), std::numeric_limits<double>::quiet_NaN());
    const auto* elements = std::get_if<Vector>(&value);
    std::size_t j = offsets[p];
    for (const double number : elements != nullptr ? *elements : Vector{number_of(p, value)}) {
      pins[j] = number;
      coordinates[j++].fixed = true;
    }
  }
}

void Encoding::Layout::parse_formulas() {
  rules = rules_of(space);
  for (const Constraint& rule : rules) {
    curves.push_back(rule.kind == Constraint::Kind::formula ? parse_rules(rule.formula, space.parameters())
                                                            : std::vector<FormulaRule>());
  }
  const std::vector<Outcome> outcomes = outcomes_of(space);
  for (std::size_t k = 0; k < outcomes.size(); ++k) {
    if (!outcomes[k].formula.empty())
      computed.emplace(k, parse_formula(outcomes[k].formula, space.parameters()));
  }
}

void Encoding::Layout::find_branches() {
  std::map<std::pair<std::size_t, Value>, std::size_t> counts;
  for (const Parameter& parameter : space.parameters()) {
    for (const Condition& condition : parameter.when) {
      for (const Value& value : condition.values) ++counts[{positions.at(condition.name), value}];
    }
  }
  for (const auto& [key, count] : counts) {
    const auto& [p, value] = key;
    branches.push_back(
        {{space.parameters()[p].name, value}, offsets[p], axes[p].coordinate_of(number_of(p, value)), count});
  }
}

double Encoding::Layout::number_of(std::size_t parameter, const Value& value) const {
  const Parameter& declared = space.parameters()[parameter];
  if (declared.type == Parameter::Type::boolean) return std::get<double>(as_declared(declared, value));
  if (declared.type != Parameter::Type::choice) return axes[parameter].tidied(std::get<double>(value));
  std::size_t position = axes[parameter].position_of(value, declared);
  if (position == declared.values.size() && history.labels.contains(parameter)) {
    const std::vector<Value>& gone = history.labels.at(parameter);
    position += static_cast<std::size_t>(std::find(gone.begin(), gone.end(), value) - gone.begin());
  }
  return position < coordinates[offsets[parameter]].labels ? static_cast<double>(position) : -1;
}

double Encoding::Layout::number_at(std::span<const double> point, std::size_t coordinate) const {
  return coordinates[coordinate].fixed ? pins[coordinate] : axis_of(coordinate).value_of(point[coordinate]);
}

bool Encoding::Layout::holds(const Clause& clause, std::span<const double> point,
                             const std::vector<bool>& active) const {
  const auto found =
      std::find(clause.numbers.begin(), clause.numbers.end(), number_at(point, offsets[clause.parameter]));
  return active[clause.parameter] && (found == clause.numbers.end()) == clause.negated;
}

std::vector<bool> Encoding::Layout::activity(std::span<const double> point) const {
  std::vector<bool> active(axes.size(), true);
  for (std::size_t p = 0; p < active.size() && !branches.empty(); ++p) {
    active[p] = std::all_of(conditions[p].begin(), conditions[p].end(),
                            [&](const Clause& clause) { return holds(clause, point, active); });
  }
  return active;
}

void Encoding::Layout::snap(std::span<double> point) const {
  for (std::size_t j = 0; j < point.size(); ++j)
    point[j] = coordinates[j].fixed ? axis_of(j).coordinate_of(pins[j]) : axis_of(j).snapped(point[j]);
  if (branches.empty()) return;
  const std::vector<bool> active = activity(point);
  for (std::size_t j = 0; j < point.size(); ++j) {
    if (!active[coordinates[j].parameter]) point[j] = coordinates[j].resting_place();
  }
}

bool Encoding::Layout::allows(std::span<const double> point) const {
  return std::all_of(groups.begin(), groups.end(),
                     [&](const RuleGroup& group) { return allows(group, point); });
}

bool Encoding::Layout::project(std::span<double> point, std::optional<std::size_t> kept) const {
  Pins given = pins;
  if (kept && !groups.empty()) {
    given.resize(point.size(), std::numeric_limits<double>::quiet_NaN());
    given[*kept] = number_at(point, *kept);
  }
  const bool found = std::all_of(groups.begin(), groups.end(),
                                 [&](const RuleGroup& group) { return project(group, point, given); });
  snap(point);
  return found;
}

Vector Encoding::Layout::place(Vector uniforms, Random& random) const {
  Vector point = std::move(uniforms);
  for (std::size_t j = 0; j < point.size(); ++j) point[j] = axis_of(j).drawn(point[j]);
  for (const RuleGroup& group : groups) {
    if (!allows(group, point)) sample(group, point, random);
  }
  snap(point);
  return point;
}

}  // namespace nninf
