module;

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <initializer_list>
#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <utility>
#include <variant>
#include <vector>

module nninf.table;

import nninf.error;
import nninf.space;
import nninf.text;
import :cells;
import :numbers;
import :records;

namespace nninf {
namespace {

bool is_one_of(std::string_view word, std::initializer_list<std::string_view> words) {
  return std::find(words.begin(), words.end(), word) != words.end();
}

bool means_missing(std::string_view word) {
  return is_one_of(word, {"na", "n/a", "#n/a", "<na>", "null", "\\n", "none", "-", "--", "?", "tbd"});
}

bool means_failed(std::string_view word) {
  const auto number = parse_number(word);
  return (number && !std::isfinite(*number)) ||
         is_one_of(word, {"failed", "fail", "error", "#div/0!", "#num!", "#value!"});
}

template <class Key>
void note(std::unordered_map<Key, std::optional<std::size_t>>& positions, Key key, std::size_t position) {
  const auto [entry, is_new] = positions.emplace(std::move(key), position);
  if (!is_new) entry->second.reset();
}

}  // namespace

ColumnReader::ColumnReader(std::string name, DecimalMarks marks, char delimiter, std::vector<Value> choices)
    : name_(std::move(name)),
      marks_(marks),
      usual_mark_(delimiter == ';' ? ',' : '.'),
      choices_(std::move(choices)) {
  for (std::size_t i = 0; i < choices_.size(); ++i) {
    const auto* label = std::get_if<std::string>(&choices_[i]);
    const std::string text = label != nullptr ? *label : number_text(std::get<double>(choices_[i]));
    by_label_.emplace(text, i);
    note(by_folded_label_, folded(text), i);
    // A spreadsheet rewrites the label "010" as 10.
    if (const auto number = parse_number(text)) note(by_number_, *number, i);
  }
}

std::optional<double> ColumnReader::find_number(std::string_view cell) {
  const Readings readings = readings_of(cell);
  if (!readings.ambiguous()) return readings.with_point ? readings.with_point : readings.with_comma;
  const auto [fraction, thousands] =
      std::minmax({*readings.with_point, *readings.with_comma},
                  [](double a, double b) { return std::abs(a) < std::abs(b); });
  if (!marks_.any() && cell.find(usual_mark_) != std::string_view::npos) return fraction;
  if (marks_.point == marks_.comma) {
    throw Error(
        fmt::format("{} is {}, which could mean {} or {}; write it with another decimal, or with no "
                    "thousands separator",
                    in_quotes(name_), in_quotes(cell), fraction, thousands));
  }
  const auto number = marks_.point ? readings.with_point : readings.with_comma;
  if (number == thousands) warn(cell, number_text(thousands) + ", by the decimal mark of the other numbers");
  return number;
}

double ColumnReader::number(std::string_view cell) {
  cell = trimmed(cell);
  if (cell.ends_with('%')) {
    if (name_.find('%') == std::string::npos) refuse(cell, "a plain number, since 50% could mean 50 or 0.5");
    cell.remove_suffix(1);
  }
  if (const auto found = find_number(cell)) return *found;
  refuse(cell, "a number");
}

Value ColumnReader::choice(std::string_view cell) {
  const std::string text(unguarded(trimmed(cell)));
  for (const std::string& spelling : {std::string(unguarded(cell)), text}) {
    if (const auto found = by_label_.find(spelling); found != by_label_.end()) return choices_[found->second];
  }
  if (const auto found = by_folded_label_.find(folded(text)); found != by_folded_label_.end()) {
    const auto position = found->second;
    if (!position) refuse(cell, "spelled exactly, since it is close to two labels");
    if (const auto* label = std::get_if<std::string>(&choices_[*position])) warn(cell, in_quotes(*label));
    return choices_[*position];
  }
  const auto number = by_number_.empty() ? std::nullopt : find_number(text);
  if (!number) refuse_near_match(text);
  if (!number) return text;
  const auto found = by_number_.find(*number);
  if (found == by_number_.end()) return std::holds_alternative<double>(choices_[0]) ? Value(*number) : text;
  const auto position = found->second;
  if (!position) refuse(cell, "spelled exactly, since two labels are that number");
  return choices_[*position];
}

void ColumnReader::refuse_near_match(std::string_view text) const {
  const auto bare = [](std::string_view label) {
    std::string letters = folded(label);
    std::erase_if(letters, [](char letter) {
      return std::string_view(" -_.,'").find(letter) != std::string_view::npos;
    });
    return letters;
  };
  const std::string given = bare(text);
  if (given.empty()) refuse(text, "one of its labels");
  for (const Value& value : choices_) {
    const auto* label = std::get_if<std::string>(&value);
    if (label != nullptr && bare(*label) == given)
      refuse(text, "one of its labels; did you mean " + in_quotes(*label) + "?");
  }
}

double ColumnReader::flag(std::string_view cell) {
  const std::string word = folded(cell);
  const std::optional<double> number = find_number(word);
  if (number == 1 || is_one_of(word, {"true", "yes", "y", "on", "t"})) return 1;
  if (number == 0 || is_one_of(word, {"false", "no", "n", "off", "f"})) return 0;
  refuse(cell, "true or false");
}

bool ColumnReader::is_blank(std::string_view cell) const {
  const std::string word = folded(cell);
  return (word.empty() || word == "nan" || means_missing(word)) && !by_folded_label_.contains(word);
}

std::optional<double> ColumnReader::result(std::string_view cell) {
  const std::string word = folded(cell);
  if (word.empty() || word == "pending") return std::nullopt;
  if (means_failed(word)) return std::numeric_limits<double>::quiet_NaN();
  if (means_missing(word)) {
    warn(cell, "pending; write \"failed\" for an experiment that gave no result");
    return std::nullopt;
  }
  if (word.ends_with('%')) return number(cell);
  if (const auto found = find_number(cell)) return found;
  refuse(cell, "a number, \"failed\", or empty while the experiment is pending");
}

std::optional<double> ColumnReader::standard_error(std::string_view cell) {
  const std::string word = folded(cell);
  if (word.empty() || means_missing(word) || means_failed(word)) return std::nullopt;
  const double error = number(cell);
  if (error < 0) refuse(cell, "at least 0");
  return error;
}

std::optional<std::string> ColumnReader::take_warning() { return std::exchange(warning_, std::nullopt); }

void ColumnReader::refuse(std::string_view cell, std::string_view rule) const {
  cell = trimmed(cell);
  throw Error(fmt::format("{} is {}, but must be {}", in_quotes(name_),
                          cell.empty() ? "empty" : in_quotes(cell), rule));
}

void ColumnReader::warn(std::string_view cell, std::string_view reading) {
  if (std::exchange(warned_, true)) return;
  warning_ =
      fmt::format("{} in column {} is read as {}", in_quotes(trimmed(cell)), in_quotes(name_), reading);
}

}  // namespace nninf
