module;

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

module nninf.report;

import nninf.space;
import nninf.text;

namespace nninf {
namespace {

constexpr double vast = 1e15;  // from here on, a double lacks some whole numbers

}  // namespace

std::string plain_number(double number) {
  constexpr int most_leading_zeros = 6;  // more are hard to count
  const std::string text = number_text(number);
  const std::size_t at = text.find('e');
  if (at == std::string::npos) return text;
  const int exponent = std::stoi(text.substr(at + 1));
  if (exponent > 0 || -exponent - 1 > most_leading_zeros)
    return fmt::format("{}e{}", text.substr(0, at), exponent);
  std::string digits = text.substr(0, at);
  std::erase_if(digits, [](char letter) { return letter == '.' || letter == '-'; });
  return (number < 0 ? "-0." : "0.") + std::string(-exponent - 1, '0') + digits;
}

std::string plain_number(double number, int digits) {
  const bool whole = std::abs(number) >= std::pow(10, digits - 1) && std::abs(number) < vast;
  return plain_number(whole ? std::round(number)
                            : parse_number(fmt::format("{:.{}g}", number, digits)).value_or(number));
}

double decimal(double count, int exponent) {
  constexpr int exact_powers = 22;  // of ten, in a double
  if (std::abs(exponent) > exact_powers)
    return parse_number(fmt::format("{:.0f}e{}", count, exponent)).value() + 0.0;
  double power = 1;
  for (int i = 0; i < std::abs(exponent); ++i) power *= 10;
  return (exponent < 0 ? count / power : count * power) + 0.0;  // which turns -0 into 0
}

int magnitude_of(double number) {
  constexpr double rounding_error = 1e-12;  // 0.3 - 0.2 falls just short of 0.1
  return static_cast<int>(std::floor(std::log10(std::abs(number)) + rounding_error));
}

std::string brief(const Value& value) {
  if (const auto* label = std::get_if<std::string>(&value)) return *label;
  if (const auto* numbers = std::get_if<std::vector<double>>(&value))
    return counted(numbers->size(), "number");
  return plain_number(std::get<double>(value), 6);
}

std::string in_full(const Value& value) {
  const auto* number = std::get_if<double>(&value);
  return number != nullptr ? plain_number(*number) : brief(value);
}

std::string exact_text(const Value& value) {
  if (const auto* label = std::get_if<std::string>(&value)) return *label;
  if (const auto* number = std::get_if<double>(&value)) return number_text(*number);
  std::string list;
  for (const double number : std::get<std::vector<double>>(value))
    list += (list.empty() ? "" : ",") + number_text(number);
  return list;
}

Value spelled(const Value& value, const Parameter& parameter) {
  const auto* number = std::get_if<double>(&value);
  if (number == nullptr || parameter.type != Parameter::Type::boolean) return value;
  return std::string(*number != 0 ? "true" : "false");
}

std::string conditions_of(const Parameter& parameter, const Space& space) {
  std::string text;
  for (const auto& [name, values] : parameter.when) {
    const Parameter& parent = *std::ranges::find(space.parameters(), name, &Parameter::name);
    std::vector<std::string> words;
    for (const Value& value : values) words.push_back(brief(spelled(value, parent)));
    text += fmt::format("{} {} is {}{}", text.empty() ? "only when" : " and", name,
                        words.size() > 1 ? "one of " : "", first_few(words));
  }
  return text;
}

std::string first_few(const std::vector<std::string>& items) {
  constexpr std::size_t most = 8;
  std::string text;
  for (std::size_t i = 0; i < std::min(items.size(), most); ++i) text += (i > 0 ? ", " : "") + items[i];
  return items.size() > most ? fmt::format("{} and {} more", text, items.size() - most) : text;
}

std::string counted(std::size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string on_one_line(const std::string& text) {
  std::string line;
  for (const unsigned char byte : text) {
    const bool ends_control = line.ends_with('\xC2') && byte < 0xA0;
    if (ends_control) line.pop_back();
    line += ends_control || byte < ' ' || byte == 0x7F ? ' ' : static_cast<char>(byte);
  }
  return line;
}

std::size_t letters_in(std::string_view text) {
  return static_cast<std::size_t>(
      std::count_if(text.begin(), text.end(), [](char byte) { return (byte & 0xC0) != 0x80; }));
}

std::string aligned(const Grid& grid, std::size_t first) {
  std::vector<std::size_t> widths(grid[0].size());
  for (std::size_t r = first; r < grid.size(); ++r) {
    for (std::size_t c = 0; c < widths.size(); ++c) widths[c] = std::max(widths[c], letters_in(grid[r][c]));
  }
  std::string text;
  for (std::size_t r = first; r < grid.size(); ++r) {
    for (std::size_t c = 0; c < widths.size(); ++c)
      text += "  " + on_one_line(grid[r][c]) + std::string(widths[c] - letters_in(grid[r][c]), ' ');
    text.erase(text.find_last_not_of(' ') + 1);
    text += '\n';
  }
  return text;
}

}  // namespace nninf
