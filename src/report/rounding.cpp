/// Which of a suggestion's numbers are rounded, under which constraints.
module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <map>
#include <numeric>
#include <optional>
#include <string>
#include <unordered_map>
#include <unordered_set>
#include <utility>
#include <variant>
#include <vector>

module nninf.report;

import nninf.optimizer;
import nninf.space;
import nninf.strategy;
import nninf.tensor_autodiff;
import :decimals;

namespace nninf {
namespace {

bool is_continuous(const Parameter& parameter) {
  return parameter.type == Parameter::Type::array ||
         (parameter.type == Parameter::Type::real && parameter.step == 0);
}

/// The numbers of one suggestion that may change, in groups that no constraint joins.
class Roundable {
 public:
  Roundable(const Params& params, const Params& fixed, const Scope& scope) : entries_(params.entries()) {
    for (auto& [name, value] : entries_) {
      const Parameter& parameter = scope.parameter(name);
      const bool changes = is_continuous(parameter) && is_setting(parameter) &&
                           parameter.low < parameter.high && !fixed.contains(name);
      if (auto* number = std::get_if<double>(&value)) {
        if (changes && *number != 0) {
          slots_by_name_.emplace(name, slots_.size());
          slots_.push_back({number, unrounded(*number, parameter)});
        } else {
          exact_.emplace(name, *number);
        }
      } else if (changes) {
        for (double& element : std::get<Vector>(value))
          slots_.push_back({&element, unrounded(element, parameter)});
      }
    }
    group_by(scope.encoding().tangents_at(params));
  }
  Roundable(const Roundable&) = delete;  // the slots point into the entries
  Roundable& operator=(const Roundable&) = delete;

  /// With at least so many more digits than matter.
  Params rounded(int extra) {
    for (const auto& [leader, group] : groups_) {
      std::vector<Unrounded> numbers;
      for (const std::size_t slot : group.slots) numbers.push_back(slots_[slot].number);
      const std::optional<Vector> values = rounded_within(numbers, group.rules, extra);
      for (std::size_t i = 0; i < numbers.size(); ++i)
        *slots_[group.slots[i]].place = values ? (*values)[i] : numbers[i].value;
    }
    return Params(entries_);
  }

 private:
  struct Slot {
    double* place;
    Unrounded number;
  };
  struct Group {
    Rows slots;
    std::vector<LinearRule> rules;
  };

  /// No rounding can break another kind of constraint, since zeros and discrete values stay.
  [[nodiscard]] Rows slots_in(const Constraint& constraint) const {
    Rows slots;
    for (const auto& [name, coefficient] : constraint.terms) {
      if (constraint.kind == Constraint::Kind::linear && coefficient != 0 && slots_by_name_.contains(name))
        slots.push_back(slots_by_name_.at(name));
    }
    return slots;
  }

  void group_by(const std::vector<Constraint>& constraints) {
    Rows leaders(slots_.size());
    std::iota(leaders.begin(), leaders.end(), std::size_t{0});
    for (const Constraint& constraint : constraints) {
      const Rows joined = slots_in(constraint);
      for (const std::size_t slot : joined) {
        const auto [from, to] = std::pair(leaders[slot], leaders[joined.front()]);
        if (from != to) std::ranges::replace(leaders, from, to);
      }
    }
    for (std::size_t slot = 0; slot < slots_.size(); ++slot) groups_[leaders[slot]].slots.push_back(slot);
    for (const Constraint& constraint : constraints) {
      const Rows joined = slots_in(constraint);
      if (joined.empty()) continue;
      Group& group = groups_.at(leaders[joined.front()]);
      group.rules.push_back(rule_of(constraint, group.slots));
    }
  }

