/// Reading a table that may lack some of the columns, or is just one.
module;

#include <fmt/format.h>

#include <algorithm>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

module nninf.table;

import nninf.error;
import nninf.space;
import nninf.text;
import :cells;
import :header;
import :matching;
import :notes;
import :rows;
import :units;
import :words;

namespace nninf {
namespace {

/// The part of the space that the table has columns for, if it may lack the rest: candidates their blocks and
/// their fidelity, and an earlier campaign all but one setting and one outcome. `lacking` gets the other
/// names.
std::optional<Space> part_in(std::string_view bytes, const Space& space, TableKind kind, Names& lacking) {
  const Names cells = find_header(bytes, {}, {}, false).record.cells;
  const auto has = [&](const std::string& name) {
    return Matcher({name}, 0, 1).match(cells).front().found();
  };
  const auto is_lacking = [&](const Condition& on) {
    return std::count(lacking.begin(), lacking.end(), on.name) > 0;
  };
  std::vector<Parameter> parameters;
  for (const Parameter& parameter : space.parameters()) {
    const bool is_due = kind == TableKind::candidates && is_setting(parameter);
    if (is_due || ((has(parameter.name) || has(parameter.name + "[0]")) &&
                   std::none_of(parameter.when.begin(), parameter.when.end(), is_lacking))) {
      parameters.push_back(parameter);
    } else {
      lacking.push_back(parameter.name);
    }
  }
  std::vector<Objective> outcomes;
  for (const Outcome& outcome : outcomes_of(space)) {
    if (kind == TableKind::candidates) break;
    if (!outcome.formula.empty()) continue;
    has(outcome.name) ? outcomes.push_back({.name = outcome.name, .range = outcome.range})
                      : lacking.push_back(outcome.name);
  }
  if (lacking.empty() || std::none_of(parameters.begin(), parameters.end(), is_setting)) return std::nullopt;
  if (kind == TableKind::candidates)
    return Space(std::move(parameters), space.constraints(), space.objectives(), space.outcome_constraints());
  if (outcomes.empty()) return std::nullopt;
  std::vector<OutcomeConstraint> others;  // a space has room for more of these
  for (; outcomes.size() > 1; outcomes.pop_back()) others.push_back({.name = outcomes.back().name});
  return Space(std::move(parameters), {}, std::move(outcomes), std::move(others));
}

Table read_whole(std::string_view bytes, const Space& space, TableKind kind) {
  const Header header = find_header(bytes, space, kind != TableKind::candidates);
  if (header.record.cells.empty())
    return {.warnings = {diagnostic_of(codes::empty_table, "", "the table is empty")}};
  return RowReader(header, space, kind).read();
}

}  // namespace

Table read_table(std::string_view bytes, const Space& space, TableKind kind) {
  Names lacking;
  std::optional<Space> part;
  try {
    return read_whole(bytes, space, kind);
  } catch (const Error& error) {
    if (kind != TableKind::results && error.diagnostic().code == codes::missing_column)
      part = part_in(bytes, space, kind, lacking);
    if (!part) throw;
  }
  Table table = read_whole(bytes, *part, kind);
  if (kind == TableKind::candidates) return table;
  for (TableRow& row : table.rows) {
    if (space.measured().size() == 1 || !row.value) continue;
    row.values = {{part->outcomes().front(), *row.value}};
    row.value = row.standard_error = std::nullopt;
  }
  for (const Parameter& parameter : space.parameters()) {
    if (parameter.role == Parameter::Role::block) std::erase(lacking, parameter.name);
  }
  if (lacking.empty()) return table;
  table.warnings.push_back(
      on_column(codes::missing_column, lacking.front(),
                fmt::format("it has no column for {}, and so says nothing of {}", quoted_list(lacking),
                            lacking.size() > 1 ? "them" : "that")));
  return table;
}

std::vector<std::optional<double>> read_results(const Names& cells, const Outcome& outcome,
                                                std::vector<Diagnostic>& warnings) {
  ColumnStyle style{.name = outcome.name,
                    .unit = std::string(split_unit(outcome.name).unit),
                    .delimiter = '\t',
                    .high = outcome.range.high};
  for (const std::string& cell : cells) style.survey.learn(cell);
  Notes problems;
  Notes remarks;
  ColumnReader reader(std::move(style), problems, remarks);
  std::vector<std::optional<double>> results;
  results.reserve(cells.size());
  for (const std::string& cell : cells) results.push_back(reader.result({cell, results.size() + 1}));
  if (problems.count() > 0) throw refusal(problems.list().front());
  for (Diagnostic& warning : remarks.list()) warnings.push_back(std::move(warning));
  return results;
}

}  // namespace nninf
