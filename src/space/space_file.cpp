module;

#include <fmt/core.h>

#include <array>
#include <cmath>
#include <cstddef>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

#include "../json/json.hpp"

module nninf.space;

import nninf.error;
import nninf.text;
import :rules;

namespace nninf {
namespace {

using json::Json;
using Type = Parameter::Type;

// In the order of their enumerations.
constexpr std::array type_names{"real", "integer", "ordinal", "choice", "array"};
constexpr std::array goal_names{"minimize", "maximize"};
constexpr std::array relation_names{"<=", ">=", "=="};

template <class Enum, std::size_t Count>
Enum keyword(const Json& value, const std::string& field, const std::array<const char*, Count>& names) {
  std::string allowed;
  for (std::size_t i = 0; i < Count; ++i) {
    if (folded(json::text(value, field)) == names[i]) return static_cast<Enum>(i);
    allowed += (i == 0 ? "one of " : ", ") + in_quotes(names[i]);
  }
  json::refuse(value, field, allowed);
}

Value read_value(const Json& value, const std::string& field) {
  if (value.is_string()) return value.get<std::string>();
  if (!value.is_number()) json::refuse(value, field, "a number, or a label in quotes");
  return value.get<double>();
}

Parameter read_parameter(const Json& entry, std::size_t number) {
  std::string where = fmt::format("parameter {}", number);
  json::object(entry, where, {"name", "type", "low", "high", "log", "step", "values", "shape"});
  Parameter parameter{.name = json::text(json::member(entry, where, "name"), where + ": name")};
  where = "parameter " + in_quotes(parameter.name);
  parameter.type = keyword<Type>(json::member(entry, where, "type"), where + ": type", type_names);

  if (parameter.type == Type::ordinal || parameter.type == Type::choice) {
    json::object(entry, where, {"name", "type", "values"});
    for (const Json& value : json::list(json::member(entry, where, "values"), where + ": values")) {
      parameter.values.push_back(read_value(value, where + ": a value"));
    }
    return parameter;
  }
  if (parameter.type == Type::array) {
    json::object(entry, where, {"name", "type", "shape", "low", "high"});
    for (const Json& length : json::list(json::member(entry, where, "shape"), where + ": shape")) {
      parameter.shape.push_back(json::count(length, where + ": a length in shape"));
    }
  } else {
    json::object(entry, where, {"name", "type", "low", "high", "log", "step"});
  }
  parameter.low = json::number(json::member(entry, where, "low"), where + ": low");
  parameter.high = json::number(json::member(entry, where, "high"), where + ": high");
  if (entry.contains("log")) parameter.log = json::flag(entry["log"], where + ": log");
  if (entry.contains("step")) parameter.step = json::number(entry["step"], where + ": step");
  return parameter;
}

Constraint read_constraint(const Json& entry, std::size_t number) {
  const std::string where = fmt::format("constraint {}", number);
  json::object(entry, where, {"terms", "op", "value"});
  const Json& terms = json::member(entry, where, "terms");
  if (!terms.is_object()) json::refuse(terms, where + ": terms", "an object of coefficients by name");
  Constraint constraint;
  for (const auto& [name, coefficient] : terms.get_ref<const Json::object_t&>()) {
    constraint.terms.emplace_back(name, json::number(coefficient, where + ": " + in_quotes(name)));
  }
  constraint.relation =
      keyword<Constraint::Relation>(json::member(entry, where, "op"), where + ": op", relation_names);
  constraint.value = json::number(json::member(entry, where, "value"), where + ": value");
  return constraint;
}

Range read_range(const Json& ends) {
  const std::string field = "the objective's range";
  constexpr std::string_view form = "[low, high], with null for an open end";
  if (!ends.is_array()) json::refuse(ends, field, form);
  if (ends.size() != 2) {
    throw Error(fmt::format("{} is a list of length {}, but must be {}", field, ends.size(), form));
  }
  const auto end = [&](const Json& value, const char* name, double open) {
    if (value.is_null()) return open;
    if (!value.is_number()) json::refuse(value, field + ": " + name, "a number, or null for an open end");
    return value.get<double>();
  };
  return {.low = end(ends.front(), "low", Range{}.low), .high = end(ends.back(), "high", Range{}.high)};
}

Objective read_objective(const Json& objectives) {
  if (json::list(objectives, "objectives").size() != 1) {
    throw Error(
        fmt::format("objectives has {} entries, but only one objective is supported", objectives.size()));
  }
  const Json& entry = json::object(objectives.front(), "the objective", {"name", "goal", "noisy", "range"});
  Objective objective;
  if (entry.contains("name")) objective.name = json::text(entry["name"], "the objective's name");
  if (entry.contains("goal"))
    objective.goal = keyword<Goal>(entry["goal"], "the objective's goal", goal_names);
  if (entry.contains("noisy")) objective.noisy = json::flag(entry["noisy"], "the objective's noisy");
  if (entry.contains("range")) objective.range = read_range(entry["range"]);
  return objective;
}

Json written(const Parameter& parameter) {
  Json entry{{"name", parameter.name}, {"type", type_names[static_cast<std::size_t>(parameter.type)]}};
  for (const Value& value : parameter.values) {
    const auto* label = std::get_if<std::string>(&value);
    entry["values"].push_back(label != nullptr ? Json(*label) : json::from_number(std::get<double>(value)));
  }
  if (!parameter.values.empty()) return entry;
  if (!parameter.shape.empty()) entry["shape"] = parameter.shape;
  entry["low"] = json::from_number(parameter.low);
  entry["high"] = json::from_number(parameter.high);
  if (parameter.log) entry["log"] = true;
  if (parameter.step != 0) entry["step"] = json::from_number(parameter.step);
  return entry;
}

Json written(const Constraint& constraint) {
  Json terms;
  for (const auto& [name, coefficient] : constraint.terms) terms[name] = json::from_number(coefficient);
  return {{"terms", terms},
          {"op", symbol_of(constraint.relation)},
          {"value", json::from_number(constraint.value)}};
}

Json written(const Objective& objective) {
  Json entry{{"name", objective.name}, {"goal", goal_names[static_cast<std::size_t>(objective.goal)]}};
  if (objective.noisy) entry["noisy"] = true;
  if (objective.range == Range{}) return entry;
  for (const double end : {objective.range.low, objective.range.high})
    entry["range"].push_back(std::isinf(end) ? Json() : json::from_number(end));
  return entry;
}

}  // namespace

Space Space::from_json(std::string_view text) {
  if (text.size() > max_space_bytes) {
    throw Error(fmt::format("the space is {} bytes long, but must be at most 16 MiB", text.size()));
  }
  const Json file = json::parse(to_utf8(text), "the space");
  json::object(file, "the space", {"objectives", "parameters", "constraints"});
  std::vector<Parameter> parameters;
  for (const Json& entry : json::list(json::member(file, "the space", "parameters"), "parameters")) {
    parameters.push_back(read_parameter(entry, parameters.size() + 1));
  }
  std::vector<Constraint> constraints;
  if (file.contains("constraints")) {
    for (const Json& entry : json::list(file["constraints"], "constraints")) {
      constraints.push_back(read_constraint(entry, constraints.size() + 1));
    }
  }
  return Space(std::move(parameters), std::move(constraints),
               file.contains("objectives") ? read_objective(file["objectives"]) : Objective{});
}

std::string Space::to_json() const {
  Json file;
  file["objectives"].push_back(written(objective_));
  for (const Parameter& parameter : parameters_) file["parameters"].push_back(written(parameter));
  for (const Constraint& constraint : constraints_) file["constraints"].push_back(written(constraint));
  return json::dump(file);
}

}  // namespace nninf
