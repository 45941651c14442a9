module;

#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstddef>
#include <map>
#include <string>
#include <string_view>
#include <vector>

module nninf.workbook;

import nninf.text;
import :formats;
import :xml;

namespace nninf {
namespace {

using Kind = NumberFormats::Kind;

/// The formats that ECMA-376 numbers, and that a workbook therefore does not spell out.
Kind built_in_kind(double id) {
  const auto is_within = [&](int first, int last) { return id >= first && id <= last; };
  if (is_within(9, 10)) return Kind::percent;
  if (is_within(18, 21) || is_within(45, 47)) return Kind::time;
  return is_within(14, 22) || is_within(27, 36) || is_within(50, 58) ? Kind::date : Kind::plain;
}

/// A code such as `0.0%` or `yyyy-mm-dd`. What is quoted or escaped is only shown, and so `0"%"` is plain.
Kind kind_of_code(std::string_view code) {
  std::string letters;
  for (std::size_t at = 0; at < code.size(); ++at) {
    if (code[at] == '"' || code[at] == '[') {
      const std::size_t end = std::min(code.find(code[at] == '"' ? '"' : ']', at + 1), code.size());
      const std::string inside = folded(code.substr(at + 1, end - at - 1));
      if (code[at] == '[' && inside.find_first_not_of("hms") == std::string::npos) letters += 'h';
      at = end;
    } else if (code[at] == '\\' || code[at] == '_' || code[at] == '*') {
      ++at;
    } else {
      letters += code[at];
    }
  }
  letters = folded(letters);
  if (letters.find('%') != std::string::npos) return Kind::percent;
  if (letters.find("general") != std::string::npos) return Kind::plain;
  if (letters.find_first_of("dy") != std::string::npos) return Kind::date;
  if (letters.find_first_of("hs") != std::string::npos) return Kind::time;
  return letters.find("mm") != std::string::npos ? Kind::date : Kind::plain;
}

/// Without the last digits of a formula's rounding: 0.3, not 0.30000000000000004.
std::string decimal_text(double number) {
  const auto to_digits = [&](int digits) {
    return parse_number(fmt::format("{:.{}g}", number, digits)).value_or(number);
  };
  std::string text = number_text(to_digits(15) == to_digits(12) ? to_digits(15) : number);
  // Among numbers typed as text with a decimal comma, 1.234 would be taken for a thousand.
  const bool looks_grouped = text.size() >= 5 && text[text.size() - 4] == '.' && std::abs(number) >= 1 &&
                             text.find('e') == std::string::npos;
  return looks_grouped ? text + '0' : text;
}

std::string clock_text(long long seconds) {
  return fmt::format("{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
}

}  // namespace

NumberFormats::NumberFormats(Element styles, bool from_1904) : from_1904_(from_1904) {
  std::map<std::string, Kind> spelled_out;
  for (const Element format : styles.child("numFmts").children("numFmt"))
    spelled_out[format.attribute("numFmtId")] = kind_of_code(format.attribute("formatCode"));
  for (const Element style : styles.child("cellXfs").children("xf")) {
    const std::string id = style.attribute("numFmtId");
    kinds_.push_back(spelled_out.contains(id) ? spelled_out[id]
                                              : built_in_kind(parse_number(id).value_or(0)));
  }
}

std::string NumberFormats::typed(double number, std::size_t style) const {
  constexpr double last_day = 2'958'465;  // 9999-12-31
  constexpr long long seconds_a_day = 86'400;
  const Kind kind = style < kinds_.size() ? kinds_[style] : Kind::plain;
  if (kind == Kind::percent) return decimal_text(100 * number) + '%';
  if (kind == Kind::plain || !(number >= 0 && number <= last_day)) return decimal_text(number);
  const long long seconds = std::llround(number * seconds_a_day);
  if (kind == Kind::time) return clock_text(seconds);

  using namespace std::chrono;
  const auto day = static_cast<int>(seconds / seconds_a_day);
  // Day 60 is 29 February 1900, which spreadsheets count though it never was.
  const sys_days start = from_1904_ ? year(1904) / 1 / 1 : year(1899) / 12 / (day < 60 ? 31 : 30);
  const year_month_day date = start + days(day);
  return fmt::format("{:04}-{:02}-{:02}{}", static_cast<int>(date.year()),
                     static_cast<unsigned>(date.month()), static_cast<unsigned>(date.day()),
                     seconds % seconds_a_day == 0 ? "" : ' ' + clock_text(seconds % seconds_a_day));
}

}  // namespace nninf
