/// The rules for guesses, tolerances, fidelities, blocks and settings that a batch shares.
module;

#include <fmt/format.h>

#include <algorithm>
#include <cstddef>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

module nninf.space;

import nninf.error;
import nninf.text;
import :axis;
import :rules;

namespace nninf {
namespace {

using Role = Parameter::Role;

/// "one of its values", or "from 40 to 120".
std::string extent_of(const Parameter& parameter) {
  return parameter.values.empty() ? fmt::format("from {} to {}", parameter.low, parameter.high)
                                  : "one of its values";
}

/// A number may lie between two steps.
void check_guess(const Parameter& parameter, const Value& guess) {
  const auto is_within = [&](double number) { return number >= parameter.low && number <= parameter.high; };
  if (parameter.type == Parameter::Type::array) {
    const auto* elements = std::get_if<std::vector<double>>(&guess);
    require(elements != nullptr && elements->size() == width_of(parameter), "guess", guess,
            fmt::format("an array of {} numbers", width_of(parameter)));
    for (const double element : *elements)
      require(is_within(element), "guess", element, extent_of(parameter));
    return;
  }
  const auto* number = std::get_if<double>(&guess);
  require(parameter.values.empty() ? number != nullptr && is_within(*number) : is_allowed(parameter, guess),
          "guess", guess, extent_of(parameter));
}

void check_fidelity(const Parameter& parameter) {
  constexpr std::size_t max_costs = 8;  // each level has a model
  if (!parameter.target)
    throw refusal(codes::missing, "target", "target is missing, but a fidelity needs the value that counts");
  const bool is_stepped = parameter.values.empty() && Axis(parameter).discrete();
  require(is_allowed(parameter, *parameter.target), "target", *parameter.target,
          extent_of(parameter) + (is_stepped ? ", and on a step" : ""));
  if (parameter.costs.empty() && parameter.type == Parameter::Type::choice)
    throw refusal(codes::missing, "costs",
                  "costs is missing, but a fidelity needs one for each of its values");
  const Axis axis(parameter);
  require(axis.levels() > 1, "target", *parameter.target,
          "one of several values, so that another is cheaper");
  if (parameter.costs.empty()) {
    const double least = axis.low();
    require(Value(least) != *parameter.target, "target", least,
            "above the least value, so that another is cheaper");
    require(least > 0, parameter.values.empty() ? "low" : "values", least,
            "above 0, since a fidelity with no costs costs its share of the target");
    return;
  }
  if (parameter.values.empty())
    throw refusal(codes::unsupported, "costs",
                  "only listed values take costs; a number costs its share of the target");
  if (parameter.costs.size() != parameter.values.size()) {
    throw refusal(codes::invalid_value, "costs",
                  fmt::format("costs has {} numbers, but must have {}, one for each value",
                              parameter.costs.size(), parameter.values.size()));
  }
  check_count("costs", parameter.costs.size(), 1, max_costs);
  for (const double cost : parameter.costs) {
    check_number("costs", cost);
    require(cost >= 1 / max_magnitude, "costs", cost, "positive");
  }
}

void check_role(const Parameter& parameter, const std::set<std::string_view>& in_rules) {
  const auto refuse = [](bool is_given, std::string_view field, std::string message) {
    if (is_given) throw refusal(codes::unsupported, field, std::move(message));
  };
  refuse(parameter.role != Role::fidelity && parameter.target, "target", "only a fidelity takes a target");
  refuse(parameter.role != Role::fidelity && !parameter.costs.empty(), "costs",
         "only a fidelity takes costs");
  const bool is_number = parameter.type != Parameter::Type::choice && parameter.shape.empty() &&
                         parameter.type != Parameter::Type::boolean;
  refuse(parameter.tolerance != 0 && !(is_number && is_setting(parameter)), "tolerance",
         "only a setting that is a real, an integer or an ordinal takes a tolerance");
  check_number("tolerance", parameter.tolerance);
  require(parameter.tolerance >= 0, "tolerance", parameter.tolerance, "at least 0");
  refuse(parameter.role == Role::batch && (!parameter.when.empty() || !parameter.shape.empty()), "role",
         "a setting that a batch shares must always be active, and cannot be an array");
  if (is_setting(parameter)) return;
  const std::string it = parameter.role == Role::block ? "a block" : "a fidelity";
  refuse(parameter.guess.has_value(), "guess", it + " takes no guess");
  refuse(!parameter.descriptors.empty(), "descriptors", it + " takes no descriptors");
  refuse(parameter.type == Parameter::Type::array || parameter.type == Parameter::Type::boolean, "type",
         it + " must be a choice, an ordinal, an integer or a real");
  refuse(!parameter.when.empty() || in_rules.contains(parameter.name), "role",
         it + " cannot be part of a condition or a constraint");
  if (parameter.role == Role::fidelity) check_fidelity(parameter);
}

}  // namespace

void settle_roles(std::vector<Parameter>& parameters, const std::vector<Constraint>& constraints) {
  std::set<std::string_view> in_rules;
  for (const Parameter& parameter : parameters) {
    for (const Condition& condition : parameter.when) in_rules.insert(condition.name);
  }
  for (const Constraint& constraint : constraints) {
    for (const auto& term : constraint.terms) in_rules.insert(term.first);
    for (const Condition& condition : constraint.combination) in_rules.insert(condition.name);
  }
  std::size_t settings = 0;
  std::size_t fidelities = 0;
  for (std::size_t p = 0; p < parameters.size(); ++p) {
    Parameter& parameter = parameters[p];
    settings += is_setting(parameter) ? 1 : 0;
    fidelities += parameter.role == Role::fidelity ? 1 : 0;
    try {
      check_role(parameter, in_rules);
      check_count("fidelities", fidelities, 0, 1);
      if (!parameter.guess) continue;
      parameter.guess = as_declared(parameter, *parameter.guess);
      check_guess(parameter, *parameter.guess);
    } catch (const Error& error) {
      throw in_parameter(parameter, p, error);
    }
  }
  check_count("parameters that are neither a block nor a fidelity", settings, 1, max_parameters);
}

}  // namespace nninf
