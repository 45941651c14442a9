/// JSON from outside the library: parsed within limits, and read with errors that name the field.
/// Include it in the global module fragment. Every function throws `Error` on bad input.
#pragma once

#include <cassert>
#include <cstddef>
#include <initializer_list>
#include <limits>
#include <string>
#include <string_view>

// The library asserts that strtod reads the whole of a number, which is false under some locales. `parse`
// does not use that reading, so that one assertion is dropped.
#define JSON_ASSERT(condition) assert((condition) || std::string_view(#condition).starts_with("endptr =="))
#include <nlohmann/json.hpp>

namespace nninf::json {

using Json = nlohmann::ordered_json;

inline constexpr std::size_t max_depth = 32;

/// Reads UTF-8 in linear time, whatever the locale. Refuses a repeated key and nesting past `max_depth`.
/// Messages begin with `what`. A value takes many times its text in memory, so it stops after `most_values`,
/// among which the numbers of a table of descriptors do not count.
Json parse(std::string_view text, std::string_view what,
           std::size_t most_values = std::numeric_limits<std::size_t>::max());
/// On one line. Numbers read back exactly.
std::string dump(const Json& value);
/// A whole number is written without ".0".
Json from_number(double number);

/// Throws "`field` is `value`, but must be `rule`".
[[noreturn]] void refuse(const Json& value, std::string_view field, std::string_view rule);

/// `value`, if it is an object with no key but the `known` ones.
const Json& object(const Json& value, std::string_view field, std::initializer_list<std::string_view> known);
/// The member `key`, which `object` must have.
const Json& member(const Json& object, std::string_view field, std::string_view key);
const Json& list(const Json& value, std::string_view field);
const std::string& text(const Json& value, std::string_view field);
double number(const Json& value, std::string_view field);
/// A whole number from 0 to 2³² − 1.
std::size_t count(const Json& value, std::string_view field);
bool flag(const Json& value, std::string_view field);

}  // namespace nninf::json
