/// Checks values that come from outside against the space.
module;

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>
#include <string>
#include <string_view>
#include <unordered_map>
#include <utility>
#include <variant>
#include <vector>

module nninf.space;

import nninf.error;
import nninf.text;
import :axis;
import :layout;
import :rules;

namespace nninf {
namespace {

using Warnings = std::vector<std::string>;

/// How far outside its range a number may lie, as a share of the range. Beyond it, a slip is more likely.
constexpr double allowance = 0.5;

[[noreturn]] void refuse(const Parameter& parameter, const Value& value, std::string_view rule) {
  throw Error(fmt::format("{} is {}, but must be {}", in_quotes(parameter.name), describe(value), rule));
}

void check_choice(const Parameter& parameter, const Value& value) {
  constexpr std::size_t most_shown = 8;
  if (std::find(parameter.values.begin(), parameter.values.end(), value) != parameter.values.end()) return;
  std::string rule;
  for (std::size_t i = 0; i < std::min(parameter.values.size(), most_shown); ++i) {
    rule += (i == 0 ? "one of " : ", ") + describe(parameter.values[i]);
  }
  refuse(parameter, value, parameter.values.size() > most_shown ? rule + ", …" : rule);
}

void check_number(const Parameter& parameter, const Axis& axis, double number, Warnings& warnings) {
  number = axis.tidied(number);
  const double high = parameter.values.empty() ? parameter.high : axis.high();
  const auto warn = [&](std::string_view what) {
    warnings.push_back(fmt::format("{} is {}, {}; it still counts", in_quotes(parameter.name), number, what));
  };
  if (!(number >= axis.low() && number <= high)) {
    const std::string range = fmt::format("{} to {}", axis.low(), high);
    if (!(std::abs(axis.coordinate_of(number) - 0.5) <= 0.5 + allowance)) {
      refuse(parameter, number, "in or near the range " + range);
    }
    warn("outside the range " + range);
  } else if (axis.discrete() && number != axis.value_at(std::round(axis.level_of(number)))) {
    warn("which is not one of its allowed values");
  }
}

void check_value(const Parameter& parameter, const Axis& axis, const Value& value, Warnings& warnings) {
  if (parameter.type == Parameter::Type::choice) {
    check_choice(parameter, value);
  } else if (parameter.type == Parameter::Type::array) {
    const auto* numbers = std::get_if<std::vector<double>>(&value);
    if (numbers == nullptr || numbers->size() != width_of(parameter)) {
      refuse(parameter, value, fmt::format("an array of {} numbers", width_of(parameter)));
    }
    Warnings of_elements;
    for (const double number : *numbers) check_number(parameter, axis, number, of_elements);
    if (!of_elements.empty()) warnings.push_back("an element of " + of_elements.front());
  } else {
    if (!std::holds_alternative<double>(value)) refuse(parameter, value, "a number");
    check_number(parameter, axis, std::get<double>(value), warnings);
  }
}

bool breaks(const Constraint& constraint, double sum, double tolerance) {
  return (constraint.relation != Constraint::Relation::at_least && sum > constraint.value + tolerance) ||
         (constraint.relation != Constraint::Relation::at_most && sum < constraint.value - tolerance);
}

}  // namespace

Params Encoding::checked(const Params& params, std::vector<std::string>& warnings) const {
  const std::vector<Parameter>& parameters = space().parameters();
  std::vector<const Value*> values(parameters.size());
  for (const auto& [name, value] : params.entries()) {
    const auto position = layout_->positions.find(name);
    if (position == layout_->positions.end()) throw Error("the space has no parameter " + in_quotes(name));
    if (std::exchange(values[position->second], &value) != nullptr) {
      throw Error(fmt::format("parameter {} is given twice", in_quotes(name)));
    }
  }

  Warnings found;
  std::vector<Params::Entry> entries;
  entries.reserve(parameters.size());
  for (std::size_t p = 0; p < parameters.size(); ++p) {
    if (values[p] == nullptr)
      throw Error(fmt::format("parameter {} is missing", in_quotes(parameters[p].name)));
    check_value(parameters[p], layout_->axes[p], *values[p], found);
    entries.emplace_back(parameters[p].name, *values[p]);
  }
  for (std::size_t k = 0; k < space().constraints().size(); ++k) {
    const Constraint& constraint = space().constraints()[k];
    double sum = 0;
    double tolerance = 0;
    for (const auto& [name, coefficient] : constraint.terms) {
      const std::size_t p = layout_->positions.at(name);
      const double number = std::get<double>(*values[p]);
      sum += coefficient * number;
      tolerance +=
          std::abs(coefficient) * ((1e-9 * std::abs(number)) + (1e-14 * layout_->axes[p].slope(number)));
    }
    if (!breaks(constraint, sum, tolerance)) continue;
    found.push_back(fmt::format("constraint {} sums to {:.10g}, which is not {} {}; it still counts", k + 1,
                                sum, symbol_of(constraint.relation), constraint.value));
  }
  warnings.insert(warnings.end(), found.begin(), found.end());
  return Params(std::move(entries));
}

}  // namespace nninf
