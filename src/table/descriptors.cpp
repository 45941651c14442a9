// A table of descriptors, joined to a choice on its labels.
module;

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <iterator>
#include <limits>
#include <optional>
#include <set>
#include <span>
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
import :header;
import :notes;
import :numbers;
import :records;
import :words;

namespace nninf {
namespace {

constexpr double missing = std::numeric_limits<double>::quiet_NaN();

std::string text_of(const Value& value) {
  const auto* label = std::get_if<std::string>(&value);
  return label != nullptr ? *label : number_text(std::get<double>(value));
}

bool is_missing(std::string_view cell) {
  const std::string word = word_of(cell);
  return word.empty() || word == "nan" || means_missing(word) || is_formula_error(word);
}

/// What a first pass learns of a column.
struct DescriptorColumn {
  std::string name;
  std::size_t numbers = 0;
  std::size_t words = 0;
  std::size_t steps_of_one = 0;  // from one row's number to the next
  double last = missing;
  std::set<std::size_t> labels{};  // the values of the choice that it spells
};

class DescriptorTable {
 public:
  DescriptorTable(std::string_view bytes, const Parameter& parameter)
      : parameter_(parameter), file_(find_header(bytes, {}, {}, false)) {
    for (const Value& value : parameter.values) positions_.emplace(text_of(value), positions_.size());
    for_each_record([&](const Record& record) { survey(record); });
    if (rows_ == 0) throw refusal(codes::missing, "", "it has no row with a label and a number");
    find_key();
    for (std::size_t j = 0; j < columns_.size(); ++j) {
      constexpr std::size_t fewest_numbered_rows = 8;  // fewer may count the carbons of a series
      const DescriptorColumn& column = columns_[j];
      const bool numbers_rows = rows_ >= fewest_numbered_rows && column.steps_of_one + 1 == rows_ &&
                                is_among(loose_name(column.name), "|id|index|no|row|entry|unnamed0");
      if (j == key_) continue;
      if (column.numbers > column.words && !numbers_rows) {
        numeric_.push_back(j);
      } else {
        left_out_.push_back(column.name);
      }
    }
    if (numeric_.empty()) throw refusal(codes::missing_column, "", "it has no column of numbers");
  }

  /// The choice, with its descriptors. Adds to `notes`.
  Parameter described(bool adds_labels, std::vector<std::string>& notes) {
    Parameter choice{.name = parameter_.name,
                     .type = Parameter::Type::choice,
                     .values = parameter_.values,
                     .when = parameter_.when,
                     .literals = parameter_.literals};
    const std::size_t listed = choice.values.size();
    const bool of_numbers = listed == 0 || std::holds_alternative<double>(choice.values.front());
    std::vector<std::size_t> lines(listed);
    std::vector<double> table(listed * numeric_.size(), missing);
    for_each_record([&](const Record& record) {
      const std::string label = spelling_of(record.cell(key_));
      if (record.line == header_line_ || label.empty() || (!adds_labels && !positions_.contains(label)))
        return;
      const auto [entry, is_new] = positions_.emplace(label, positions_.size());
      if (is_new) {
        const std::optional<double> number = of_numbers ? parse_number(label) : std::nullopt;
        choice.values.push_back(number ? Value(*number) : Value(label));
        lines.push_back(0);
        table.resize(table.size() + numeric_.size());
      }
      if (const std::size_t before = std::exchange(lines[entry->second], record.line); before > 0)
        problems_.add({codes::repeated_name, record.line}, "twice",
                      fmt::format("{} has a row already, on line {}", in_quotes(label), before));
      for (std::size_t k = 0; k < numeric_.size(); ++k)
        table[(entry->second * numeric_.size()) + k] = number_in(record, numeric_[k]);
    });
    problems_.refuse();
    choice.descriptors = Descriptors(table, numeric_.size());

    notes.push_back(fmt::format("{} has {} descriptors for each of {} values, joined on the column {}",
                                in_quotes(choice.name), numeric_.size(), lines.size(),
                                in_quotes(columns_[key_].name)));
    if (lines.size() > listed)
      notes.push_back(fmt::format("{} of those values are new", lines.size() - listed));
    if (!left_out_.empty()) notes.push_back("left out, as words or row numbers: " + quoted_list(left_out_));
    Names undescribed;
    for (std::size_t i = 0; i < listed; ++i) {
      if (lines[i] == 0) undescribed.push_back(text_of(choice.values[i]));
    }
    if (!undescribed.empty())
      notes.push_back("there is no row for " + quoted_list(undescribed) + "; check the spelling");
    return choice;
  }

 private:
  /// Titles and footnotes have one cell.
  void for_each_record(const std::function<void(const Record&)>& visit) const {
    RecordReader reader(*file_.text, file_.body.delimiter());
    const auto is_filled = [](const std::string& cell) { return !trimmed(cell).empty(); };
    for (Record record; reader.next(record);) {
      const auto filled = std::count_if(record.cells.begin(), record.cells.end(), is_filled);
      if (filled > 1 || (filled == 1 && positions_.contains(spelling_of(record.cell(key_))))) visit(record);
    }
  }

