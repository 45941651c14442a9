module;

#include <algorithm>
#include <array>
#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

module nninf.table;

import nninf.text;
import :dates;
import :words;

namespace nninf {
namespace {

/// From 1, or 0 for another word.
int month_named(std::string_view word) {
  constexpr std::array<std::string_view, 12> months{"january",   "february", "march",    "april",
                                                    "may",       "june",     "july",     "august",
                                                    "september", "october",  "november", "december"};
  const auto found = std::find_if(months.begin(), months.end(), [&](std::string_view month) {
    return word.size() >= 3 && month.starts_with(word);
  });
  return found == months.end() ? 0 : static_cast<int>(found - months.begin()) + 1;
}

/// A text as its numbers, and what stands around them.
struct Pattern {
  std::string shape;  ///< with "0" for each number, and "M" for a month's name
  std::vector<double> numbers;

  explicit Pattern(std::string_view cell) {
    constexpr std::size_t longest = 40;
    const std::string text = cell.size() <= longest ? folded(cell) : "";
    for (std::size_t at = 0; at < text.size();) {
      const std::size_t digits = std::min(text.find_first_not_of("0123456789", at), text.size()) - at;
      const std::size_t letters =
          std::min(text.find_first_not_of("abcdefghijklmnopqrstuvwxyz", at), text.size()) - at;
      const int month = month_named(text.substr(at, letters));
      if (digits > 0) {
        shape += '0';
        numbers.push_back(parse_number(text.substr(at, digits)).value_or(0));
      } else if (month > 0) {
        shape += 'M';
        numbers.push_back(month);
      } else {
        shape += text.substr(at, std::max<std::size_t>(letters, 1));
      }
      at += std::max({digits, letters, std::size_t{1}});
    }
  }
};

}  // namespace

// Solvents are mixed 1:1 or 1/1/2, and a date or a time has more digits.

bool looks_like_date(std::string_view cell) {
  const Pattern pattern(cell);
  if (is_among(pattern.shape.substr(0, 3), "0-M|0 M|0/M|0.M|M-0|M 0")) return true;
  if (cell.size() < 6 || !is_among(pattern.shape.substr(0, 5), "0-0-0|0/0/0|0.0.0")) return false;
  // Unlike a CAS number or a blend, it has a day and a month.
  const std::size_t first = pattern.numbers[0] >= 1900 && pattern.numbers[0] < 2200 ? 1 : 0;
  const auto [less, more] = std::minmax(pattern.numbers[first], pattern.numbers[first + 1]);
  return less >= 1 && less <= 12 && more <= 31;
}

bool looks_like_time(std::string_view cell) {
  const std::string shape = Pattern(cell).shape;
  return is_among(shape, "0:0 am|0:0 pm|0:0:0 am|0:0:0 pm") || (shape == "0:0:0" && cell.size() >= 7) ||
         (shape == "0:0" && (cell.starts_with('0') ? cell.size() == 5 : cell.find(":0") + 3 == cell.size()));
}

bool may_have_become(std::string_view label, std::string_view cell) {
  const Pattern typed(label);
  const Pattern shown(cell);
  if (is_among(typed.shape, "0:0|0:0:0") && looks_like_time(cell) && !looks_like_time(label)) {
    const auto in_full = [](Pattern time) {
      time.numbers.resize(3);
      if (time.shape.ends_with("pm") && time.numbers[0] < 12) time.numbers[0] += 12;
      return time.numbers;
    };
    return in_full(typed) == in_full(shown);
  }
  if (!is_among(typed.shape, "0/0|0-0|0/0/0|0-0-0") || !looks_like_date(cell) || looks_like_date(label))
    return false;
  // Countries differ in the order of day, month and year, and the year or the day may have been added.
  std::vector<double> rest = shown.numbers;
  return std::all_of(typed.numbers.begin(), typed.numbers.end(), [&](double number) {
    const auto found = std::find_if(rest.begin(), rest.end(), [&](double each) {
      return each == number || each == number + 1900 || each == number + 2000;
    });
    if (found == rest.end()) return false;
    rest.erase(found);
    return true;
  });
}

std::string_view time_or_date(std::string_view cell) { return looks_like_time(cell) ? "a time" : "a date"; }

}  // namespace nninf
