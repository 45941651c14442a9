module;

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstddef>
#include <limits>
#include <map>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

#include "../json/values.hpp"

module nninf.space;

import nninf.error;
import nninf.text;
import :rules;

namespace nninf {
namespace {

using json::Json;
using Type = Parameter::Type;

// In the order of their enumerations.
constexpr std::array type_names{"real", "integer", "ordinal", "choice", "array", "boolean"};
constexpr std::array role_names{"setting", "fidelity", "block", "batch"};
constexpr std::array goal_names{"minimize", "maximize", "target"};
constexpr std::array relation_names{"<=", ">=", "=="};

/// An object of the file, with the words that name it in a message. An error in a member gets its key.
struct Entry {
  const Json& object;
  std::string where;
  std::string_view joint = ": ";  ///< between those words and a key

  /// `reader` takes the member, which must be there, and its name in words.
  template <class Reader>
  decltype(auto) read(const char* key, const Reader& reader) const {
    const Json& member = json::member(object, where, key);
    return locating("", key, [&]() -> decltype(auto) {
      return reader(member, fmt::format("{}{}{}", where, joint, key));
    });
  }
};

template <class Enum, const auto& names>
Enum keyword(const Json& value, const std::string& field) {
  std::string word = folded(json::text(value, field));
  if (word.ends_with("imise")) word[word.size() - 2] = 'z';
  std::string allowed;
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (word == names[i]) return static_cast<Enum>(i);
    allowed += (i == 0 ? "one of " : ", ") + in_quotes(names[i]);
  }
  json::refuse(value, field, allowed);
}

Value read_value(const Json& value, const std::string& field) {
  if (value.is_string()) return value.get<std::string>();
  if (value.is_boolean()) return json::dump(value);
  if (!value.is_number()) json::refuse(value, field, "a number, true, false, or a label in quotes");
  return value.get<double>();
}

/// One value may stand for a list of one.
std::vector<Condition> read_conditions(const Json& entry, const std::string& field) {
  if (!entry.is_object()) json::refuse(entry, field, "an object with a list of values for each name");
  std::vector<Condition> conditions;
  for (const auto& [name, values] : entry.get_ref<const Json::object_t&>()) {
    conditions.push_back({name});
    for (const Json& value : values.is_array() ? values : Json::array({values}))
      conditions.back().values.push_back(read_value(value, field + ": a value of " + in_quotes(name)));
  }
  return conditions;
}

Descriptors read_summary(const Json& entry) {
  const std::string where = "descriptors";
  json::object(entry, where,
               {"rows", "columns", "constant_columns", "missing", "fingerprint", "deviations", "codes"});
  const auto count = [&](const char* key) { return json::count(json::member(entry, where, key), key); };
  const auto text = [&](const char* key) { return json::text(json::member(entry, where, key), key); };
  DescriptorSummary summary{.rows = count("rows"),
                            .columns = count("columns"),
                            .constant_columns = count("constant_columns"),
                            .missing = count("missing"),
                            .codes = from_base64(text("codes"), "codes")};
  const std::string digits = text("fingerprint");
  const char* const end = digits.data() + digits.size();
  require(digits.size() == 16 && std::from_chars(digits.data(), end, summary.fingerprint, 16).ptr == end,
          "fingerprint", digits, "16 hexadecimal digits");
  for (const Json& deviation : json::list(json::member(entry, where, "deviations"), "deviations"))
    summary.deviations.push_back(json::number(deviation, "a deviation"));
  return descriptors_from(std::move(summary));
}

Descriptors read_descriptors(const Json& entry) {
  if (entry.is_object()) return read_summary(entry);
  std::vector<std::vector<double>> rows;
  for (const Json& row : json::list(entry, "descriptors")) {
    const std::string field = fmt::format("row {} of the descriptors", rows.size() + 1);
    std::vector<double>& numbers = rows.emplace_back();
    for (const Json& cell : json::list(row, field)) {
      if (!cell.is_number() && !cell.is_null())
        json::refuse(cell, "an entry in " + field, "a number, or null if missing");
      numbers.push_back(cell.is_null() ? std::numeric_limits<double>::quiet_NaN() : cell.get<double>());
    }
  }
  return rows;
}

/// The lists of an array's guess may be nested, as its shape is.
Value read_guess(const Json& guess, const std::string& field) {
  if (!guess.is_array()) return read_value(guess, field);
  std::vector<double> elements;
  for (const Json& part : guess) {
    const Value inner = part.is_array() ? read_guess(part, field) : std::vector{json::number(part, field)};
    const auto& numbers = std::get<std::vector<double>>(inner);
    elements.insert(elements.end(), numbers.begin(), numbers.end());
  }
  return elements;
}

std::vector<double> read_numbers(const Json& list, const std::string& field) {
  std::vector<double> numbers;
  for (const Json& number : json::list(list, field)) numbers.push_back(json::number(number, field));
  return numbers;
}

std::map<std::string, std::vector<double>> read_properties(const Json& entry, const std::string& field) {
  if (!entry.is_object()) json::refuse(entry, field, "an object with a list of numbers for each name");
  std::map<std::string, std::vector<double>> properties;
  for (const auto& [name, numbers] : entry.get_ref<const Json::object_t&>())
    properties[name] = read_numbers(numbers, field + ": " + in_quotes(name));
  return properties;
}

std::string read_formula(const Json& text, const std::string& field) {
  if (json::text(text, field).empty()) json::refuse(text, field, "more than nothing");
  return text.get<std::string>();
}

/// The keys that a parameter of any type may have.
void read_common_keys(const Entry& members, Parameter& parameter) {
  const auto has = [&](const char* key) { return members.object.contains(key); };
  if (has("when")) parameter.when = members.read("when", read_conditions);
  if (has("role")) parameter.role = members.read("role", keyword<Parameter::Role, role_names>);
  if (has("target")) parameter.target = members.read("target", read_value);
  if (has("guess")) parameter.guess = members.read("guess", read_guess);
  if (has("costs")) parameter.costs = members.read("costs", read_numbers);
  if (has("tolerance")) parameter.tolerance = members.read("tolerance", json::number);
  if (has("properties")) parameter.properties = members.read("properties", read_properties);
  if (has("unit")) parameter.unit = members.read("unit", json::text);
}

Parameter read_parameter(const Json& entry, std::size_t number) {
  Entry members{entry, fmt::format("parameter {}", number)};
  std::string& where = members.where;
  const auto allow = [&](auto... keys) {
    json::object(entry, where,
                 {"name", "type", keys..., "when", "guess", "role", "target", "costs", "tolerance",
                  "properties", "unit"});
  };
  allow("low", "high", "log", "step", "values", "shape", "descriptors");
  Parameter parameter{.name = members.read("name", json::text)};
  where = "parameter " + in_quotes(parameter.name);
  parameter.type = members.read("type", keyword<Type, type_names>);

  if (parameter.type == Type::boolean) parameter = boolean(parameter.name);
  read_common_keys(members, parameter);
  if (parameter.type == Type::boolean) {
    allow();
    return parameter;
  }
  if (parameter.type == Type::ordinal || parameter.type == Type::choice) {
    allow("values", "descriptors");
    if (parameter.role == Parameter::Role::block && !entry.contains("values")) return parameter;
    if (entry.contains("descriptors"))
      parameter.descriptors =
          locating(where + ": ", "descriptors", [&] { return read_descriptors(entry["descriptors"]); });
    for (const Json& value : members.read("values", json::list)) {
      if (value.is_boolean() || value.is_number_float()) parameter.literals.insert(parameter.values.size());
      parameter.values.push_back(read_value(value, where + ": a value"));
    }
    return parameter;
  }
  if (parameter.type == Type::array) {
    allow("shape", "low", "high");
    for (const Json& length : members.read("shape", json::list)) {
      parameter.shape.push_back(json::count(length, where + ": a length in shape"));
    }
  } else {
    allow("low", "high", "log", "step");
  }
  parameter.low = members.read("low", json::number);
  parameter.high = members.read("high", json::number);
  if (entry.contains("log")) parameter.log = members.read("log", json::flag);
  if (entry.contains("step")) parameter.step = members.read("step", json::number);
  return parameter;
}

Constraint read_constraint(const Json& entry, std::size_t number) {
  const std::string where = fmt::format("constraint {}", number);
  const Entry members{entry, where};
  json::object(entry, where, {"terms", "op", "value", "forbid", "at_most", "nonzero", "formula"});
  if (entry.contains("formula")) {
    json::object(entry, where, {"formula"});
    return constraint_of(members.read("formula", read_formula));
  }
  if (entry.contains("forbid"))
    return forbid(read_conditions(json::object(entry, where, {"forbid"})["forbid"], where + ": forbid"));
  if (entry.contains("nonzero") || entry.contains("at_most")) {
    json::object(entry, where, {"at_most", "nonzero"});
    std::vector<std::string> names;
    for (const Json& name : members.read("nonzero", json::list))
      names.push_back(json::text(name, where + ": a name in nonzero"));
    return at_most_nonzero(members.read("at_most", json::count), names);
  }
  const Json& terms = json::member(entry, where, "terms");
  if (!terms.is_object()) json::refuse(terms, where + ": terms", "an object of coefficients by name");
  Constraint constraint;
  for (const auto& [name, coefficient] : terms.get_ref<const Json::object_t&>()) {
    constraint.terms.emplace_back(name, json::number(coefficient, where + ": " + in_quotes(name)));
  }
  constraint.relation = members.read("op", keyword<Constraint::Relation, relation_names>);
  constraint.value = members.read("value", json::number);
  return constraint;
}

Range read_range(const Json& ends, const std::string& field) {
  constexpr std::string_view form = "[low, high], with null for an open end";
  if (!ends.is_array()) json::refuse(ends, field, form);
  if (ends.size() != 2) {
    throw refusal(codes::invalid_value, "",
                  fmt::format("{} is a list of length {}, but must be {}", field, ends.size(), form));
  }
  const auto end = [&](const Json& value, const char* name, double open) {
    if (value.is_null()) return open;
    if (!value.is_number()) json::refuse(value, field + ": " + name, "a number, or null for an open end");
    return value.get<double>();
  };
  return {.low = end(ends.front(), "low", Range{}.low), .high = end(ends.back(), "high", Range{}.high)};
}

/// `number` is 0 for a lone objective.
Objective read_objective(const Json& entry, std::size_t number) {
  const std::string where = number == 0 ? "the objective" : fmt::format("objective {}", number);
  const Entry members{entry, where, number == 0 ? "'s " : ": "};
  json::object(entry, where,
               {"name", "goal", "noisy", "range", "target", "threshold", "compared", "weight", "formula"});
  Objective objective;
  if (entry.contains("name") || number > 0) objective.name = members.read("name", json::text);
  if (entry.contains("compared")) objective.compared = members.read("compared", json::flag);
  if (objective.compared) objective.goal = Goal::maximize;
  if (entry.contains("target")) {
    objective.goal = Goal::target;
    objective.target = members.read("target", json::number);
  }
  if (entry.contains("goal")) objective.goal = members.read("goal", keyword<Goal, goal_names>);
  if (entry.contains("noisy")) objective.noisy = members.read("noisy", json::flag);
  if (entry.contains("range")) objective.range = members.read("range", read_range);
  if (entry.contains("threshold")) objective.threshold = members.read("threshold", json::number);
  if (entry.contains("weight")) objective.weight = members.read("weight", json::number);
  if (entry.contains("formula")) objective.formula = members.read("formula", read_formula);
  return objective;
}

OutcomeConstraint read_outcome_constraint(const Json& entry, std::size_t number) {
  const std::string where = fmt::format("outcome constraint {}", number);
  const Entry members{entry, where};
  json::object(entry, where, {"name", "op", "value", "noisy", "range", "formula"});
  OutcomeConstraint constraint{.name = members.read("name", json::text),
                               .relation = members.read("op", keyword<Constraint::Relation, relation_names>),
                               .value = members.read("value", json::number)};
  if (entry.contains("noisy")) constraint.noisy = members.read("noisy", json::flag);
  if (entry.contains("range")) constraint.range = members.read("range", read_range);
  if (entry.contains("formula")) constraint.formula = members.read("formula", read_formula);
  return constraint;
}

/// Each entry of the list at `key`, if there is one. `read` also gets its number, from 1.
template <class Read>
auto read_each(const Json& file, const char* key, Read read) {
  std::vector<decltype(read(file, 0))> items;
  if (!file.contains(key)) return items;
  for (const Json& entry : json::list(file[key], key)) {
    items.push_back(locating("", fmt::format("{}[{}]", key, items.size()),
                             [&] { return read(entry, items.size() + 1); }));
  }
  return items;
}

Json written(const std::vector<Condition>& conditions, const std::vector<Parameter>& parameters) {
  Json object;
  for (const Condition& condition : conditions) {
    const auto named = [&](const Parameter& parameter) { return parameter.name == condition.name; };
    const Parameter& parameter = *std::find_if(parameters.begin(), parameters.end(), named);
    for (const Value& value : condition.values)
      object[condition.name].push_back(json::from_value(value, parameter));
  }
  return object;
}

Json written(const Descriptors& descriptors) {
  const DescriptorSummary& summary = summary_of(descriptors);
  if (summary.table.empty()) {
    return {{"rows", summary.rows},
            {"columns", summary.columns},
            {"constant_columns", summary.constant_columns},
            {"missing", summary.missing},
            {"fingerprint", fmt::format("{:016x}", summary.fingerprint)},
            {"deviations", summary.deviations},
            {"codes", to_base64(summary.codes)}};
  }
  Json rows;
  for (std::size_t i = 0; i < summary.table.size(); ++i)
    rows[i / summary.columns].push_back(std::isnan(summary.table[i]) ? Json()
                                                                     : json::from_number(summary.table[i]));
  return rows;
}

Json written(const Parameter& parameter, const std::vector<Parameter>& parameters) {
  Json entry{{"name", parameter.name}, {"type", type_names[static_cast<std::size_t>(parameter.type)]}};
  if (!parameter.when.empty()) entry["when"] = written(parameter.when, parameters);
  if (parameter.guess) entry["guess"] = json::from_value(*parameter.guess, parameter);
  if (parameter.role != Parameter::Role::setting)
    entry["role"] = role_names[static_cast<std::size_t>(parameter.role)];
  if (parameter.target) entry["target"] = json::from_value(*parameter.target, parameter);
  for (const double cost : parameter.costs) entry["costs"].push_back(json::from_number(cost));
  if (parameter.tolerance > 0) entry["tolerance"] = json::from_number(parameter.tolerance);
  for (const auto& [name, numbers] : parameter.properties) {
    for (const double number : numbers) entry["properties"][name].push_back(json::from_number(number));
  }
  if (!parameter.unit.empty()) entry["unit"] = parameter.unit;
  if (parameter.type == Type::boolean) return entry;
  if (parameter.type == Type::choice) entry["values"] = Json::array();
  for (std::size_t i = 0; i < parameter.values.size(); ++i)
    entry["values"].push_back(json::from_listed(parameter.values[i], parameter.literals.contains(i)));
  if (!parameter.descriptors.empty()) entry["descriptors"] = written(parameter.descriptors);
  if (entry.contains("values")) return entry;
  if (!parameter.shape.empty()) entry["shape"] = parameter.shape;
  entry["low"] = json::from_number(parameter.low);
  entry["high"] = json::from_number(parameter.high);
  if (parameter.log) entry["log"] = true;
  if (parameter.step != 0) entry["step"] = json::from_number(parameter.step);
  return entry;
}

Json written(const Constraint& constraint, const std::vector<Parameter>& parameters) {
  if (!constraint.formula.empty()) return {{"formula", constraint.formula}};
  if (constraint.kind == Constraint::Kind::forbidden)
    return {{"forbid", written(constraint.combination, parameters)}};
  Json terms;
  if (constraint.kind == Constraint::Kind::nonzero) {
    for (const auto& term : constraint.terms) terms.push_back(term.first);
    return {{"at_most", json::from_number(constraint.value)}, {"nonzero", terms}};
  }
  for (const auto& [name, coefficient] : constraint.terms) terms[name] = json::from_number(coefficient);
  return {{"terms", terms},
          {"op", symbol_of(constraint.relation)},
          {"value", json::from_number(constraint.value)}};
}

/// The keys that an objective and an outcome constraint share.
Json with_outcome_keys(Json entry, const auto& outcome) {
  if (!outcome.formula.empty()) entry["formula"] = outcome.formula;
  if (outcome.noisy) entry["noisy"] = true;
  if (outcome.range == Range{}) return entry;
  for (const double end : {outcome.range.low, outcome.range.high})
    entry["range"].push_back(std::isinf(end) ? Json() : json::from_number(end));
  return entry;
}

Json written(const Objective& objective) {
  Json entry{{"name", objective.name}, {"goal", goal_names[static_cast<std::size_t>(objective.goal)]}};
  if (objective.target) entry["target"] = json::from_number(*objective.target);
  if (objective.threshold) entry["threshold"] = json::from_number(*objective.threshold);
  if (objective.compared) entry["compared"] = true;
  if (objective.weight != 1) entry["weight"] = json::from_number(objective.weight);
  return with_outcome_keys(std::move(entry), objective);
}

Json written(const OutcomeConstraint& constraint) {
  return with_outcome_keys({{"name", constraint.name},
                            {"op", symbol_of(constraint.relation)},
                            {"value", json::from_number(constraint.value)}},
                           constraint);
}

}  // namespace

