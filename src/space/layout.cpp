module;

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <map>
#include <numeric>
#include <optional>
#include <span>
#include <string>
#include <unordered_map>
#include <utility>
#include <vector>

module nninf.space;

import nninf.error;
import nninf.tensor_autodiff;
import :axis;
import :layout;
import :polytope;
import :feasible_set;
import :rules;

namespace nninf {

Encoding::Layout::~Layout() = default;

Encoding::Layout::Layout(Space described) : space(std::move(described)) {
  for (const Parameter& parameter : space.parameters()) {
    const bool ordered = parameter.type != Parameter::Type::choice;
    const Coordinate coordinate{
        .parameter = axes.size(), .levels = Axis(parameter).levels(), .ordered = ordered};
    positions.emplace(parameter.name, axes.size());
    axes.emplace_back(parameter);
    offsets.push_back(coordinates.size());
    coordinates.insert(coordinates.end(), ordered ? width_of(parameter) : 1, coordinate);
    all_ordered = all_ordered && ordered;
  }
  for (const auto& group : independent_groups()) feasible_sets.push_back(feasible_set_of(group));
  sequence = sobol_sequence(coordinates.size());
}

std::vector<std::vector<std::size_t>> Encoding::Layout::independent_groups() const {
  std::vector<std::size_t> parent(axes.size());
  std::iota(parent.begin(), parent.end(), 0);
  const auto root = [&](const std::string& name) {
    std::size_t at = positions.at(name);
    while (parent[at] != at) at = parent[at] = parent[parent[at]];
    return at;
  };
  const std::vector<Constraint>& constraints = space.constraints();
  for (const Constraint& constraint : constraints) {
    for (const auto& term : constraint.terms) parent[root(term.first)] = root(constraint.terms[0].first);
  }
  std::vector<std::vector<std::size_t>> groups(axes.size());
  for (std::size_t k = 0; k < constraints.size(); ++k)
    groups[root(constraints[k].terms[0].first)].push_back(k);
  std::erase(groups, std::vector<std::size_t>{});
  return groups;
}

FeasibleSet Encoding::Layout::feasible_set_of(const std::vector<std::size_t>& constraints) const {
  std::map<std::size_t, std::size_t> columns;  // by parameter
  std::vector<std::size_t> members;
  std::vector<Axis> their_axes;
  std::vector<Row> rows;
  std::string description;
  for (const std::size_t k : constraints) {
    const Constraint& constraint = space.constraints()[k];
    double largest = 0;
    for (const auto& term : constraint.terms) largest = std::max(largest, std::abs(term.second));
    // Scaling by a power of two is exact, and keeps the solver's squares in range.
    const double factor = std::ldexp(constraint.relation == Constraint::Relation::at_least ? -1 : 1,
                                     largest > 0 ? -std::max(std::ilogb(largest), -500) : 0);
    Row row{.coefficients = Vector(members.size() + constraint.terms.size()),
            .bound = factor * constraint.value,
            .equal = constraint.relation == Constraint::Relation::equal};
    for (const auto& [name, coefficient] : constraint.terms) {
      const auto [column, is_new] = columns.emplace(positions.at(name), members.size());
      if (is_new) {
        members.push_back(offsets[column->first]);
        their_axes.push_back(axes[column->first]);
      }
      row.coefficients[column->second] = factor * coefficient;
    }
    rows.push_back(std::move(row));
    description +=
        fmt::format("{} constraint {} ({})", rows.size() > 1 ? " and" : "", k + 1, describe(constraint));
  }
  for (Row& row : rows) row.coefficients.resize(members.size());
  try {
    return {std::move(members), std::move(their_axes), std::move(rows)};
  } catch (const Error& error) {
    throw Error(error.what() + description);
  }
}

void Encoding::Layout::snap(std::span<double> point) const {
  for (std::size_t j = 0; j < point.size(); ++j) point[j] = axis_of(j).snapped(point[j]);
}

bool Encoding::Layout::project(std::span<double> point, std::optional<std::size_t> pinned) const {
  const bool found = std::all_of(feasible_sets.begin(), feasible_sets.end(),
                                 [&](const FeasibleSet& set) { return set.project(point, pinned); });
  snap(point);
  return found;
}

Vector Encoding::Layout::place(Vector uniforms, Random& random) const {
  Vector point = std::move(uniforms);
  for (std::size_t j = 0; j < point.size(); ++j) point[j] = axis_of(j).drawn(point[j]);
  for (const FeasibleSet& set : feasible_sets) {
    if (!set.contains(point)) set.sample(point, random);
  }
  return point;
}

}  // namespace nninf
