/// The rules for a parameter's `when`, and for forbidden combinations.
module;

#include <fmt/format.h>

#include <algorithm>
#include <cstddef>
#include <map>
#include <set>
#include <string>
#include <string_view>
#include <unordered_map>
#include <variant>
#include <vector>

module nninf.space;

import nninf.error;
import nninf.text;
import :axis;
import :rules;

namespace nninf {
namespace {

using Positions = std::unordered_map<std::string_view, std::size_t>;
/// For some parameters, by position, the values to which they are held.
using Demands = std::map<std::size_t, std::vector<Value>>;

/// `conditions` may name only the parameters before `end`.
void settle(std::vector<Condition>& conditions, const std::string& field,
            const std::vector<Parameter>& parameters, const Positions& positions, std::size_t end) {
  std::set<std::string_view> seen;
  for (auto& [name, values] : conditions) {
    const auto found = positions.find(name);
    require(found != positions.end(), "a name in " + field, name, "a parameter's");
    require(found->second < end, "a name in " + field, name,
            "that of an earlier parameter, so that conditions cannot be circular");
    require(seen.insert(name).second, "a name in " + field, name, "listed only once");
    const Parameter& parameter = parameters[found->second];
    require(Axis(parameter).discrete(), "a name in " + field, name,
            "that of a choice, an ordinal, a boolean, an integer or a real with a step");
    check_count(fmt::format("values of {} in {}", in_quotes(name), field), values.size(), 1, max_values);
    for (Value& value : values) {
      value = as_declared(parameter, value);
      require(is_allowed(parameter, value), fmt::format("a value of {} in {}", in_quotes(name), field), value,
              "one that it can take");
    }
    std::sort(values.begin(), values.end());
    values.erase(std::unique(values.begin(), values.end()), values.end());
  }
  std::sort(conditions.begin(), conditions.end(),
            [&](const auto& a, const auto& b) { return positions.at(a.name) < positions.at(b.name); });
}

/// All that must hold for a parameter to be active, given the same for the earlier ones.
Demands demands_of(const std::vector<Parameter>& parameters, const Positions& positions,
                   const std::vector<Demands>& earlier) {
  constexpr std::size_t max_ancestors = 64;
  Demands all;
  const auto demand = [&](std::size_t position, const std::vector<Value>& values) {
    std::vector<Value>& left = all.try_emplace(position, values).first->second;
    std::erase_if(
        left, [&](const Value& value) { return !std::binary_search(values.begin(), values.end(), value); });
    if (!left.empty()) return;
    throw refusal(codes::invalid_value, "when",
                  fmt::format("it could never be active: its conditions need different values of {} at once",
                              in_quotes(parameters[position].name)));
  };
  for (const Condition& condition : parameters[earlier.size()].when) {
    const std::size_t parent = positions.at(condition.name);
    demand(parent, condition.values);
    for (const auto& [position, values] : earlier[parent]) demand(position, values);
  }
  check_count("parameters that it depends on", all.size(), 0, max_ancestors);
  return all;
}

}  // namespace

void settle_conditions(std::vector<Parameter>& parameters, std::vector<Constraint>& constraints) {
  Positions positions;
  for (const Parameter& parameter : parameters) positions.emplace(parameter.name, positions.size());
  std::vector<Demands> demands;
  for (Parameter& parameter : parameters) {
    try {
      settle(parameter.when, "when", parameters, positions, demands.size());
      demands.push_back(demands_of(parameters, positions, demands));
    } catch (const Error& error) {
      throw in_parameter(parameter, demands.size(), error);
    }
  }
  for (std::size_t k = 0; k < constraints.size(); ++k) {
    const bool forbids = constraints[k].kind == Constraint::Kind::forbidden;
    try {
      check_count("names in forbid", constraints[k].combination.size(), forbids ? 1 : 0,
                  forbids ? max_parameters : 0);
      check_count("terms", forbids ? constraints[k].terms.size() : 0, 0, 0);
      settle(constraints[k].combination, "forbid", parameters, positions, parameters.size());
    } catch (const Error& error) {
      throw in_constraint(k, error);
    }
  }
}

}  // namespace nninf