std::string to_json(const Descriptors& descriptors) { return json::dump(written(descriptors)); }

Space Space::from_json(std::string_view text) {
  if (text.size() > max_space_bytes) {
    throw refusal(codes::too_large, "",
                  fmt::format("the space is {} bytes long, but must be at most 64 MiB", text.size()));
  }
  constexpr std::size_t most_values = 2 * max_inputs;  // the largest lists of values, and as much again
  const Json file = json::parse(to_utf8(text), "the space", most_values);
  json::object(file, "the space", {"objectives", "outcome_constraints", "parameters", "constraints"});
  json::member(file, "the space", "parameters");
  auto parameters = read_each(file, "parameters", read_parameter);
  auto constraints = read_each(file, "constraints", read_constraint);
  auto objectives = read_each(file, "objectives", [&](const Json& entry, std::size_t number) {
    return read_objective(entry, file["objectives"].size() == 1 ? 0 : number);
  });
  if (!file.contains("objectives")) objectives.emplace_back();
  return {std::move(parameters), std::move(constraints), std::move(objectives),
          read_each(file, "outcome_constraints", read_outcome_constraint)};
}

std::string Space::to_json() const {
  Json file;
  for (const Objective& objective : objectives_) file["objectives"].push_back(written(objective));
  for (const OutcomeConstraint& constraint : outcome_constraints_)
    file["outcome_constraints"].push_back(written(constraint));
  for (const Parameter& parameter : parameters_)
    file["parameters"].push_back(written(parameter, parameters_));
  for (const Constraint& constraint : constraints_)
    file["constraints"].push_back(written(constraint, parameters_));
  return json::dump(file);
}

}  // namespace nninf
