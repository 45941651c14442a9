module;

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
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
import :header;
import :numbers;
import :records;

namespace nninf {
namespace {

constexpr std::size_t max_rows = 1'000'000;
constexpr std::size_t max_cells = 25'000'000;

std::string_view cell_at(const Record& record, std::size_t column) {
  return column < record.cells.size() ? record.cells[column] : std::string_view();
}

/// False for a blank row, a note beside the table, a comment, and the header again.
bool holds_experiment(const Record& record, const Header& header) {
  if (record.cells.size() == 1 && header.record.cells.size() > 1 && record.cells[0].starts_with("# "))
    return false;
  bool names_column = false;
  for (const std::size_t column : header.columns) {
    const std::string_view cell = trimmed(cell_at(record, column));
    if (cell.empty()) continue;
    if (cell != trimmed(header.record.cells[column]) || parse_number(cell)) return true;
    names_column = true;
  }
  return names_column && header.columns.size() == 1;  // a lone label may well be its column's name
}

/// A first pass, which enforces the limits and finds each column's decimal mark: its own if it shows one,
/// and otherwise the file's.
std::vector<DecimalMarks> survey(const Header& header, const std::vector<std::size_t>& columns) {
  std::vector<DecimalMarks> marks(columns.size());
  RecordReader body = header.body;
  std::size_t rows = 0;
  for (Record record; body.next(record);) {
    if (!holds_experiment(record, header)) continue;
    if (++rows > max_rows || rows * columns.size() > max_cells) {
      throw Error(fmt::format("line {}: a table holds at most {} rows and {} values", record.line, max_rows,
                              max_cells));
    }
    for (std::size_t k = 0; k < columns.size(); ++k) marks[k].learn(cell_at(record, columns[k]));
  }
  DecimalMarks of_file;
  for (const DecimalMarks& own : marks) {
    of_file = {.point = of_file.point || own.point, .comma = of_file.comma || own.comma};
  }
  for (DecimalMarks& own : marks) {
    if (!own.any()) own = of_file;
  }
  return marks;
}

/// Turns records into rows. Its columns are the parameters', then the outcomes' and their standard errors.
class RowReader {
 public:
  RowReader(const Header& header, const Space& space, TableKind kind)
      : encoding_(space), kind_(kind), width_(header.record.cells.size()), columns_(header.columns) {
    std::vector<std::string> names = column_names(space, kind != TableKind::candidates);
    if (kind != TableKind::candidates) outcomes_ = space.outcomes();
    for (const auto& [outcome, column] : header.standard_errors) {
      errors_.emplace(outcome, columns_.size());
      columns_.push_back(column);
      names.push_back(header.record.cells[columns_.back()]);
    }
    const std::vector<DecimalMarks> marks = survey(header, columns_);
    const auto add = [&](const std::vector<Value>& choices) {
      const std::size_t k = readers_.size();
      readers_.emplace_back(names[k], marks[k],
                            header.record.cells.size() > 1 ? header.body.delimiter() : '\t', choices);
    };
    for (const Parameter& parameter : space.parameters()) {
      for (std::size_t i = 0; i < column_count(parameter); ++i) add(parameter.values);
    }
    while (readers_.size() < columns_.size()) add({});
  }

  TableRow read(const Record& record, std::vector<std::string>& warnings) {
    for (std::size_t i = width_; i < record.cells.size(); ++i) {
      if (trimmed(record.cells[i]).empty()) continue;
      throw Error(
          fmt::format("it has {} cells, but the header has {}; quote any cell that holds the delimiter",
                      record.cells.size(), width_));
    }
    TableRow row{.line = record.line};
    std::size_t k = 0;
    const auto next = [&](auto read_cell) {
      ColumnReader& reader = readers_[k];
      auto value = (reader.*read_cell)(cell_at(record, columns_[k++]));
      if (const auto warning = reader.take_warning())
        warnings.push_back(fmt::format("line {}: {}", row.line, *warning));
      return value;
    };
    std::vector<Params::Entry> entries;
    entries.reserve(encoding_.space().parameters().size());
    for (const Parameter& parameter : encoding_.space().parameters()) {
      if (!parameter.when.empty() && readers_[k].is_blank(cell_at(record, columns_[k]))) {
        k += column_count(parameter);
      } else if (parameter.type == Parameter::Type::boolean) {
        entries.emplace_back(parameter.name, next(&ColumnReader::flag));
      } else if (parameter.type == Parameter::Type::array) {
        std::vector<double> numbers(column_count(parameter));
        for (double& number : numbers) number = next(&ColumnReader::number);
        entries.emplace_back(parameter.name, std::move(numbers));
      } else if (parameter.type == Parameter::Type::choice) {
        entries.emplace_back(parameter.name, next(&ColumnReader::choice));
      } else {
        entries.emplace_back(parameter.name, next(&ColumnReader::number));
      }
    }
    row.params = Params(std::move(entries));
    row.earlier = kind_ != TableKind::earlier && encoding_.fit_of(row.params) == Fit::outside;
    std::vector<OutcomeValues::Entry> values;
    std::vector<OutcomeValues::Entry> errors;
    for (std::size_t outcome = 0, first = k; outcome < outcomes_.size(); ++outcome) {
      k = first + outcome;
      const std::optional<double> value = next(&ColumnReader::result);
      if (value) values.emplace_back(outcomes_[outcome], *value);
      if (!value || !std::isfinite(*value) || !errors_.contains(outcome)) continue;
      k = errors_.at(outcome);
      if (const auto error = next(&ColumnReader::standard_error))
        errors.emplace_back(outcomes_[outcome], *error);
    }
    if (outcomes_.size() > 1) {
      row.values = OutcomeValues(std::move(values));
      row.standard_errors = OutcomeValues(std::move(errors));
    } else {
      if (!values.empty()) row.value = values.front().second;
      if (!errors.empty()) row.standard_error = errors.front().second;
    }
    return row;
  }

 private:
  Encoding encoding_;
  TableKind kind_;
  std::size_t width_;
  std::vector<std::size_t> columns_;
  std::vector<ColumnReader> readers_;
  std::vector<std::string> outcomes_;
  std::map<std::size_t, std::size_t> errors_;  // from an outcome to the reader of its standard errors
};

}  // namespace

Table read_table(std::string_view bytes, const Space& space, TableKind kind) {
  if (bytes.size() > max_table_bytes) {
    throw Error(fmt::format("the table is {} bytes long, but must be at most 256 MiB", bytes.size()));
  }
  const std::string text = to_utf8(bytes);
  if (text.find_first_not_of(" \t\r\n") == std::string::npos) return {.warnings = {"the table is empty"}};
  const Header header = find_header(text, space, kind != TableKind::candidates);
  RowReader rows(header, space, kind);
  RecordReader body = header.body;
  Table table;
  for (Record record; body.next(record);) {
    if (!holds_experiment(record, header)) continue;
    try {
      table.rows.push_back(rows.read(record, table.warnings));
    } catch (const Error& error) {
      throw Error(fmt::format("line {}: {}", record.line, error.what()));
    }
  }
  return table;
}

}  // namespace nninf