  [[nodiscard]] LinearRule rule_of(const Constraint& constraint, const Rows& slots) const {
    const double sign = constraint.relation == Constraint::Relation::at_least ? -1 : 1;
    LinearRule rule{Vector(slots.size()), -sign * constraint.value,
                    constraint.relation == Constraint::Relation::equal, std::abs(constraint.value)};
    for (const auto& [name, coefficient] : constraint.terms) {
      if (exact_.contains(name)) {
        rule.constant += sign * coefficient * exact_.at(name);
        rule.constant_size += std::abs(coefficient * exact_.at(name));
      } else if (coefficient != 0 && slots_by_name_.contains(name)) {  // or else it is inactive
        const auto position = std::ranges::lower_bound(slots, slots_by_name_.at(name)) - slots.begin();
        rule.coefficients[position] += sign * coefficient;
      }
    }
    return rule;
  }

  std::vector<Params::Entry> entries_;
  std::vector<Slot> slots_;
  std::unordered_map<std::string, std::size_t> slots_by_name_;  // but for arrays, which no constraint names
  std::unordered_map<std::string, double> exact_;
  std::map<std::size_t, Group> groups_;  // by one of their slots
};

/// With the fewest digits that keep the rules and suit. If only rounding error keeps them from suiting, they
/// need not.
Params shortest(const Params& params, const Params& fixed, const Scope& scope,
                const std::function<bool(const Params&)>& suits) {
  const std::size_t strays = scope.strays(params).size();
  Roundable roundable(params, fixed, scope);
  std::optional<Params> first;
  for (int extra = 0; extra <= most_extra_digits; ++extra) {
    Params rounded = roundable.rounded(extra);
    if (scope.strays(rounded).size() > strays) continue;  // it keeps a formula's tangent, but not the formula
    if (suits(rounded)) return rounded;
    if (!first) first = std::move(rounded);
  }
  return first.value_or(params);
}

/// `fixed`, and the values that a batch shares, which the search has made short already.
Params with_shared(const Params& fixed, const std::vector<Trial>& trials, const Space& space) {
  std::vector<Params::Entry> entries = fixed.entries();
  for (const Parameter& parameter : space.parameters()) {
    if (parameter.role == Parameter::Role::batch && trials.size() > 1)
      entries.emplace_back(parameter.name, trials.front().params.at(parameter.name));
  }
  return Params(std::move(entries));
}

}  // namespace

Params rounded_settings(const Params& params, const Scope& scope) {
  return shortest(params, scope.fixed(), scope, [](const Params&) { return true; });
}

std::vector<Params> rounded_settings(const Optimizer& optimizer, const std::vector<Trial>& trials,
                                     const Params& fixed) {
  std::vector<Params> all;
  for (const Trial& trial : trials) all.push_back(trial.params);
  if (trials.empty() || std::ranges::none_of(optimizer.space().parameters(), is_continuous)) return all;

  const Scope scope(optimizer.space());
  std::unordered_set<std::string> taken;
  for (const Trial& trial : optimizer.trials()) {
    if (trial.state != Trial::State::cancelled) taken.insert(key_of(scope.active(trial.params)));
  }
  // Settings that another fidelity has tried must stay the same.
  const Encoding& encoding = scope.encoding();
  std::vector<Vector> tried;
  for (const Trial& trial : encoding.fidelities().target() > 0 ? optimizer.trials() : std::vector<Trial>()) {
    if (trial.id < trials.front().id) tried.push_back(encoding.encode(trial.params));
  }
  const auto is_paired = [&](const Trial& trial) {
    const Vector point = encoding.encode(trial.params);
    return std::ranges::any_of(tried,
                               [&](const Vector& other) { return squared_distance(point, other) < 1e-24; });
  };
  for (std::size_t i = 0; i < trials.size(); ++i) {
    const auto twin = static_cast<std::size_t>(std::ranges::find(trials, trials[i].params, &Trial::params) -
                                               trials.begin());
    all[i] = all[twin];
    if (trials[i].reason == reasons::repeat || is_paired(trials[i])) continue;
    const auto is_new = [&](const Params& rounded) {
      return rounded == trials[i].params || taken.insert(key_of(rounded)).second;
    };
    all[i] = shortest(trials[i].params, with_shared(fixed, trials, optimizer.space()), scope, is_new);
  }
  return all;
}

}  // namespace nninf
