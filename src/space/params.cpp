module;

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

module nninf.space;

import nninf.error;
import nninf.text;

namespace nninf {
namespace {

template <class Kind>
const Kind& held(const Params& params, std::string_view name, std::string_view kind) {
  if (const auto* value = std::get_if<Kind>(&params.at(name))) return *value;
  throw refusal(codes::invalid_value, name, fmt::format("parameter {} is not {}", in_quotes(name), kind));
}

}  // namespace

// Defaulted here, so that an importer can compare without including <variant>.
bool Params::Entry::operator==(const Entry&) const = default;
bool Params::operator==(const Params&) const = default;

bool Params::contains(std::string_view name) const {
  return std::any_of(entries_.begin(), entries_.end(),
                     [&](const Entry& entry) { return entry.name == name; });
}

const Value& Params::at(std::string_view name) const {
  for (const Entry& entry : entries_) {
    if (entry.name == name) return entry.value;
  }
  throw refusal(codes::unknown_name, name, fmt::format("there is no parameter {}", in_quotes(name)));
}

double Params::number(std::string_view name) const { return held<double>(*this, name, "a number"); }

std::int64_t Params::integer(std::string_view name) const {
  constexpr double largest = 9e15;  // a double holds every whole number up to here
  const double value = number(name);
  if (value == std::trunc(value) && std::abs(value) <= largest) return static_cast<std::int64_t>(value);
  throw refusal(codes::invalid_value, name,
                fmt::format("parameter {} is {}, but must be a whole number", in_quotes(name), value));
}

const std::string& Params::label(std::string_view name) const {
  return held<std::string>(*this, name, "a label");
}

const std::vector<double>& Params::array(std::string_view name) const {
  return held<std::vector<double>>(*this, name, "an array");
}

}  // namespace nninf
