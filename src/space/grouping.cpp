/// Sorts a space's constraints into groups that can be kept one by one.
module;

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <numeric>
#include <set>
#include <string>
#include <utility>
#include <vector>

module nninf.space;

import nninf.error;
import nninf.tensor_autodiff;
import nninf.text;
import :axis;
import :feasible_set;
import :layout;
import :polytope;
import :rules;

namespace nninf {
namespace {

/// The positions of the lists, gathered so that lists in different groups share no parameter.
std::vector<Rows> linked(const std::vector<Rows>& lists, std::size_t parameters) {
  Rows parent(parameters);
  std::iota(parent.begin(), parent.end(), 0);
  const auto root = [&](std::size_t at) {
    while (parent[at] != at) at = parent[at] = parent[parent[at]];
    return at;
  };
  for (const Rows& list : lists) {
    for (const std::size_t parameter : list) parent[root(parameter)] = root(list.front());
  }
  std::vector<Rows> groups(parameters);
  for (std::size_t k = 0; k < lists.size(); ++k) {
    if (!lists[k].empty()) groups[root(lists[k].front())].push_back(k);
  }
  std::erase(groups, Rows{});
  return groups;
}

/// Scaled by a power of two, which is exact, and keeps the solver's squares in range.
Row row_of(const Constraint& constraint, const Rows& columns, std::size_t width) {
  double largest = 0;
  for (const auto& term : constraint.terms) largest = std::max(largest, std::abs(term.second));
  const double factor = std::ldexp(constraint.relation == Constraint::Relation::at_least ? -1 : 1,
                                   largest > 0 ? -std::max(std::ilogb(largest), -500) : 0);
  Row row{.coefficients = Vector(width),
          .bound = factor * constraint.value,
          .equal = constraint.relation == Constraint::Relation::equal};
  for (std::size_t i = 0; i < columns.size(); ++i)
    row.coefficients[columns[i]] = factor * constraint.terms[i].second;
  return row;
}

}  // namespace

Rows Encoding::Layout::named_in(const Constraint& constraint) const {
  Rows named;
  for (const auto& term : constraint.terms) named.push_back(positions.at(term.first));
  for (const Condition& condition : constraint.combination) named.push_back(positions.at(condition.name));
  return named;
}

Rows Encoding::Layout::with_ancestors(const Rows& parameters) const {
  std::set<std::size_t> all(parameters.begin(), parameters.end());
  for (Rows open = parameters; !open.empty();) {
    const std::size_t p = open.back();
    open.pop_back();
    for (const Clause& clause : conditions[p]) {
      if (all.insert(clause.parameter).second) open.push_back(clause.parameter);
    }
  }
  return {all.begin(), all.end()};
}

// A rule is a constraint, or after those a fixed parameter, whose conditions must then hold.
void Encoding::Layout::group_rules() {
  const std::vector<Constraint>& constraints = space.constraints();
  std::vector<Rows> reach;
  reach.reserve(constraints.size());
  for (const Constraint& constraint : constraints) reach.push_back(with_ancestors(named_in(constraint)));
  for (const Params::Entry& entry : fixed.entries()) {
    Rows ancestors = with_ancestors({positions.at(entry.name)});
    reach.push_back(ancestors.size() > 1 ? std::move(ancestors) : Rows());
  }

  for (const Rows& rules : linked(reach, axes.size())) {
    RuleGroup group;
    std::set<std::size_t> members;
    std::set<std::size_t> switches;
    std::vector<Rows> summed(constraints.size());
    for (const std::size_t k : rules) {
      members.insert(reach[k].begin(), reach[k].end());
      for (const std::size_t p : reach[k]) {
        for (Clause clause : conditions[p]) {
          switches.insert(clause.parameter);
          clause.negated = true;
          if (k >= constraints.size()) group.forbidden.push_back({clause});
        }
      }
      if (k >= constraints.size()) continue;
      const Rows named = named_in(constraints[k]);
      if (constraints[k].kind == Constraint::Kind::forbidden) {
        group.forbidden.push_back(clauses_of(constraints[k].combination));
        switches.insert(named.begin(), named.end());
      } else {
        summed[k] = named;
      }
    }
    group.members.assign(members.begin(), members.end());
    group.switches.assign(switches.begin(), switches.end());
    for (const Rows& together : linked(summed, axes.size())) group.sets.push_back(feasible_set_of(together));
    find_first_point(group, rules);
    groups.push_back(std::move(group));
  }
}

FeasibleSet Encoding::Layout::feasible_set_of(const Rows& constraints) const {
  std::map<std::size_t, std::size_t> columns;  // by parameter
  Rows members;
  std::vector<Axis> their_axes;
  std::vector<Rows> columns_of;
  for (const std::size_t k : constraints) {
    columns_of.emplace_back();
    for (const std::size_t p : named_in(space.constraints()[k])) {
      if (columns.emplace(p, members.size()).second) {
        members.push_back(offsets[p]);
        their_axes.push_back(axes[p]);
      }
      columns_of.back().push_back(columns.at(p));
    }
  }
  std::vector<Row> rows;
  std::vector<NonzeroLimit> limits;
  for (std::size_t i = 0; i < constraints.size(); ++i) {
    const Constraint& constraint = space.constraints()[constraints[i]];
    if (constraint.kind == Constraint::Kind::linear) {
      rows.push_back(row_of(constraint, columns_of[i], members.size()));
    } else {
      const auto most = std::min(constraint.value, static_cast<double>(columns_of[i].size()));
      limits.push_back({columns_of[i], static_cast<std::size_t>(most)});
    }
  }
  return {std::move(members), std::move(their_axes), std::move(rows), std::move(limits)};
}

void Encoding::Layout::find_first_point(RuleGroup& group, const Rows& constraints) const {
  using Result = FeasibleSet::Result;
  constexpr std::size_t settings_to_try = 20'000;  // under a second, with a projection for each
  Vector point(coordinates.size(), 0.5);
  const Result result = group.switches.empty() ? group.sets.front().survey(point, pins)
                                               : search(group, point, pins, settings_to_try);
  for (const std::size_t p : group.members) group.known.push_back(point[offsets[p]]);
  if (result == Result::found) return;

  std::string broken;
  const std::vector<Constraint>& all = space.constraints();
  for (const std::size_t k : constraints) {
    broken += broken.empty() ? "" : " and ";
    broken += k < all.size() ? fmt::format("constraint {} ({})", k + 1, describe(all[k]))
                             : "the conditions of " + in_quotes(fixed.entries()[k - all.size()].name);
  }
  throw refusal(codes::no_feasible_point, "constraints",
                (result == Result::empty ? "no point within the parameters' bounds and steps satisfies "
                                         : "a long search found no point on the steps that satisfies ") +
                    broken);
}

}  // namespace nninf
