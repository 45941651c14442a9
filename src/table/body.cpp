module;

#include <fmt/format.h>

#include <algorithm>
#include <cstddef>
#include <functional>
#include <map>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

module nninf.table;

import nninf.error;
import nninf.space;
import nninf.text;
import :body;
import :header;
import :notes;
import :records;
import :units;
import :words;

namespace nninf {
namespace {

constexpr std::size_t max_rows = 1'000'000;
constexpr std::size_t max_cells = 25'000'000;

bool is_filled(std::string_view cell) { return !trimmed(cell).empty(); }

std::size_t first_filled(const Record& record) {
  return static_cast<std::size_t>(std::find_if(record.cells.begin(), record.cells.end(), is_filled) -
                                  record.cells.begin());
}

/// Two ditto marks make one quoted cell of the rows between them.
void note_swallowed_rows(const Record& record, char delimiter, std::size_t width, Notes& warnings) {
  for (const std::string& cell : record.cells) {
    const std::size_t line_end = cell.find_first_of("\r\n");
    if (line_end == std::string::npos || width < 2) continue;
    const auto count = [&](char letter) {
      return static_cast<std::size_t>(std::count(cell.begin(), cell.end(), letter));
    };
    if (count(delimiter) + 1 < width) continue;
    const std::size_t last = record.line + std::max(count('\n'), count('\r'));
    warnings.add(
        {codes::row_left_out, record.line},
        fmt::format("a quoted cell runs from line {} to line {}, so what looks like a row inside it is not "
                    "read; if the quotes are ditto marks, replace them",
                    record.line, last));
  }
}

}  // namespace

Body::Body(const Header& header, Places columns, std::map<std::size_t, std::set<std::string>> labels,
           Notes& problems)
    : header_(header), columns_(std::move(columns)), labels_(std::move(labels)) {
  std::vector<Record> opening;
  read(
      [&](const Record& record) {
        if (is_blank(record)) return;
        if (++rows_ > max_rows || rows_ * columns_.size() > max_cells) {
          throw refusal(
              on_line(record.line, diagnostic_of(codes::too_large, "",
                                                 fmt::format("a table holds at most {} rows and {} values",
                                                             max_rows, max_cells))));
        }
        if (record.cells.front().starts_with('#')) ++rows_with_hash_;
        const std::size_t first = first_filled(record);
        if (names_summary(word_of(record.cells[first]))) usage_[first];
        // A line such as "Round 1" may follow the units.
        const bool is_lone = std::count_if(record.cells.begin(), record.cells.end(), is_filled) == 1;
        if (opening.empty() || (opening.size() == 1 && !is_lone)) opening.push_back(record);
      },
      &problems);
  if (!opening.empty() && holds_units(opening.front(), opening.back())) units_ = opening.front();
  if (usage_.empty()) return;
  read([&](const Record& record) {
    if (is_blank(record) || record.line == units_.line) return;
    for (auto& [column, usage] : usage_) {
      std::string word = word_of(record.cell(column));
      if (word.empty() || quantity_of(record.cell(column))) {
        usage.has_numbers = true;
      } else if (names_summary(word)) {
        ++usage.summary_words[word];
      } else if (!usage.other_words.insert(std::move(word)).second) {
        usage.repeats_other_word = true;
      }
    }
  });
}

void Body::read(const std::function<void(const Record&)>& visit, Notes* problems) const {
  RecordReader reader = header_.body;
  for (Record record;;) {
    try {
      if (!reader.next(record)) return;
    } catch (const Error& error) {
      if (error.diagnostic().code == codes::too_large) throw;
      if (problems != nullptr) problems->add({codes::malformed, record.line}, error.diagnostic().detail);
      continue;
    }
    visit(record);
  }
}

void Body::for_each(const std::function<void(const Record&)>& visit) const {
  read([&](const Record& record) {
    if (kind_of(record) == Kind::experiment) visit(record);
  });
}

void Body::explain(Notes& warnings) const {
  read([&](const Record& record) {
    note_swallowed_rows(record, header_.body.delimiter(), header_.record.cells.size(), warnings);
    const Kind kind = kind_of(record);
    const bool is_plain_comment = kind == Kind::comment && record.cells.size() == 1;
    if (kind == Kind::experiment || kind == Kind::blank || is_plain_comment) return;
    const std::string what = kind == Kind::comment   ? "a comment"
                             : kind == Kind::summary ? "a summary"
                             : kind == Kind::note    ? "a note"
                                                     : "units, or more of the header";
    const std::string start = in_quotes(trimmed(record.cells[first_filled(record)]));
    warnings.add({codes::row_left_out, record.line}, what,
                 fmt::format("the row that begins {} is taken for {}, and left out", start, what),
                 "so is " + start);
  });
}

std::string Body::unit(std::size_t column) const {
  const std::string_view name = header_.name(column);
  if (const std::string_view own = split_unit(name).unit; is_known_unit(own)) return std::string(own);
  if (name.find('%') != std::string_view::npos) return "%";
  std::string_view below = trimmed(units_.cell(column));
  if (below.size() > 2 && (below.starts_with('(') || below.starts_with('[')))
    below = below.substr(1, below.size() - 2);
  return std::string(is_known_unit(below) ? below : "");
}

Body::Kind Body::kind_of(const Record& record) const {
  if (is_blank(record)) return Kind::blank;
  if (is_comment(record)) return Kind::comment;
  if (record.line == units_.line) return Kind::units;
  const std::size_t first = first_filled(record);
  if (is_label(record, first)) return Kind::experiment;
  if (is_summary(record, first)) return Kind::summary;
  const bool is_lone = std::none_of(record.cells.begin() + static_cast<std::ptrdiff_t>(first) + 1,
                                    record.cells.end(), is_filled);
  // The settings of a pending experiment may be just one, and a row that lost its delimiters is no note.
  const bool may_be_setting = header_.settings.size() == 1 && labels_.contains(first);
  if (!is_lone || columns_.size() == 1 || may_be_setting || quantity_of(record.cells[first]))
    return Kind::experiment;
  const std::string& text = record.cells[first];
  const auto has_parts = [&](char delimiter) {
    return static_cast<std::size_t>(std::count(text.begin(), text.end(), delimiter)) + 1 >=
           header_.record.cells.size();
  };
  const std::string_view delimiters = ",;\t|";
  const bool may_be_row = std::any_of(delimiters.begin(), delimiters.end(), has_parts) &&
                          text.find_first_of("0123456789") != std::string::npos;
  return may_be_row ? Kind::experiment : Kind::note;
}

bool Body::is_label(const Record& record, std::size_t column) const {
  const auto labels = labels_.find(column);
  return labels != labels_.end() && is_filled(record.cell(column)) &&
         labels->second.contains(word_of(record.cell(column)));
}

/// True too for a row of dashes, a note beside the table, and for the header again.
bool Body::is_blank(const Record& record) const {
  bool names_column = false;
  for (const std::size_t column : columns_) {
    const std::string_view cell = trimmed(record.cell(column));
    const bool is_dash = cell.find_first_not_of("-=") == cell.npos && !is_label(record, column);
    if (cell.empty() || is_dash) continue;
    if (cell != trimmed(header_.record.cells[column]) || parse_number(cell)) return false;
    names_column = true;
  }
  return !names_column || columns_.size() > 1;  // a lone label may well be its column's name
}

/// Runs may be numbered "#1", "#2", and so on.
bool Body::is_comment(const Record& record) const {
  const std::string& start = record.cells.front();
  if (!start.starts_with('#') || header_.record.cells.size() == 1 || is_label(record, 0)) return false;
  if (is_result_word(word_of(start)) || is_spreadsheet_error(word_of(start)) || !formula_in(start).empty())
    return false;
  if (start.starts_with("# ")) return record.cells.size() == 1 || rows_with_hash_ < rows_;
  return 2 * rows_with_hash_ <= rows_;
}

/// "max" and "mean" may also be the labels of a setting.
bool Body::is_summary(const Record& record, std::size_t first) const {
  const auto found = usage_.find(first);
  if (found == usage_.end()) return false;
  const Usage& usage = found->second;
  const auto count = usage.summary_words.find(word_of(record.cells[first]));
  if (count == usage.summary_words.end()) return false;
  if (const auto labels = labels_.find(first); labels != labels_.end())
    return std::none_of(labels->second.begin(), labels->second.end(), names_summary);
  const bool holds_labels = usage.repeats_other_word || (usage.other_words.size() <= 1 && !usage.has_numbers);
  const bool some_repeat = std::any_of(usage.summary_words.begin(), usage.summary_words.end(),
                                       [](const auto& word) { return word.second > 1; });
  return !(holds_labels && some_repeat);
}

/// It has no number and no label, but a unit, or words above all the numbers of the `next` record.
bool Body::holds_units(const Record& record, const Record& next) const {
  bool has_unit = false;
  std::size_t words_above_numbers = 0;
  for (const std::size_t column : columns_) {
    const std::string_view cell = trimmed(record.cell(column));
    if (quantity_of(cell) || (is_label(record, column) && cell != "-")) return false;
    const bool is_bracketed = cell.size() > 2 && (cell.starts_with('(') || cell.starts_with('['));
    const bool is_unit = is_known_unit(is_bracketed ? cell.substr(1, cell.size() - 2) : cell);
    const bool is_above_number = quantity_of(next.cell(column)).has_value();
    has_unit = has_unit || (is_unit && (is_above_number || cell.size() > 1));
    if (is_above_number && !is_result_word(word_of(cell))) ++words_above_numbers;
  }
  return has_unit || words_above_numbers > 1;
}

}  // namespace nninf
