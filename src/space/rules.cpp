module;

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <string>
#include <string_view>
#include <tuple>
#include <unordered_map>
#include <unordered_set>
#include <variant>
#include <vector>

module nninf.space;

import nninf.error;
import nninf.text;
import :axis;
import :rules;

namespace nninf {
namespace {

using Type = Parameter::Type;

void check_text(std::string_view field, const std::string& text) {
  require(text.size() <= max_name_bytes, field, text, "at most 1000 bytes long");
  require(is_utf8(text) && text.find('\0') == std::string::npos, field, text, "UTF-8 with no zero byte");
}

void check_range(const Parameter& parameter) {
  const auto [type, low, high, log, step] =
      std::tie(parameter.type, parameter.low, parameter.high, parameter.log, parameter.step);
  for (const auto& [field, number] : {std::pair{"low", low}, {"high", high}, {"step", step}}) {
    check_number(field, number);
    require(type != Type::integer || (number == std::trunc(number) && std::abs(number) <= max_whole), field,
            number, "a whole number, at most 1e15 in size");
  }
  if (type == Type::integer || step > 0) {
    require(low <= high, "low", low, fmt::format("at most high ({})", high));
  } else {
    require(low < high, "low", low, fmt::format("below high ({})", high));
    require(high - low >= 1 / max_magnitude, "high − low", high - low, "at least 1e-100");
  }
  require(!log || low > 0, "low", low, "above 0 on a log scale");
  require(!log || low >= 1 / max_magnitude, "low", low, "at least 1e-100 on a log scale");
  require(step >= 0, "step", step, "above 0");
  if (step == 0 || low == high) return;
  require(step * (1 - 1e-9) <= high - low, "step", step, fmt::format("at most high − low ({})", high - low));
  require(step * max_whole >= std::max(std::abs(low), std::abs(high)), "step", step,
          "at least 1e-15 of the bounds' size");
}

void check_values(const Parameter& parameter) {
  const bool described = !parameter.descriptors.empty();
  const bool is_open = parameter.role == Parameter::Role::block && parameter.type == Type::choice;
  check_count("values", parameter.values.size(), is_open ? 0 : 1,
              described ? max_described_values : max_values);
  if (const std::size_t rows = described ? summary_of(parameter.descriptors).rows : 0; described) {
    require(rows == parameter.values.size(), "the number of rows of descriptors", static_cast<double>(rows),
            fmt::format("{}, one for each value", parameter.values.size()));
  }
  std::unordered_set<std::string> seen;
  for (const Value& value : parameter.values) {
    const auto* number = std::get_if<double>(&value);
    const auto* label = std::get_if<std::string>(&value);
    require(number != nullptr || parameter.type == Type::choice, "a value", value,
            "a number; labels need the type \"choice\"");
    require(number != nullptr || label != nullptr, "a value", value, "a label or a number");
    if (number != nullptr) check_number("a value", *number);
    if (label != nullptr) check_text("a value", *label);
    // As text, since a table cannot tell the label "1" from the number 1.
    require(seen.insert(number != nullptr ? number_text(*number) : *label).second, "a value", value,
            "listed only once");
  }
}

void check_shape(const std::vector<std::size_t>& shape) {
  check_count("axes in shape", shape.size(), 1, 8);
  double elements = 1;
  for (const std::size_t length : shape) elements *= static_cast<double>(length);
  require(elements >= 1 && elements <= max_inputs, "the product of shape", elements, "from 1 to 1000000");
}

void check_parameter(const Parameter& parameter) {
  if (parameter.type == Type::boolean && parameter.values != boolean("").values)
    throw refusal(codes::invalid_value, "values", "a boolean has the values 0 and 1; make it with `boolean`");
  const bool listed =
      parameter.type == Type::ordinal || parameter.type == Type::choice || parameter.type == Type::boolean;
  const bool array = parameter.type == Type::array;
  if ((listed || array) && (parameter.log || parameter.step != 0)) {
    throw refusal(codes::unsupported, "", "only a real or an integer takes log or step");
  }
  if (listed && (parameter.low != 0 || parameter.high != 0))
    throw refusal(codes::unsupported, "low", "it takes values, not low and high");
  if (!listed && !parameter.values.empty())
    throw refusal(codes::unsupported, "values", "only an ordinal or a choice takes values");
  if (!array && !parameter.shape.empty())
    throw refusal(codes::unsupported, "shape", "only an array takes a shape");
  if (parameter.type != Type::choice && !parameter.descriptors.empty())
    throw refusal(codes::unsupported, "descriptors", "only a choice takes descriptors");
  check_text("unit", parameter.unit);
  listed ? check_values(parameter) : check_range(parameter);
  if (array) check_shape(parameter.shape);
}

void check_constraint(const Constraint& constraint,
                      const std::unordered_map<std::string_view, const Parameter*>& parameters) {
  const bool counts = constraint.kind == Constraint::Kind::nonzero;
  if (!counts && constraint.kind != Constraint::Kind::linear) return;  // settling it has checked it
  check_count(counts ? "names in nonzero" : "terms", constraint.terms.size(), 1, max_constrained_parameters);
  check_number("value", constraint.value);
  require(!counts || (constraint.value >= 0 && constraint.value == std::trunc(constraint.value)), "at_most",
          constraint.value, "a whole number from 0");
  const std::string_view field = counts ? "a name in nonzero" : "a term";
  std::unordered_set<std::string_view> seen;
  for (const auto& [name, coefficient] : constraint.terms) {
    const auto found = parameters.find(name);
    require(found != parameters.end(), field, name, "a parameter's name");
    const Parameter& parameter = *found->second;
    require(parameter.type != Type::choice && parameter.type != Type::array, field, name,
            "a real, an integer or an ordinal, or a boolean");
    require(seen.insert(name).second, field, name, "listed only once");
    check_number("the coefficient of " + in_quotes(name), coefficient);
    require(!counts || is_allowed(parameter, 0.0) || (!parameter.when.empty() && Axis(parameter).low() > 0),
            field, name, "of a parameter that can be 0");
  }
}

}  // namespace

void require(bool holds, std::string_view field, const Value& value, std::string_view rule) {
  if (!holds)
    throw refusal(codes::invalid_value, path_in(field),
                  fmt::format("{} is {}, but must be {}", field, describe(value), rule));
}

Error in_parameter(const Parameter& parameter, std::size_t position, const Error& error) {
  return within(fmt::format("parameter {}: ", in_quotes(parameter.name)),
                fmt::format("parameters[{}]", position), error);
}

Error in_constraint(std::size_t position, const Error& error) {
  return within(fmt::format("constraint {}: ", position + 1), fmt::format("constraints[{}]", position),
                error);
}

void check_count(std::string_view field, std::size_t count, std::size_t least, std::size_t most) {
  require(count >= least && count <= most, fmt::format("the number of {}", field), static_cast<double>(count),
          fmt::format("from {} to {}", least, most));
}

void check_number(std::string_view field, double number) {
  require(std::abs(number) <= max_magnitude, field, number, "finite, and at most 1e100 in size");
}

void check_name(std::string_view field, const std::string& name) {
  check_text(field, name);
  require(!trimmed(name).empty(), field, name, "more than blanks");
}

bool is_allowed(const Parameter& parameter, const Value& value) {
  if (!parameter.values.empty())
    return std::find(parameter.values.begin(), parameter.values.end(), value) != parameter.values.end();
  const auto* number = std::get_if<double>(&value);
  const Axis axis(parameter);
  return number != nullptr && *number >= axis.low() && *number <= axis.high() &&
         (!axis.discrete() || *number == axis.value_at(std::round(axis.level_of(*number))));
}

void check_parameters(const std::vector<Parameter>& parameters) {
  check_count("parameters", parameters.size(), 1, max_parameters);
  std::unordered_set<std::string_view> names;
  std::size_t inputs = 0;
  for (const Parameter& parameter : parameters) {
    locating("", fmt::format("parameters[{}].name", names.size()),
             [&] { check_name("a parameter's name", parameter.name); });
    if (!names.insert(parameter.name).second) {
      throw refusal(
          codes::repeated_name, fmt::format("parameters[{}].name", names.size()),
          fmt::format("two parameters are named {}; names must be unique", in_quotes(parameter.name)));
    }
    try {
      check_parameter(parameter);
    } catch (const Error& error) {
      throw in_parameter(parameter, names.size() - 1, error);
    }
    inputs += std::max<std::size_t>(width_of(parameter), 1);
    check_count("numbers, choice values and array elements", inputs, 1, max_inputs);
  }
}

void check_constraints(const std::vector<Constraint>& constraints, const std::vector<Parameter>& parameters) {
  std::unordered_map<std::string_view, const Parameter*> by_name;
  for (const Parameter& parameter : parameters) by_name.emplace(parameter.name, &parameter);
  std::unordered_set<std::string_view> constrained;
  for (std::size_t i = 0; i < constraints.size(); ++i) {
    try {
      check_constraint(constraints[i], by_name);
    } catch (const Error& error) {
      throw in_constraint(i, error);
    }
    for (const auto& term : constraints[i].terms) constrained.insert(term.first);
    for (const Condition& condition : constraints[i].combination) constrained.insert(condition.name);
  }
  check_count("parameters in constraints", constrained.size(), 0, max_constrained_parameters);
}

}  // namespace nninf
