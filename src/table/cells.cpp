module;

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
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
import :dates;
import :notes;
import :numbers;
import :records;
import :units;
import :words;

namespace nninf {
namespace {

template <class Key>
void note_position(std::unordered_map<Key, std::optional<std::size_t>>& positions, Key key,
                   std::size_t position) {
  const auto [entry, is_new] = positions.emplace(std::move(key), position);
  if (!is_new) entry->second.reset();
}

/// Without the last digits of a conversion's rounding.
double to_15_digits(double number) { return parse_number(fmt::format("{:.15g}", number)).value_or(number); }

char usual_mark(char delimiter) { return delimiter == ';' ? ',' : '.'; }

/// "D3".
std::string cell_name(std::size_t column, std::size_t line) {
  std::string letters;
  for (std::size_t rest = column + 1; rest > 0; rest = (rest - 1) / 26)
    letters.insert(0, 1, static_cast<char>('A' + ((rest - 1) % 26)));
  return letters + std::to_string(line);
}

}  // namespace

void ColumnSurvey::learn(std::string_view cell) {
  cell = trimmed(cell);
  if (cell.empty()) return;
  last = cell;
  if (has_bare_above_one && cell.find_first_not_of("0123456789.,-") == std::string_view::npos)
    return marks.learn(cell);
  const std::optional<Quantity> quantity = quantity_of(cell);
  if (!quantity) return;
  marks.learn(quantity->digits);
  const Readings readings = readings_of(quantity->digits);
  const double size = std::abs(readings.with_point.value_or(readings.with_comma.value_or(0)));
  if (quantity->unit == "%") largest_percentage = std::max(largest_percentage, size);
  if (quantity->unit.empty() && size > 0 && !quantity->is_bound)
    (size > 1 ? has_bare_above_one : has_bare_fraction) = true;
}

ColumnReader::ColumnReader(ColumnStyle style, Notes& problems, Notes& warnings)
    : style_(std::move(style)), problems_(&problems), warnings_(&warnings) {
  for (std::size_t i = 0; i < style_.choices.size(); ++i) {
    const auto* label = std::get_if<std::string>(&style_.choices[i]);
    const std::string text = label != nullptr ? *label : number_text(std::get<double>(style_.choices[i]));
    by_label_.emplace(text, i);
    note_position(by_folded_label_, folded(text), i);
    if (label != nullptr) by_bare_label_.emplace(bare_label(text), text);
    // A spreadsheet rewrites the label "010" as 10.
    if (const auto number = parse_number(text)) note_position(by_number_, *number, i);
  }
}

std::optional<double> ColumnReader::plain_number(Cell cell, std::string_view digits) {
  const Readings readings = readings_of(digits);
  if (!readings.ambiguous()) return readings.with_point ? readings.with_point : readings.with_comma;
  const auto [fraction, thousands] =
      std::minmax({*readings.with_point, *readings.with_comma},
                  [](double a, double b) { return std::abs(a) < std::abs(b); });
  const DecimalMarks marks = style_.survey.marks;
  if (!marks.any() && digits.find(usual_mark(style_.delimiter)) != std::string_view::npos) return fraction;
  if (marks.point == marks.comma) {
    problems_->add(
        {codes::invalid_cell, cell.line, style_.name}, style_.name + " has two readings",
        fmt::format("{} is {}, which could mean {} or {}; write it with another decimal, or with no "
                    "thousands separator",
                    in_quotes(style_.name), in_quotes(trimmed(cell.text)), fraction, thousands));
    return fraction;
  }
  const auto number = marks.point ? readings.with_point : readings.with_comma;
  if (number == thousands)
    warn(cell, "thousands", number_text(thousands), ", by the decimal mark of the other numbers");
  return number;
}

bool ColumnReader::wants_fractions() const {
  return style_.unit.empty() && style_.high <= 1 && style_.survey.largest_percentage > style_.high;
}

std::optional<double> ColumnReader::in_column_unit(Cell cell, double number, std::string_view unit) {
  const ColumnSurvey& survey = style_.survey;
  const bool may_mix_scales =
      survey.largest_percentage >= 0 && survey.has_bare_fraction && !survey.has_bare_above_one;
  if (unit.empty()) {
    if (may_mix_scales && number != 0 && !style_.unit.empty())
      warn(cell, "fraction", fmt::format("{}%, not {}%", number, to_15_digits(100 * number)));
    return number;
  }
  if (unit == "%" && wants_fractions()) {
    warn(cell, "unit", number_text(to_15_digits(number / 100)), ", to fit the space");
    return to_15_digits(number / 100);
  }
  if (!style_.unit.empty()) {
    const std::optional<double> ratio = unit_ratio(unit, style_.unit);
    if (!ratio) return refuse(cell, "in " + style_.unit + ", as the header says");
    if (*ratio == 1) return number;
    warn(cell, "unit", fmt::format("{} {}", to_15_digits(number * *ratio), style_.unit));
    return to_15_digits(number * *ratio);
  }
  if (unit == "%" && may_mix_scales)
    return refuse(cell, "a plain number like the others, since 50% could mean 50 or 0.5");
  if (first_unit_.empty()) first_unit_ = unit;
  if (unit_ratio(unit, first_unit_) != 1)
    return refuse(cell, "in " + first_unit_ + " like those above, unless the header states a unit");
  warn(cell, "unit", number_text(number), ", without its unit");
  return number;
}

std::optional<double> ColumnReader::measured(Cell cell, std::string_view rule, bool may_be_bound) {
  const std::optional<Quantity> quantity = quantity_of(cell.text, split_unit(style_.name).unit);
  if (!quantity || (quantity->is_bound && !may_be_bound)) return refuse(cell, rule);
  has_value_above_ = true;
  const bool repeats_header = !quantity->unit.empty() && quantity->unit == split_unit(style_.name).unit;
  std::optional<double> number = plain_number(cell, quantity->digits);
  if (number && !repeats_header) number = in_column_unit(cell, *number, quantity->unit);
  if (number && !std::isfinite(*number)) return refuse(cell, rule);
  if (number && (quantity->is_bound || quantity->is_hedged)) warn(cell, "notation", number_text(*number));
  return number;
}

std::optional<double> ColumnReader::number(Cell cell) { return measured(cell, "a number", false); }

Value ColumnReader::choice(Cell cell) {
  const std::string text(unguarded(trimmed(cell.text)));
  const auto listed = [&](std::size_t position) {
    has_value_above_ = true;
    return style_.choices[position];
  };
  const auto refused = [&](std::string_view rule) {
    refuse(cell, rule);
    return text;
  };
  for (const std::string& spelling : {std::string(unguarded(cell.text)), text}) {
    if (const auto found = by_label_.find(spelling); found != by_label_.end()) return listed(found->second);
  }
  if (const auto found = by_folded_label_.find(folded(text)); found != by_folded_label_.end()) {
    if (!found->second) return refused("spelled exactly, since it is close to two labels");
    if (const auto* label = std::get_if<std::string>(&style_.choices[*found->second]))
      warn(cell, "notation", in_quotes(*label));
    return listed(*found->second);
  }
  const auto number = by_number_.empty() ? std::nullopt : plain_number(cell, text);
  if (!number) return unlisted(cell, text);
  const auto found = by_number_.find(*number);
  if (found == by_number_.end())
    return std::holds_alternative<double>(style_.choices[0]) ? Value(*number) : text;
  if (!found->second) return refused("spelled exactly, since two labels are that number");
  return listed(*found->second);
}

/// It may be a label that the space has dropped. Other punctuation alone makes it a misspelling.
Value ColumnReader::unlisted(Cell cell, const std::string& text) {
  constexpr std::size_t most_compared = 100;  // each takes a pass over the labels
  if (const std::optional<Value> label = unmangled(cell, text)) return *label;
  const std::string bare = bare_label(text);
  if (bare.empty() || is_spreadsheet_error(word_of(text)) || !formula_in(cell.text).empty()) {
    refuse(cell, "one of its labels");
  } else if (const auto found = by_bare_label_.find(bare); found != by_bare_label_.end()) {
    refuse(cell, "one of its labels; did you mean " + in_quotes(found->second) + "?");
  } else if (unlisted_.size() < most_compared && unlisted_.insert(text).second) {
    for (const Value& value : style_.choices) {
      const auto* label = std::get_if<std::string>(&value);
      if (label == nullptr || !is_slip_for(bare, bare_label(*label))) continue;
      warn(cell, text, "a label outside the space", "; did you mean " + in_quotes(*label) + "?",
           codes::near_label);
      break;
    }
  }
  has_value_above_ = has_value_above_ || !bare.empty();
  return text;
}

std::optional<Value> ColumnReader::unmangled(Cell cell, const std::string& text) {
  constexpr std::size_t most_labels = 100;  // a longer list is not one of ratios
  if (style_.choices.size() > most_labels || !(looks_like_time(text) || looks_like_date(text)))
    return std::nullopt;
  std::vector<std::string> fitting;
  for (const Value& value : style_.choices) {
    const auto* label = std::get_if<std::string>(&value);
    if (label != nullptr && may_have_become(*label, text)) fitting.push_back(*label);
  }
  const std::string cause =
      fmt::format("a spreadsheet has taken it for {}, so format the column as text", time_or_date(text));
  if (fitting.empty()) {
    warn(cell, "mangled", "a label outside the space", "; perhaps " + cause);
    return text;
  }
  if (fitting.size() > 1) {
    refuse(cell, "one of its labels, and could be any of " + quoted_list(fitting));
  } else {
    warn(cell, "unmangled", in_quotes(fitting.front()), "; " + cause);
  }
  return fitting.front();
}

double ColumnReader::flag(Cell cell) {
  const std::string word = word_of(cell.text);
  std::optional<double> flag = flag_of(word);
  if (!flag) flag = plain_number(cell, word);
  if (flag != 0 && flag != 1) refuse(cell, "true or false");
  has_value_above_ = true;
  return flag.value_or(0);
}

bool ColumnReader::is_blank(std::string_view cell) const {
  const std::string word = word_of(cell);
  return (word.empty() || word == "nan" || means_missing(word)) && !by_folded_label_.contains(word);
}

std::optional<double> ColumnReader::result(Cell cell) {
  constexpr std::string_view rule = "a number, \"failed\", or empty while the experiment is pending";
  if (const auto plain = parse_number(cell.text); plain && std::isfinite(*plain))
    return measured(cell, rule, true);
  const std::string word = word_of(cell.text);
  if (means_pending(word)) return std::nullopt;
  if (is_formula_error(word))
    warn(cell, "error", "a failed experiment",
         "; clear the cell if its formula only waits for a measurement");
  if (means_failed(word)) return std::numeric_limits<double>::quiet_NaN();
  if (means_missing(word)) {
    warn(cell, "missing", "pending", "; write \"failed\" for an experiment that gave no result");
    return std::nullopt;
  }
  if (!means_zero(word)) return measured(cell, rule, true);
  warn(cell, "notation", "0");
  return 0;
}

std::optional<double> ColumnReader::standard_error(Cell cell) {
  const std::string word = word_of(cell.text);
  if (word.empty() || means_missing(word) || means_failed(word)) return std::nullopt;
  const std::optional<double> error = number(cell);
  if (error && *error < 0) refuse(cell, "at least 0");
  return error;
}

std::string ColumnReader::cell_for(double number) const {
  const DecimalMarks marks = style_.survey.marks;
  const std::string& example = style_.survey.last;
  const std::optional<Quantity> quantity = quantity_of(example);
  const bool shows_unit = quantity && !quantity->unit.empty() && !quantity->is_hedged &&
                          !quantity->is_bound &&
                          (style_.unit.empty() || unit_ratio(quantity->unit, style_.unit) == 1);
  std::string text = number_text(shows_unit && wants_fractions() ? to_15_digits(100 * number) : number);
  if (marks.point == marks.comma && marks.any() && readings_of(text).ambiguous()) text += '0';
  std::replace(text.begin(), text.end(), '.',
               marks.point == marks.comma ? usual_mark(style_.delimiter) : (marks.point ? '.' : ','));
  if (!shows_unit) return text;
  const std::string_view plain = unguarded(example);
  return std::string(plain).replace(plain.find(quantity->digits), quantity->digits.size(), text);
}

std::nullopt_t ColumnReader::refuse(Cell cell, std::string_view rule) {
  const std::string_view formula = formula_in(cell.text);
  const std::string_view text = formula.empty() ? unguarded(trimmed(cell.text)) : formula;
  const bool is_error = is_spreadsheet_error(word_of(text));
  std::string cause;
  if (text.empty() && has_value_above_)
    cause = "; if it belongs to merged cells, repeat the value in each row, or give the .xlsx workbook";
  if (text.starts_with('='))
    cause = "; it is a formula with no stored value, so open the file in a spreadsheet, and save it";
  if (is_error) cause = "; it is a formula's error, so mend that in the spreadsheet";
  if (looks_like_date(text) || looks_like_time(text))
    cause = fmt::format("; a spreadsheet may have taken it for {}", time_or_date(text));
  const std::string verdict = fmt::format(", but must be {}{}", rule, cause);
  const std::string shown = text.empty() ? "empty" : in_quotes(text);
  const std::string where =
      formula.empty() && !is_error ? "" : fmt::format(" (cell {})", cell_name(style_.position, cell.line));
  problems_->add({codes::invalid_cell, cell.line, style_.name}, style_.name + verdict,
                 fmt::format("{} is {}{}{}", in_quotes(style_.name), shown, verdict, where),
                 "so too " + shown);
  return std::nullopt;
}

void ColumnReader::warn(Cell cell, std::string_view topic, const std::string& reading,
                        std::string_view advice, codes::Code code) {
  const std::string text = in_quotes(unguarded(trimmed(cell.text)));
  const bool is_rule = topic == "unit" || topic == "thousands";  // one example shows it
  warnings_->add(
      {code, cell.line, style_.name}, fmt::format("{}: {}", style_.name, topic),
      fmt::format("{} in column {} is read as {}{}", text, in_quotes(style_.name), reading, advice),
      is_rule ? "" : fmt::format("{} as {}", text, reading));
}

}  // namespace nninf