  /// As the choice spells it, if it is a number that a spreadsheet may have rewritten.
  [[nodiscard]] std::string spelling_of(std::string_view cell) const {
    std::string text(unguarded(trimmed(cell)));
    if (parameter_.values.empty() || positions_.contains(text) ||
        !std::holds_alternative<double>(parameter_.values[0]))
      return text;
    const std::optional<double> number = parse_number(text);
    return number ? number_text(*number) : text;
  }

  /// A header holds no fraction, though it may number its columns.
  void begin_with(const Record& first) {
    const auto is_fraction = [](const std::string& cell) {
      const Readings readings = readings_of(trimmed(cell));
      const double number = readings.with_point.value_or(readings.with_comma.value_or(0));
      return number != std::trunc(number);
    };
    const bool begins_with_label = positions_.contains(spelling_of(first.cell(0)));
    if (!begins_with_label && std::none_of(first.cells.begin(), first.cells.end(), is_fraction))
      header_line_ = first.line;
    for (std::size_t j = 0; j < first.cells.size(); ++j)
      columns_.push_back({header_line_ > 0 ? std::string(trimmed(first.cells[j])) : std::to_string(j + 1)});
  }

  void survey(const Record& record) {
    if (columns_.empty()) begin_with(record);
    if (record.line == header_line_) return;
    ++rows_;
    if (std::any_of(record.cells.begin() +
                        static_cast<std::ptrdiff_t>(std::min(columns_.size(), record.cells.size())),
                    record.cells.end(), [](const std::string& cell) { return !trimmed(cell).empty(); }))
      problems_.add({codes::malformed, record.line},
                    fmt::format("the row has more cells than the {} of the first", columns_.size()));
    for (std::size_t j = 0; j < columns_.size(); ++j) {
      DescriptorColumn& column = columns_[j];
      const std::string_view cell = trimmed(record.cell(j));
      if (const auto found = positions_.find(spelling_of(cell)); found != positions_.end())
        column.labels.insert(found->second);
      const std::optional<double> number = parse_number(cell);
      if (!number || !marks_.point) marks_.learn(cell);
      if ((number && !std::isnan(*number)) || readings_of(cell).with_comma) {
        ++column.numbers;
      } else if (!is_missing(cell)) {
        ++column.words;
      }
      column.steps_of_one += number == column.last + 1 ? 1 : 0;
      column.last = number.value_or(missing);
    }
  }

  /// The column with the choice's name, or else the first that spells the most of its values.
  void find_key() {
    const auto fit = [&](const DescriptorColumn& column) {
      const bool is_named = loose_name(column.name) == loose_name(parameter_.name);
      return std::pair(is_named && (!column.labels.empty() || positions_.empty()), column.labels.size());
    };
    const auto best = std::max_element(columns_.begin(), columns_.end(),
                                       [&](const auto& a, const auto& b) { return fit(a) < fit(b); });
    key_ = static_cast<std::size_t>(best - columns_.begin());
    if (2 * best->labels.size() >= positions_.size()) return;
    Names labels;
    for (const Value& value : parameter_.values) labels.push_back(text_of(value));
    throw refusal(
        codes::missing_column, "",
        fmt::format("no column holds more than {} of the values of {}, but one must hold at least half: {}",
                    best->labels.size(), in_quotes(parameter_.name), quoted_list(labels)));
  }

  double number_in(const Record& record, std::size_t column) {
    const std::string_view cell = trimmed(record.cell(column));
    const bool has_commas = marks_.any() ? !marks_.point : file_.body.delimiter() == ';';
    std::optional<double> number = has_commas ? readings_of(cell).with_comma : parse_number(cell);
    if (!number && !has_commas) number = readings_of(cell).with_point;
    if (number && std::isfinite(*number)) return *number;
    if (!is_missing(cell)) {
      problems_.add({codes::invalid_cell, record.line, columns_[column].name}, columns_[column].name,
                    fmt::format("{} is {}, but must be a finite number, or blank",
                                in_quotes(columns_[column].name), in_quotes(cell)));
    }
    return missing;
  }

  const Parameter& parameter_;
  Header file_;
  std::unordered_map<std::string, std::size_t> positions_;  // of the choice's values
  std::vector<DescriptorColumn> columns_;
  std::size_t header_line_ = 0;  // or none
  std::size_t rows_ = 0;
  std::size_t key_ = 0;
  Places numeric_;
  Names left_out_;
  DecimalMarks marks_;
  Notes problems_;
};

}  // namespace

Draft with_descriptors(const Space& space, const std::string& choice, std::string_view bytes,
                       bool adds_labels) {
  std::vector<Parameter> parameters = space.parameters();
  const auto named = std::find_if(parameters.begin(), parameters.end(),
                                  [&](const Parameter& each) { return each.name == choice; });
  if (named == parameters.end())
    throw refusal(codes::unknown_name, choice, "the space has no parameter " + in_quotes(choice));
  if (named->type != Parameter::Type::choice && !adds_labels)
    throw refusal(codes::unsupported, choice,
                  fmt::format("{} is not a choice, but only a choice takes descriptors", in_quotes(choice)));
  std::vector<std::string> notes;
  *named = DescriptorTable(bytes, *named).described(adds_labels, notes);
  return {{std::move(parameters), space.constraints(), space.objectives(), space.outcome_constraints()},
          std::move(notes)};
}

}  // namespace nninf
