/// Sorts a space's constraints into groups that can be kept one by one.
module;

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <iterator>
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
import :formula;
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

Rows Encoding::Layout::named_in(std::size_t rule) const {
  const Constraint& constraint = rules[rule];
  Rows named;
  for (const FormulaRule& curve : curves[rule]) {
    for (const std::size_t p : curve.parameters()) named.push_back(p);
  }
  for (const auto& term : constraint.terms) named.push_back(positions.at(term.first));
  for (const Condition& condition : constraint.combination) named.push_back(positions.at(condition.name));
  return named;
}

std::string Encoding::Layout::rule_in_words(std::size_t rule) const {
  return rule < space.constraints().size()
             ? fmt::format("constraint {} ({})", rule + 1, describe(rules[rule]))
             : fmt::format("the limit of a computed outcome ({})", describe(rules[rule]));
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
  std::vector<Rows> reach;
  reach.reserve(rules.size());
  for (std::size_t k = 0; k < rules.size(); ++k) reach.push_back(with_ancestors(named_in(k)));
  for (const Params::Entry& entry : fixed.entries()) {
    Rows ancestors = with_ancestors({positions.at(entry.name)});
    reach.push_back(ancestors.size() > 1 ? std::move(ancestors) : Rows());
  }

  for (const Rows& joined : linked(reach, axes.size())) {
    RuleGroup group;
    std::set<std::size_t> members;
    std::set<std::size_t> switches;
    std::vector<Rows> summed(rules.size());
    for (const std::size_t k : joined) {
      members.insert(reach[k].begin(), reach[k].end());
      for (const std::size_t p : reach[k]) {
        for (Clause clause : conditions[p]) {
          switches.insert(clause.parameter);
          clause.negated = true;
          if (k >= rules.size()) group.forbidden.push_back({clause});
        }
      }
      if (k >= rules.size()) continue;
      const Rows named = named_in(k);
      if (rules[k].kind == Constraint::Kind::forbidden) {
        group.forbidden.push_back(clauses_of(rules[k].combination));
        switches.insert(named.begin(), named.end());
      } else {
        summed[k] = named;
        std::copy_if(named.begin(), named.end(), std::inserter(switches, switches.end()),
                     [&](std::size_t p) { return !coordinates[offsets[p]].ordered; });
      }
    }
    group.members.assign(members.begin(), members.end());
    group.switches.assign(switches.begin(), switches.end());
    for (const Rows& together : linked(summed, axes.size())) group.sets.push_back(feasible_set_of(together));
    find_first_point(group, joined);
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
    for (const std::size_t p : named_in(k)) {
      if (columns.emplace(p, members.size()).second) {
        members.push_back(offsets[p]);
        their_axes.push_back(axes[p]);
      }
      columns_of.back().push_back(columns.at(p));
    }
  }
  std::vector<Row> rows;
  std::vector<FormulaRule> bent;
  std::vector<NonzeroLimit> limits;
  for (std::size_t i = 0; i < constraints.size(); ++i) {
    const Constraint& constraint = rules[constraints[i]];
    for (const auto& [left, right, strict, equal] : curves[constraints[i]])
      bent.push_back({left.renumbered(columns), right.renumbered(columns), strict, equal});
    if (constraint.kind == Constraint::Kind::linear) {
      rows.push_back(row_of(constraint, columns_of[i], members.size()));
    } else if (constraint.kind == Constraint::Kind::nonzero) {
      const auto most = std::min(constraint.value, static_cast<double>(columns_of[i].size()));
      limits.push_back({columns_of[i], static_cast<std::size_t>(most)});
    }
  }
  return {std::move(members), std::move(their_axes), std::move(rows), std::move(limits), std::move(bent)};
}

void Encoding::Layout::find_first_point(RuleGroup& group, const Rows& constraints) const {
  using Result = FeasibleSet::Result;
  const bool is_bent = std::any_of(constraints.begin(), constraints.end(), [&](std::size_t k) {
    return k < curves.size() && !curves[k].empty() && group.members != group.switches;
  });
  const std::size_t settings_to_try = is_bent ? 1'000 : 20'000;  // under a second, with a projection for each
  Vector point(coordinates.size(), 0.5);
  const Result result = group.switches.empty() ? group.sets.front().survey(point, pins)
                                               : search(group, point, pins, settings_to_try);
  for (const std::size_t p : group.members) group.known.push_back(point[offsets[p]]);
  if (result == Result::found) return;

  std::string broken;
  for (const std::size_t k : constraints) {
    broken += broken.empty() ? "" : " and ";
    broken += k < rules.size() ? rule_in_words(k)
                               : "the conditions of " + in_quotes(fixed.entries()[k - rules.size()].name);
  }
  throw refusal(codes::no_feasible_point, "constraints",
                (result == Result::empty && !is_bent
                     ? "no point within the parameters' bounds and steps satisfies "
                     : "a long search found no point within the bounds and steps that satisfies ") +
                    broken);
}

}  // namespace nninf
