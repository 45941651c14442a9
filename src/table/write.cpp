module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <string>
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

std::string result_cell(std::optional<double> number) {
  if (!number) return "";
  return std::isfinite(*number) ? number_text(*number) : "failed";
}

}  // namespace

std::string write_table(const std::vector<TableRow>& rows, const Space& space, TableKind kind) {
  const bool with_result = kind != TableKind::candidates;
  const bool with_error = with_result && std::any_of(rows.begin(), rows.end(), [](const TableRow& row) {
                            return row.standard_error.has_value();
                          });
  std::string text;
  for (const std::string& name : column_names(space, with_result)) text += text_cell(name) + ',';
  if (with_error) text += text_cell(standard_error_name(space)) + ',';
  text.back() = '\n';
  for (const TableRow& row : rows) {
    for (const Parameter& parameter : space.parameters()) append_cells(text, row.params.at(parameter.name));
    if (with_result) text += result_cell(row.value) + ',';
    if (with_error) text += result_cell(row.standard_error) + ',';
    text.back() = '\n';
  }
  return text;
}

}  // namespace nninf
