module;

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

module nninf.table;

import nninf.error;
import nninf.space;
import nninf.text;
import :body;
import :cells;
import :header;
import :notes;
import :numbers;
import :records;
import :rows;
import :units;
import :words;

namespace nninf {
namespace {

std::map<std::size_t, std::set<std::string>> labels_by_column(const Header& header, const Space& space) {
  std::map<std::size_t, std::set<std::string>> labels;
  std::size_t k = 0;
  for (const Parameter& parameter : space.parameters()) {
    for (const Value& value : parameter.values) {
      if (const auto* label = std::get_if<std::string>(&value))
        labels[header.settings[k]].insert(folded(*label));
    }
    if (parameter.type == Parameter::Type::boolean)
      labels[header.settings[k]] = {"true", "false", "yes", "no", "on", "off", "y", "n", "t", "f"};
    k += column_count(parameter);
  }
  return labels;
}

double highest_value(const Parameter& parameter) {
  if (parameter.type != Parameter::Type::ordinal) return parameter.high;
  return std::get<double>(*std::max_element(parameter.values.begin(), parameter.values.end()));
}

}  // namespace

std::vector<ColumnStyle> styles_of(const Header& header, const Body& body, const Places& columns) {
  std::vector<ColumnStyle> styles;
  for (const std::size_t column : columns) {
    styles.push_back({.position = column,
                      .name = std::string(header.name(column)),
                      .unit = body.unit(column),
                      .delimiter = header.record.cells.size() > 1 ? header.body.delimiter() : '\t'});
  }
  body.for_each([&](const Record& record) {
    for (std::size_t k = 0; k < columns.size(); ++k) styles[k].survey.learn(record.cell(columns[k]));
  });
  DecimalMarks of_file;
  for (const ColumnStyle& style : styles)
    of_file = {.point = of_file.point || style.survey.marks.point,
               .comma = of_file.comma || style.survey.marks.comma};
  for (ColumnStyle& style : styles) {
    if (!style.survey.marks.any()) style.survey.marks = of_file;
  }
  return styles;
}

RowReader::RowReader(const Header& header, const Space& space, TableKind kind)
    : header_(header),
      encoding_(space),
      kind_(kind),
      body_(header, header.columns(), labels_by_column(header, space), problems_),
      readers_(header.record.cells.size()),
      above_(header.record.cells.size()) {
  Places columns = header.columns();
  for (const auto& [outcome, column] : header.standard_errors) columns.push_back(column);
  std::vector<ColumnStyle> styles = styles_of(header, body_, columns);
  auto style = styles.begin();
  for (const Parameter& parameter : space.parameters()) {
    for (std::size_t i = 0; i < column_count(parameter); ++i, ++style) {
      style->high = highest_value(parameter);
      style->choices = parameter.values;
    }
  }
  std::vector<Outcome> outcomes = outcomes_of(space);
  std::erase_if(outcomes, [](const Outcome& outcome) { return !outcome.formula.empty(); });
  for (std::size_t k = 0; k < header.results.size(); ++k) {
    for (std::size_t i = 0; i < header.results[k].size(); ++i, ++style) style->high = outcomes[k].range.high;
  }
  for (std::size_t k = 0; k < columns.size(); ++k)
    readers_[columns[k]].emplace(std::move(styles[k]), problems_, warnings_);
}

ColumnReader& RowReader::reader(std::size_t column) { return *readers_[column]; }

ColumnReader::Cell RowReader::setting_cell(const Record& record, std::size_t column) {
  const std::string_view text = record.cell(column);
  if (!is_ditto(text) || above_[column].empty()) {
    above_[column] = text;
  } else {
    warnings_.add({codes::cell_interpreted, record.line, header_.name(column)},
                  fmt::format("a ditto mark in column {} is read as the value above it",
                              in_quotes(header_.name(column))));
  }
  return {above_[column], record.line};
}

bool RowReader::may_be_blank(const Parameter& parameter) const {
  return !parameter.when.empty() || parameter.role == Parameter::Role::block ||
         (parameter.role == Parameter::Role::fidelity && kind_ != TableKind::results);
}

std::optional<std::size_t> RowReader::blank_setting(const Record& record) const {
  auto column = header_.settings.begin();
  for (const Parameter& parameter : encoding_.space().parameters()) {
    for (std::size_t i = 0; i < column_count(parameter); ++i, ++column) {
      const std::string_view cell = record.cell(*column);
      // Among labels, "none" may be one that the space has dropped.
      const bool may_be_label = parameter.type == Parameter::Type::choice &&
                                !is_among(word_of(cell), "#n/a") && !trimmed(cell).empty();
      if (!may_be_blank(parameter) && !may_be_label && readers_[*column]->is_blank(cell)) return *column;
    }
  }
  return std::nullopt;
}

bool RowReader::overflow_is_note(const Record& record) const {
  const std::size_t last = header_.record.cells.size() - 1;
  const auto is_number = [](const std::string& cell) {
    return quantity_of(cell) || is_result_word(word_of(cell));
  };
  for (std::size_t i = last + 1; i < record.cells.size(); ++i) {
    if (!trimmed(record.cells[i]).empty() && is_number(record.cells[i])) return false;
  }
  // A shifted row has an unusual cell in the last column: a number among notes, or a part of a label.
  const std::string& cell = record.cells[last];
  const bool is_result =
      std::any_of(header_.results.begin(), header_.results.end(),
                  [&](const Places& places) { return std::count(places.begin(), places.end(), last) > 0; });
  if (is_result || trimmed(cell).empty()) return true;
  if (!quantity_of(cell)) return !readers_[last] || last_cells_.at(cell) > 1;
  return last_cells_.at("0") > 1;
}

bool RowReader::check_margin(const Record& record) {
  const std::size_t width = header_.record.cells.size();
  for (std::size_t i = record.cells.size(); i-- > margin_;) {
    const std::string_view note = trimmed(record.cells[i]);
    if (note.empty()) continue;
    if (i >= width && !overflow_is_note(record)) {
      problems_.add(
          {codes::malformed, record.line}, "too many cells",
          fmt::format("it has {} cells, but the header has {}; quote any cell that holds the delimiter",
                      record.cells.size(), width));
      return false;
    }
    warnings_.add(
        {codes::cell_left_out, record.line}, "margin",
        fmt::format("{} stands in the margin, under no name, so it is taken for a note, and ignored",
                    in_quotes(note)));
    break;
  }
  return true;
}

void RowReader::leave_out(const Record& record, std::string_view setting) {
  warnings_.add({codes::row_left_out, record.line, setting},
                fmt::format("{} has no value, so the row is left out; fill it in for the row to count",
                            in_quotes(setting)));
}

Params RowReader::settings_in(const Record& record) {
  std::vector<Params::Entry> entries;
  entries.reserve(encoding_.space().parameters().size());
  auto column = header_.settings.begin();
  const auto next = [&](auto read_cell) {
    const std::size_t at = *column++;
    return (reader(at).*read_cell)(setting_cell(record, at));
  };
  for (const Parameter& parameter : encoding_.space().parameters()) {
    if (may_be_blank(parameter) && reader(*column).is_blank(record.cell(*column))) {
      column += static_cast<std::ptrdiff_t>(column_count(parameter));
    } else if (parameter.type == Parameter::Type::boolean) {
      entries.emplace_back(parameter.name, next(&ColumnReader::flag));
    } else if (parameter.type == Parameter::Type::array) {
      std::vector<double> numbers(column_count(parameter));
      for (double& number : numbers) number = next(&ColumnReader::number).value_or(0);
      entries.emplace_back(parameter.name, std::move(numbers));
    } else if (parameter.type == Parameter::Type::choice) {
      entries.emplace_back(parameter.name, next(&ColumnReader::choice));
    } else {
      entries.emplace_back(parameter.name, next(&ColumnReader::number).value_or(0));
    }
  }
  return Params(std::move(entries));
}

void RowReader::add_results(const Record& record, TableRow row, std::vector<TableRow>& rows) {
  const Names& names = encoding_.space().measured();
  std::vector<std::vector<double>> results(header_.results.size());
  std::vector<OutcomeValues::Entry> errors;
  std::size_t replicates = 1;
  for (std::size_t k = 0; k < results.size(); ++k) {
    for (const std::size_t column : header_.results[k]) {
      if (const auto value = reader(column).result({record.cell(column), record.line}))
        results[k].push_back(*value);
    }
    replicates = std::max(replicates, results[k].size());
    const auto column = header_.standard_errors.find(k);
    if (results[k].size() != 1 || !std::isfinite(results[k][0]) || column == header_.standard_errors.end())
      continue;
    if (const auto error = reader(column->second).standard_error({record.cell(column->second), record.line}))
      errors.emplace_back(names[k], *error);
  }
  for (std::size_t i = 0; i < replicates; ++i) {
    std::vector<OutcomeValues::Entry> values;
    for (std::size_t k = 0; k < results.size(); ++k) {
      // An outcome that was measured once holds for every replicate.
      if (results[k].size() == 1 || i < results[k].size())
        values.emplace_back(names[k], results[k][std::min(i, results[k].size() - 1)]);
    }
    if (names.size() > 1) {
      row.values = OutcomeValues(std::move(values));
      row.standard_errors = OutcomeValues(errors);
    } else {
      if (!values.empty()) row.value = values.front().second;
      if (!errors.empty()) row.standard_error = errors.front().second;
    }
    if (i + 1 < replicates) rows.push_back(row);
  }
  rows.push_back(std::move(row));
}

Table RowReader::read() {
  constexpr std::size_t rows_for_each_blank =
      3;  // more blanks are a habit, such as merged cells, and no slips
  margin_ = header_.record.cells.size();
  while (margin_ > 1 && header_.name(margin_ - 1).empty()) --margin_;
  std::size_t rows = 0;
  std::size_t incomplete = 0;
  body_.for_each([&](const Record& record) {
    ++rows;
    incomplete += blank_setting(record) ? 1 : 0;
    const std::string_view last = record.cell(header_.record.cells.size() - 1);
    ++last_cells_[quantity_of(last) ? "0" : std::string(last)];
  });
  const auto has_few_blanks = [&] { return rows_for_each_blank * incomplete <= rows; };
  const bool skips_incomplete = has_few_blanks();

  Table table{.warnings = header_.warnings};
  body_.for_each([&](const Record& record) {
    if (!check_margin(record)) return;
    if (const auto blank = skips_incomplete ? blank_setting(record) : std::nullopt) {
      for (const std::size_t column : header_.settings)
        setting_cell(record, column);  // for a ditto mark below
      return leave_out(record, header_.name(*blank));
    }
    const std::size_t known = problems_.count();
    TableRow row{.params = settings_in(record), .line = record.line};
    try {
      if (kind_ != TableKind::earlier && problems_.count() == known)
        row.earlier = encoding_.fit_of(row.params) == Fit::outside;
    } catch (const Error& error) {
      const Diagnostic& problem = error.diagnostic();
      incomplete += problem.code == codes::missing ? 1 : 0;  // a conditional setting
      if (problem.code == codes::missing && has_few_blanks()) return leave_out(record, problem.field);
      problems_.add({problem.code, record.line, problem.field}, problem.message);
    }
    add_results(record, std::move(row), table.rows);
  });
  problems_.refuse();
  body_.explain(warnings_);
  for (Diagnostic& warning : warnings_.list()) table.warnings.push_back(std::move(warning));
  return table;
}

Names RowReader::cells_for(const Params& params) const {
  Names cells(readers_.size());
  auto column = header_.settings.begin();
  for (const Parameter& parameter : encoding_.space().parameters()) {
    for (std::size_t i = 0; i < column_count(parameter); ++i, ++column) {
      if (!params.contains(parameter.name)) continue;
      const ColumnReader& writer = *readers_[*column];
      const Value& value = params.at(parameter.name);
      if (parameter.type == Parameter::Type::boolean) {
        cells[*column] = flag_like(writer.style().survey.last, params.flag(parameter.name));
      } else if (const auto* label = std::get_if<std::string>(&value)) {
        cells[*column] = guarded(*label);
      } else {
        const auto* numbers = std::get_if<std::vector<double>>(&value);
        cells[*column] = writer.cell_for(numbers != nullptr ? (*numbers)[i] : std::get<double>(value));
      }
    }
  }
  return cells;
}

}  // namespace nninf
