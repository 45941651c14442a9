#include <fmt/format.h>

#include <algorithm>
#include <cstddef>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

#include "values.hpp"

// Last, since it imports a module.
#include "params.hpp"

import nninf.error;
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
  if (value.is_boolean()) return dump(value);
  std::vector<double> numbers;
  try {
    if (!value.is_array()) refuse(value, in_quotes(name), "a finite number, a label or a list of numbers");
    flatten(value, in_quotes(name), numbers);
  } catch (const Error& error) {
    throw within(fmt::format("{}: ", field), path_in(field), within("", name, error));
  }
  return numbers;
}

}  // namespace

Json from_params(const Params& params, const std::vector<Parameter>& parameters) {
  Json::object_t object;
  object.reserve(params.entries().size());
  auto next = parameters.begin();
  for (const Params::Entry& entry : params.entries()) {
    const auto named = [&](const Parameter& parameter) { return parameter.name == entry.name; };
    const auto found = std::find_if(next, parameters.end(), named);
    if (found != parameters.end()) next = found + 1;
    object.emplace_back(
        entry.name,
        found != parameters.end()
            ? from_value(entry.value, *found)
            : from_listed(entry.value, parameters.empty() && std::holds_alternative<double>(entry.value)));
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
    if (!member.is_null()) entries.emplace_back(name, read_value(member, field, name));
  }
  return Params(std::move(entries));
}

}  // namespace nninf::json
