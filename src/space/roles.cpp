module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <string>
#include <utility>
#include <variant>
#include <vector>

module nninf.space;

import nninf.error;
import nninf.text;
import :axis;

namespace nninf {
namespace {

/// A third, a ninth and a 27th of the target, as Hyperband takes them, where the parameter has such values.
std::vector<Value> rungs_below(double target, const Axis& axis) {
  std::vector<Value> rungs;
  double last = target;
  for (const double divisor : {3, 9, 27}) {
    const double rung = axis.value_of(axis.coordinate_of(std::max(target / divisor, axis.low())));
    if (rung >= (rungs.empty() ? target : last / 2)) continue;
    rungs.emplace_back(rung);
    last = rung;
  }
  return rungs;
}

}  // namespace

bool is_setting(const Parameter& parameter) {
  return parameter.role == Parameter::Role::setting || parameter.role == Parameter::Role::batch;
}

Params shifts_of(const Params& params, const Space& space) {
  std::vector<Params::Entry> entries;
  for (const Parameter& parameter : space.parameters()) {
    if (!is_setting(parameter) && params.contains(parameter.name))
      entries.emplace_back(parameter.name, params.at(parameter.name));
  }
  return Params(std::move(entries));
}

bool has_blocks(const Space& space) {
  return std::any_of(space.parameters().begin(), space.parameters().end(),
                     [](const Parameter& parameter) { return parameter.role == Parameter::Role::block; });
}

bool is_tied(const Parameter& parameter, const Space& space) {
  for (const Constraint& constraint : space.constraints()) {
    for (const auto& term : constraint.terms) {
      if (constraint.relation == Constraint::Relation::equal && term.first == parameter.name) return true;
    }
  }
  return false;
}

bool pays_for(double left, double cost) { return left >= cost * (1 - 1e-9); }

Fidelities::Fidelities(const Space& space) {
  for (const Parameter& parameter : space.parameters()) {
    if (!parameter.target) continue;
    parameter_ = parameter;
    const Value& target = *parameter.target;
    levels_.clear();
    for (const Value& value : parameter.costs.empty() ? rungs_below(std::get<double>(target), Axis(parameter))
                                                      : parameter.values) {
      if (value != target) levels_.emplace_back(cost_at(value), value);
    }
    std::sort(levels_.begin(), levels_.end());
    levels_.emplace_back(cost_at(target), target);
  }
}

bool Fidelities::opens(std::size_t level) const {
  return !parameter_.costs.empty() || level == level_of({{name(), std::get<double>(value(target())) / 9}});
}

void Fidelities::require_in(const Params& params) const {
  if (!name().empty() && !params.contains(name()))
    throw refusal(codes::missing, name(), "parameter " + in_quotes(name()) + " is missing");
}

double Fidelities::cost_at(const Value& value) const {
  if (parameter_.costs.empty())
    return std::get<double>(value) / std::get<double>(parameter_.target.value_or(1.0));
  const auto found = std::find(parameter_.values.begin(), parameter_.values.end(), value);
  if (found == parameter_.values.end()) return cost(0);  // of an earlier space
  return parameter_.costs[static_cast<std::size_t>(found - parameter_.values.begin())];
}

double Fidelities::cost_of(const Params& params) const {
  return !name().empty() && params.contains(name()) ? cost_at(params.at(name())) : cost(target());
}

std::size_t Fidelities::level_of(const Params& params) const {
  if (target() == 0 || !params.contains(name())) return target();
  const auto gap = [&](std::size_t level) { return std::abs(std::log(cost(level) / cost_of(params))); };
  std::size_t nearest = 0;
  for (std::size_t level = 0; level < levels_.size(); ++level) {
    if (value(level) == params.at(name())) return level;
    if (level < target() && gap(level) < gap(nearest)) nearest = level;
  }
  return nearest;
}

}  // namespace nninf
