#include <fmt/core.h>

#include <cstddef>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

// Last, since it imports a module.
#include "params.hpp"

import nninf.text;

namespace nninf::json {
namespace {

// NOLINTNEXTLINE(misc-no-recursion): `parse` limits the depth
void flatten(const Json& value, std::string_view field, std::vector<double>& numbers) {
  if (!value.is_array()) {
    numbers.push_back(number(value, field));
    return;
  }
  for (const Json& element : value) flatten(element, field, numbers);
}

Value read_value(const Json& value, std::string_view field, std::string_view name) {
  if (value.is_number()) return value.get<double>();
  if (value.is_string()) return value.get<std::string>();
  const std::string where = fmt::format("{}: {}", field, in_quotes(name));
  if (!value.is_array()) refuse(value, where, "a finite number, a label or a list of numbers");
  std::vector<double> numbers;
  flatten(value, where, numbers);
  return numbers;
}

Json from_value(const Value& value, bool discrete) {
  if (const auto* number = std::get_if<double>(&value))
    return discrete ? from_number(*number) : Json(*number);
  if (const auto* label = std::get_if<std::string>(&value)) return *label;
  return std::get<std::vector<double>>(value);
}

}  // namespace

Json from_params(const Params& params, const std::vector<Parameter>& parameters) {
  Json::object_t object;
  object.reserve(params.entries().size());
  for (const auto& [name, value] : params.entries()) {
    const std::size_t i = object.size();
    const bool discrete =
        i < parameters.size() && parameters[i].name == name && parameters[i].type != Parameter::Type::real;
    object.emplace_back(name, from_value(value, discrete));
  }
  return object;
}

void add_outcomes(Json& object, const OutcomeValues& values, const OutcomeValues& standard_errors,
                  const std::vector<std::string>& failed) {
  object["values"] = Json::object();
  for (const auto& [name, value] : values.entries()) object["values"][name] = value;
  for (const auto& [name, error] : standard_errors.entries()) object["stderrs"][name] = error;
  if (!failed.empty()) object["failed_outcomes"] = failed;
}

Params params(const Json& value, std::string_view field) {
  if (!value.is_object()) refuse(value, field, "an object of values by name");
  std::vector<Params::Entry> entries;
  entries.reserve(value.size());
  for (const auto& [name, member] : value.get_ref<const Json::object_t&>()) {
    entries.emplace_back(name, read_value(member, field, name));
  }
  return Params(std::move(entries));
}

}  // namespace nninf::json
