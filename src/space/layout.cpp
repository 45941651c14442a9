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
import :region;
import :rules;

namespace nninf {

Encoding::Layout::~Layout() = default;

Encoding::Layout::Layout(Space described) : space(std::move(described)) {
  for (const Parameter& parameter : space.parameters()) {
    const bool is_choice = parameter.type == Parameter::Type::choice;
    const Axis& axis = axes.emplace_back(is_choice ? Axis() : Axis(parameter));
    Block block{.kind = axis.discrete() ? Block::Kind::ordered : Block::Kind::continuous,
                .offset = width,
                .width = width_of(parameter),
                .levels = axis.levels()};
    if (is_choice) {
      block.kind = Block::Kind::one_hot;
      block.levels = static_cast<double>(block.width);
    }
    positions.emplace(parameter.name, blocks.size());
    blocks.push_back(block);
    width += block.width;
    draws += is_choice ? 1 : block.width;
  }
  for (const auto& group : independent_groups()) regions.push_back(region_of(group));
  sequence = sobol_sequence(draws);
}

std::vector<std::vector<std::size_t>> Encoding::Layout::independent_groups() const {
  std::vector<std::size_t> parent(blocks.size());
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
  std::vector<std::vector<std::size_t>> groups(blocks.size());
  for (std::size_t k = 0; k < constraints.size(); ++k)
    groups[root(constraints[k].terms[0].first)].push_back(k);
  std::erase(groups, std::vector<std::size_t>{});
  return groups;
}

Region Encoding::Layout::region_of(const std::vector<std::size_t>& constraints) const {
  std::map<std::size_t, std::size_t> columns;  // by parameter
  std::vector<std::size_t> inputs;
  std::vector<Axis> members;
  std::vector<Row> rows;
  std::string description;
  for (const std::size_t k : constraints) {
    const Constraint& constraint = space.constraints()[k];
    double largest = 0;
    for (const auto& term : constraint.terms) largest = std::max(largest, std::abs(term.second));
    // Scaling by a power of two is exact, and keeps the solver's squares in range.
    const double factor = std::ldexp(constraint.relation == Constraint::Relation::at_least ? -1 : 1,
                                     largest > 0 ? -std::max(std::ilogb(largest), -500) : 0);
    Row row{.coefficients = Vector(inputs.size() + constraint.terms.size()),
            .bound = factor * constraint.value,
            .equal = constraint.relation == Constraint::Relation::equal};
    for (const auto& [name, coefficient] : constraint.terms) {
      const auto [column, is_new] = columns.emplace(positions.at(name), inputs.size());
      if (is_new) {
        inputs.push_back(blocks[column->first].offset);
        members.push_back(axes[column->first]);
      }
      row.coefficients[column->second] = factor * coefficient;
    }
    rows.push_back(std::move(row));
    description +=
        fmt::format("{} constraint {} ({})", rows.size() > 1 ? " and" : "", k + 1, describe(constraint));
  }
  for (Row& row : rows) row.coefficients.resize(inputs.size());
  try {
    return {std::move(inputs), std::move(members), std::move(rows)};
  } catch (const Error& error) {
    throw Error(error.what() + description);
  }
}

std::size_t hot_index(const Block& block, std::span<const double> point) {
  const auto inputs = point.subspan(block.offset, block.width);
  return static_cast<std::size_t>(std::max_element(inputs.begin(), inputs.end()) - inputs.begin());
}

void Encoding::Layout::set_level(std::span<double> point, std::size_t parameter, double level) const {
  const auto inputs = point.subspan(blocks[parameter].offset, blocks[parameter].width);
  if (blocks[parameter].kind == Block::Kind::one_hot) {
    std::fill(inputs.begin(), inputs.end(), 0);
    inputs[static_cast<std::size_t>(level)] = 1;
  } else {
    inputs[0] = axes[parameter].input_of(axes[parameter].value_at(level));
  }
}

void Encoding::Layout::snap(std::span<double> point) const {
  for (std::size_t p = 0; p < blocks.size(); ++p) {
    if (blocks[p].kind == Block::Kind::one_hot) {
      set_level(point, p, static_cast<double>(hot_index(blocks[p], point)));
    } else {
      for (double& input : point.subspan(blocks[p].offset, blocks[p].width)) input = axes[p].snapped(input);
    }
  }
}

bool Encoding::Layout::project(std::span<double> point, std::optional<std::size_t> pinned) const {
  const bool found = std::all_of(regions.begin(), regions.end(),
                                 [&](const Region& region) { return region.project(point, pinned); });
  snap(point);
  return found;
}

Vector Encoding::Layout::place(std::span<const double> uniforms, Random& random) const {
  Vector point(width);
  auto uniform = uniforms.begin();
  for (std::size_t p = 0; p < blocks.size(); ++p) {
    if (blocks[p].kind == Block::Kind::one_hot) {
      set_level(point, p, std::floor(*uniform++ * blocks[p].levels));
    } else {
      for (std::size_t i = 0; i < blocks[p].width; ++i)
        point[blocks[p].offset + i] = axes[p].drawn(*uniform++);
    }
  }
  for (const Region& region : regions) {
    if (!region.contains(point)) region.sample(point, random);
  }
  return point;
}

}  // namespace nninf
