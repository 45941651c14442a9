module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

module nninf.table;

import nninf.text;
import :numbers;

namespace nninf {
namespace {

/// Whether `whole` is 1 to 3 digits, not led by 0, followed by groups of a separator and 3 digits.
bool in_thousands(std::string_view whole, char separator) {
  if (whole.size() % 4 == 0 || whole.starts_with('0')) return false;
  for (std::size_t i = 0; i < whole.size(); ++i) {
    const bool is_digit = whole[i] >= '0' && whole[i] <= '9';
    if ((whole.size() - i) % 4 == 0 ? whole[i] != separator : !is_digit) return false;
  }
  return true;
}

std::optional<double> read_with(std::string text, char mark, char other) {
  const std::size_t begin = std::min(text.find_first_not_of("+-"), text.size());
  const std::string_view whole = std::string_view(text).substr(begin, text.find(mark, begin) - begin);
  for (const char separator : {other, ' ', '\''}) {
    if (whole.find(separator) == std::string_view::npos) continue;
    if (!in_thousands(whole, separator) || text.find(separator, begin + whole.size()) != std::string::npos) {
      return std::nullopt;
    }
    std::erase(text, separator);
    break;
  }
  if (text.find(other) != std::string::npos) return std::nullopt;
  std::replace(text.begin(), text.end(), mark, '.');
  const auto number = parse_number(text);
  return number && std::isfinite(*number) ? number : std::nullopt;
}

}  // namespace

Readings readings_of(std::string_view cell) {
  const bool is_plain = cell.find_first_not_of("0123456789.,-") == std::string_view::npos;
  std::string text = is_plain ? std::string(cell) : folded(cell);
  // The two ways to make a spreadsheet keep a number as text.
  if (text.size() > 3 && text.starts_with("=\"") && text.ends_with('"'))
    text = text.substr(2, text.size() - 3);
  if (text.starts_with('\'')) text.erase(0, 1);
  return {.with_point = read_with(text, '.', ','), .with_comma = read_with(text, ',', '.')};
}

void DecimalMarks::learn(std::string_view cell) {
  const auto may_teach = [&](bool known, char mark) {
    return !known && cell.find(mark) != std::string_view::npos;
  };
  if (!may_teach(point, '.') && !may_teach(comma, ',')) return;
  const Readings readings = readings_of(cell);
  point = point || (readings.with_point && !readings.with_comma);
  comma = comma || (readings.with_comma && !readings.with_point);
}

}  // namespace nninf
