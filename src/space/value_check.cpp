module;

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

module nninf.space;

import nninf.error;
import nninf.text;
import :axis;
import :rules;
import :value_check;

namespace nninf {
namespace {

/// How far outside its range a number may lie, as a share of the range. Beyond it, a slip is more likely.
constexpr double allowance = 0.5;

[[noreturn]] void refuse(const Parameter& parameter, const Value& value, std::string_view rule,
                         codes::Code code = codes::invalid_value) {
  throw refusal(code, parameter.name,
                fmt::format("{} is {}, but must be {}", in_quotes(parameter.name), describe(value), rule));
}

std::string one_of_its_labels(const Parameter& parameter) {
  constexpr std::size_t most_shown = 8;
  std::string rule;
  for (std::size_t i = 0; i < std::min(parameter.values.size(), most_shown); ++i) {
    rule += (i == 0 ? "one of " : ", ") + describe(parameter.values[i]);
  }
  return parameter.values.size() > most_shown ? rule + ", …" : rule;
}

/// A remark if a power of ten, or kelvin for degrees, would put a far number within its range.
std::string slip_of_units(const Axis& axis, double number) {
  constexpr double freezing_point = 273.15;
  for (const double other : {number / 10, number * 10, number / 100, number * 100, number / 1000,
                             number * 1000, number - freezing_point, number + freezing_point}) {
    if (other >= axis.low() && other <= axis.high())
      return fmt::format(" (a slip of units for {:.6g}?)", other);
  }
  return "";
}

bool is_storable(const Value& label) {
  if (const auto* number = std::get_if<double>(&label)) return std::isfinite(*number);
  const auto* text = std::get_if<std::string>(&label);
  return text != nullptr && is_utf8(*text) && text->find('\0') == std::string::npos;
}

}  // namespace

void ValueCheck::label(const Value& value, Strays& strays) const {
  if (axis.position_of(value, parameter) < parameter.values.size()) return;
  const bool known = known_labels != nullptr &&
                     std::find(known_labels->begin(), known_labels->end(), value) != known_labels->end();
  if (parameter.role == Parameter::Role::block) {
    if (!is_storable(value)) refuse(parameter, value, "a label or a finite number");
    return;
  }
  if (!known && !(any_value && is_storable(value)))
    refuse(parameter, value, one_of_its_labels(parameter), codes::unknown_label);
  strays.push_back({Fit::outside, diagnostic_of(codes::unknown_label, parameter.name,
                                                fmt::format("{} is {}, not {}", in_quotes(parameter.name),
                                                            describe(value), one_of_its_labels(parameter)))});
}

void ValueCheck::number(double value, Strays& strays) const {
  if (parameter.role == Parameter::Role::block) {
    if (!(std::abs(value) <= max_magnitude)) refuse(parameter, value, "finite, and at most 1e100 in size");
    return;
  }
  if (parameter.role == Parameter::Role::fidelity && parameter.costs.empty() && !(value > 0))
    refuse(parameter, value, "above 0, since it is a cost", codes::out_of_range);
  value = axis.tidied(value);
  const double high = parameter.values.empty() ? parameter.high : axis.high();
  const auto stray = [&](Fit fit, codes::Code code, std::string_view what) {
    strays.push_back(
        {fit, diagnostic_of(code, parameter.name,
                            fmt::format("{} is {}, {}", in_quotes(parameter.name), value, what))});
  };
  if (!(value >= axis.low() && value <= high)) {
    const std::string range = fmt::format("the range {} to {}", axis.low(), high);
    const double beyond = std::abs(axis.coordinate_of(value) - 0.5) - 0.5;
    const bool known = value >= known_range.low && value <= known_range.high;
    const bool far = !(beyond <= allowance);
    if (far && !known && !(any_value && std::abs(value) <= max_magnitude))
      refuse(parameter, value, "in or near " + range, codes::out_of_range);
    const std::string slip = far ? slip_of_units(axis, value) : "";
    stray(beyond <= closeness ? Fit::close : Fit::outside,
          slip.empty() ? codes::out_of_range : codes::slip_of_units, "outside " + range + slip);
  } else if (axis.discrete() && value != axis.value_at(std::round(axis.level_of(value)))) {
    stray(Fit::close, codes::off_step, "which is not one of its allowed values");
  }
}

void ValueCheck::operator()(const Value& value, Strays& strays) const {
  if (parameter.type == Parameter::Type::choice) {
    label(value, strays);
  } else if (parameter.type == Parameter::Type::boolean) {
    if (!is_allowed(parameter, value)) refuse(parameter, value, "true or false");
  } else if (parameter.type == Parameter::Type::array) {
    const auto* numbers = std::get_if<std::vector<double>>(&value);
    if (numbers == nullptr || numbers->size() != width_of(parameter)) {
      refuse(parameter, value, fmt::format("an array of {} numbers", width_of(parameter)));
    }
    Strays of_elements;
    for (const double element : *numbers) number(element, of_elements);
    const auto worst = std::max_element(of_elements.begin(), of_elements.end(),
                                        [](const Stray& a, const Stray& b) { return a.fit < b.fit; });
    if (worst == of_elements.end()) return;
    strays.push_back({worst->fit, diagnostic_of(worst->what.code, parameter.name,
                                                "an element of " + worst->what.message)});
  } else {
    if (!std::holds_alternative<double>(value)) refuse(parameter, value, "a number");
    number(std::get<double>(value), strays);
  }
}

}  // namespace nninf
