module;

#include <algorithm>
#include <cstddef>
#include <functional>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

module nninf.table;

import nninf.text;
import :bookkeeping;
import :dates;
import :names;
import :profile;
import :words;

namespace nninf {
namespace {

/// With fewer rows, every number may well be different.
constexpr std::size_t least_rows_for_identifier = 8;

bool holds_mostly(const ColumnProfile& column, const std::function<bool(std::string_view)>& is_such) {
  std::size_t count = 0;
  for (std::size_t code = 0; code < column.labels.size(); ++code)
    count += is_such(column.labels[code]) ? column.counts[code] : 0;
  return 2 * count > column.filled();
}

/// Whole numbers with few gaps.
bool is_dense(const ColumnProfile& column) {
  return column.is_whole() && column.range() < 1.2 * static_cast<double>(column.distinct());
}

/// Labels, or numbers that could be counting them from 0 or 1.
bool enumerates(const ColumnProfile& column) {
  return !column.is_numeric || (column.is_whole() && column.numbers.front() >= 0 &&
                                column.numbers.back() < static_cast<double>(2 * column.distinct()));
}

bool is_in_order(const ColumnProfile& column) {
  std::vector<std::size_t> codes = column.codes;
  std::erase(codes, ColumnProfile::blank);
  return std::is_sorted(codes.begin(), codes.end());
}

/// All different: in order, or shuffled if there are many. Under a name such as "reaction number" the count
/// may begin again.
bool counts_rows(const ColumnProfile& column) {
  if (!is_dense(column) || column.distinct() < 3 || !column.unit.empty() || column.hints.setting ||
      column.hints.factor)
    return false;
  if (column.distinct() == column.filled())
    return (column.position == 0 && is_in_order(column)) || column.distinct() >= least_rows_for_identifier;
  std::size_t steps = 0;
  for (std::size_t row = 1; row < column.codes.size(); ++row)
    steps += column.has(row - 1) && column.codes[row] == column.codes[row - 1] + 1 ? 1 : 0;
  return is_among(column.hints.words.back(), "number|no|nr|#|index|id") &&
         column.distinct() >= least_rows_for_identifier && 4 * steps > 3 * column.filled();
}

/// What Minitab, JMP and Design-Expert add to a design, and to its analysis.
bool is_of_design_program(const ColumnProfile& column) {
  std::string name;
  for (const std::string& word : column.hints.words) name += word;
  // JMP writes each run's levels as "+-0", or as digits.
  const auto is_levels = [](std::string_view label) {
    return folded(label).find_first_not_of("+-a0123456789") == std::string::npos;
  };
  if (name == "pattern")
    return column.is_numeric ? column.is_whole() && column.range() > 9 : holds_mostly(column, is_levels);
  return is_among(name,
                  "stdorder|runorder|standardorder|stdrun|centerpt|centrept|centerpoint|centrepoint|pttype|"
                  "pointtype|spacetype|"
                  "buildtype|rowstatus|wp|wholeplot|wholeplots|subplot|subplots|randomblock|fits|resi|sres|"
                  "select") ||
         name.starts_with("predformula");
}

std::optional<Omission> by_name(const ColumnProfile& column) {
  constexpr std::string_view remarks =
      "note|notes|comment|comments|remark|remarks|observation|observations|description|notiz|bemerkung|date|"
      "datum|"
      "timestamp|operator|chemist|analyst|author|initials|status|priority|reference|notebook|eln|doi|barcode";
  constexpr std::string_view serials =
      "run|entry|id|index|idx|no|nr|num|#|number|exp|expt|experiment|versuch|sample|trial|test|row|well|"
      "plate|vial|name|"
      "order|std|unnamed|rank|seed|rep|reps|replicate|replication|repeat|obs|block|blocks|blk|campaign|"
      "optimization|optimisation";
  // A "batch" may be a batch's size, and a "day" the day of harvest.
  constexpr std::string_view rounds = "batch|round|iteration|generation|lot|day|week|shift|session|group";
  const NameHints& hints = column.hints;
  const Omission omission{"bookkeeping, by its name"};
  if (hints.factor) return std::nullopt;
  if (is_among(hints.words.back(), remarks) || is_among(hints.words.front(), "date|notes|comments") ||
      is_of_design_program(column))
    return omission;
  if (column.is_numeric && (!column.unit.empty() || !column.is_whole())) return std::nullopt;
  const bool names_specimen =
      hints.words.size() > 1 && hints.words.back() == "id" && !hints.setting && !hints.recipe;
  if (names_specimen && column.is_numeric && !hints.has_only(serials))
    return Omission{omission.reason, "it is named like an identifier"};
  if (column.name.find_first_of("0123456789") != std::string::npos && !hints.has("unnamed"))
    return std::nullopt;  // "block 2" of a polymer
  if (!hints.has_only(std::string(serials) + '|' + std::string(rounds))) return std::nullopt;
  if (hints.has(serials) || (enumerates(column) && is_in_order(column))) return omission;
  if (!enumerates(column)) return std::nullopt;
  return Omission{omission.reason, "its name and its values are those of a block"};
}

}  // namespace

std::optional<Omission> as_bookkeeping(const ColumnProfile& column) {
  const auto is_sentence = [](std::string_view label) {
    return std::count(label.begin(), label.end(), ' ') >= 3;
  };
  const bool repeats = 2 * column.distinct() <= column.filled();
  if (column.broken > 0 && column.distinct() == 0 && !column.name.empty())
    return Omission{"formulas with no stored values",
                    column.hints.result
                        ? ""
                        : "its formulas have no values (open the file in a spreadsheet, and save it)"};
  if (column.distinct() == 0) return Omission{"no values"};
  if (column.name.empty()) return Omission{"no name"};
  const std::optional<Omission> named = by_name(column);
  // A time that repeats may be a duration, or a ratio that a spreadsheet has misread.
  const bool is_clock = holds_mostly(column, looks_like_time) && !repeats;
  if (is_clock || holds_mostly(column, looks_like_date)) {
    const bool may_be_labels = repeats && !named && !column.hints.has("when|day|started|start|time");
    return Omission{
        "dates or times of day",
        may_be_labels ? "it holds dates, though a spreadsheet also makes a date of a label such as 1/2" : ""};
  }
  if (counts_rows(column)) return Omission{"numbers the rows"};
  if (named) return named;
  if (holds_mostly(column, is_sentence) && !repeats && !column.hints.setting) return Omission{"notes"};
  return std::nullopt;
}

bool looks_like_block(const ColumnProfile& column) {
  constexpr std::size_t least_rows_in_each = 3;  // on average; fewer say little of an offset
  constexpr std::string_view blocks =
      "plate|block|blocks|blk|batch|lot|day|date|datum|week|shift|session|operator|chemist|analyst";
  return column.hints.has(blocks) && column.broken == 0 && column.distinct() > 1 &&
         least_rows_in_each * column.distinct() <= column.filled();
}

bool names_bookkeeping(const ColumnProfile& column) { return by_name(column).has_value(); }

bool names_model_term(const ColumnProfile& column, const std::set<std::string_view>& names) {
  const std::string_view name = column.name;
  const auto is_other = [&](std::string_view part) { return names.contains(trimmed(part)); };
  if (const std::size_t mark = name.find_first_of("*^"); mark != name.npos)
    return is_other(name.substr(0, mark)) &&
           (name[mark] == '^' || is_other(name.substr(name.rfind('*') + 1)));
  const auto is_factor = [&](const char& letter) {
    return letter >= 'A' && letter <= 'Z' && is_other({&letter, 1});
  };
  return name.size() > 1 && column.is_numeric && column.numbers.front() <= 0 &&
         std::all_of(name.begin(), name.end(), is_factor);
}

}  // namespace nninf
