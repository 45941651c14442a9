/// A parameter's value as JSON, spelled as it was declared. These are templates so that the header needs no
/// import, and `nninf.space` itself can use it.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <variant>
#include <vector>

#include "json.hpp"

namespace nninf::json {

/// A whole number has no ".0", and a label has its quotes, unless it is a `literal`.
template <class Value>
Json from_listed(const Value& value, bool literal) {
  if (const auto* number = std::get_if<double>(&value)) return literal ? Json(*number) : from_number(*number);
  const auto* label = std::get_if<std::string>(&value);
  if (label == nullptr) return std::get<std::vector<double>>(value);
  return literal && (*label == "true" || *label == "false") ? Json(*label == "true") : Json(*label);
}

template <class Value, class Parameter>
Json from_value(const Value& value, const Parameter& parameter) {
  const auto* number = std::get_if<double>(&value);
  if (number != nullptr && parameter.type == Parameter::Type::boolean) return *number != 0;
  if (parameter.literals.empty())
    return from_listed(value, number != nullptr && parameter.type == Parameter::Type::real);
  const auto found = std::find(parameter.values.begin(), parameter.values.end(), value);
  return from_listed(value,
                     parameter.literals.contains(static_cast<std::size_t>(found - parameter.values.begin())));
}

}  // namespace nninf::json
