#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <limits>
#include <string>
#include <string_view>

#include "json.hpp"

import nninf.error;
import nninf.text;

namespace nninf::json {
namespace {

std::string shown(const Json& value) {
  if (value.is_string()) return in_quotes(value.get_ref<const std::string&>());
  if (value.is_array()) return "a list";
  return value.is_object() ? "an object" : dump(value);
}

std::string path_to(std::string_view field, std::string_view key) {
  const std::string path = path_in(field);
  return (path.empty() ? "" : path + '.') + std::string(key);
}

}  // namespace

std::string dump(const Json& value) { return value.dump(-1, ' ', false, Json::error_handler_t::replace); }

Json from_number(double number) {
  if (std::abs(number) <= 1e15 && number == std::trunc(number)) return static_cast<std::int64_t>(number);
  return number;
}

void refuse(const Json& value, std::string_view field, std::string_view rule) {
  throw refusal(codes::invalid_value, path_in(field),
                fmt::format("{} is {}, but must be {}", field, shown(value), rule));
}

const Json& object(const Json& value, std::string_view field, std::initializer_list<std::string_view> known) {
  if (!value.is_object()) refuse(value, field, "an object");
  for (const auto& [key, ignored] : value.get_ref<const Json::object_t&>()) {
    if (std::find(known.begin(), known.end(), key) != known.end()) continue;
    std::string names;
    for (const std::string_view name : known) names += (names.empty() ? "" : ", ") + in_quotes(name);
    throw refusal(codes::unknown_name, path_to(field, key),
                  fmt::format("{} has the unknown key {}; its keys are {}", field, in_quotes(key), names));
  }
  return value;
}

const Json& member(const Json& object, std::string_view field, std::string_view key) {
  if (!object.is_object()) refuse(object, field, "an object");
  const auto found = object.find(std::string(key));
  if (found == object.end())
    throw refusal(codes::missing, path_to(field, key),
                  fmt::format("{} lacks the key {}", field, in_quotes(key)));
  return *found;
}

const Json& list(const Json& value, std::string_view field) {
  if (!value.is_array()) refuse(value, field, "a list");
  return value;
}

const std::string& text(const Json& value, std::string_view field) {
  if (!value.is_string()) refuse(value, field, "text in quotes");
  return value.get_ref<const std::string&>();
}

double number(const Json& value, std::string_view field) {
  if (!value.is_number()) refuse(value, field, value.is_string() ? "a number, without quotes" : "a number");
  return value.get<double>();
}

std::size_t count(const Json& value, std::string_view field) {
  constexpr auto most = std::numeric_limits<std::uint32_t>::max();
  const double whole = number(value, field);
  if (whole < 0 || whole > most || whole != std::trunc(whole)) {
    refuse(value, field, fmt::format("a whole number from 0 to {}", most));
  }
  return static_cast<std::size_t>(whole);
}

bool flag(const Json& value, std::string_view field) {
  if (!value.is_boolean()) refuse(value, field, "true or false");
  return value.get<bool>();
}

}  // namespace nninf::json
