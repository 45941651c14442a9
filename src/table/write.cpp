module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

module nninf.table;

import nninf.space;
import nninf.text;
import :header;
import :records;

namespace nninf {
namespace {

void append_cells(std::string& text, const Value& value) {
  if (const auto* label = std::get_if<std::string>(&value)) {
    text += text_cell(*label) + ',';
  } else if (const auto* numbers = std::get_if<std::vector<double>>(&value)) {
    for (const double number : *numbers) text += number_text(number) + ',';
  } else {
    text += number_text(std::get<double>(value)) + ',';
  }
}

void append_margin(std::string& text, const std::vector<std::vector<std::string>>& margin, std::size_t line) {
  if (margin.empty() || margin[line].empty()) return;
  text += csv_line(margin[line]);
  text.back() = ',';
}

/// `active` holds the names of the earlier parameters that are, and gains this one's.
bool is_active(const Parameter& parameter, const Params& params, std::set<std::string_view>& active) {
  const auto holds = [&](const Condition& condition) {
    return active.contains(condition.name) && std::find(condition.values.begin(), condition.values.end(),
                                                        params.at(condition.name)) != condition.values.end();
  };
  if (!std::all_of(parameter.when.begin(), parameter.when.end(), holds)) return false;
  if ((!parameter.when.empty() || !is_setting(parameter)) && !params.contains(parameter.name)) return false;
  return active.insert(parameter.name).second;
}

std::string result_cell(std::optional<double> number) {
  if (!number) return "";
  return std::isfinite(*number) ? number_text(*number) : "failed";
}

/// A bare `value` is the first outcome's, but a failure is that of all.
std::optional<double> value_in(const TableRow& row, const Space& space, const std::string& outcome) {
  const bool stands_for_it = row.value && (outcome == space.measured().front() || !std::isfinite(*row.value));
  return stands_for_it ? row.value : row.values.find(outcome);
}

std::optional<double> error_in(const TableRow& row, const Space& space, const std::string& outcome) {
  const bool stands_for_it = row.standard_error && outcome == space.measured().front();
  return stands_for_it ? row.standard_error : row.standard_errors.find(outcome);
}

}  // namespace

std::string write_table(const std::vector<TableRow>& rows, const Space& space, TableKind kind,
                        const Margins& margins) {
  const bool with_result = kind != TableKind::candidates;
  const std::vector<std::string> outcomes = with_result ? space.measured() : std::vector<std::string>();
  std::vector<std::string> with_errors = outcomes;
  std::erase_if(with_errors, [&](const std::string& outcome) {
    return std::none_of(rows.begin(), rows.end(),
                        [&](const TableRow& row) { return error_in(row, space, outcome).has_value(); });
  });
  std::string text;
  std::size_t line = 0;
  append_margin(text, margins.left, line);
  for (const std::string& name : column_names(space, with_result)) text += text_cell(name) + ',';
  for (const std::string& outcome : with_errors) text += text_cell(standard_error_name(outcome)) + ',';
  append_margin(text, margins.right, line);
  text.back() = '\n';
  for (const TableRow& row : rows) {
    append_margin(text, margins.left, ++line);
    std::set<std::string_view> active;
    for (const Parameter& parameter : space.parameters()) {
      if (!is_active(parameter, row.params, active)) {
        text.append(column_count(parameter), ',');
      } else if (parameter.type == Parameter::Type::boolean) {
        text += row.params.at(parameter.name) == Value(1.0) || row.params.at(parameter.name) == Value("true")
                    ? "true,"
                    : "false,";
      } else {
        append_cells(text, row.params.at(parameter.name));
      }
    }
    for (const std::string& outcome : outcomes) text += result_cell(value_in(row, space, outcome)) + ',';
    for (const std::string& outcome : with_errors) text += result_cell(error_in(row, space, outcome)) + ',';
    append_margin(text, margins.right, line);
    text.back() = '\n';
  }
  return text;
}

std::string new_table(const Space& space) {
  std::vector<std::string> names = column_names(space, true);
  for (const Parameter& parameter : space.parameters()) {
    if (!parameter.unit.empty())
      std::replace(names.begin(), names.end(), parameter.name, parameter.name + " (" + parameter.unit + ')');
  }
  const std::string header = csv_line(names);
  // Without the mark, Excel would take °C for two letters of Windows-1252.
  const bool is_ascii =
      std::all_of(header.begin(), header.end(), [](char byte) { return (byte & 0x80) == 0; });
  return (is_ascii ? "" : "\xEF\xBB\xBF") + header;
}

std::string csv_line(const std::vector<std::string>& cells) {
  std::string text;
  for (const std::string& cell : cells)
    text += (cell.empty() || parse_number(cell) ? cell : text_cell(cell)) + ',';
  if (!text.empty()) text.pop_back();
  return text + '\n';
}

}  // namespace nninf
