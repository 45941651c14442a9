module;

#include <fmt/format.h>

#include <algorithm>
#include <cstddef>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

module nninf.cli;

import nninf.error;
import nninf.report;
import nninf.space;
import nninf.table;
import :campaign;
import :candidates;
import :io;
import :remarks;
import :table_file;

namespace nninf::cli {
namespace {

bool lacks_column(std::string_view bytes, const Parameter& parameter) {
  try {
    read_table(bytes, space_of(parameter), TableKind::candidates);
  } catch (const Error& error) {
    return error.diagnostic().code == codes::missing_column;
  }
  return false;
}

bool is_met(const Condition& condition, const Value& value) {
  return std::ranges::count(condition.values, value) > 0;
}

/// The parameters that the table must have. Their conditions on the others are settled by the fixed values.
Space columns_needed(std::string_view bytes, const Space& space, const Params& fixed) {
  std::vector<Parameter> kept;
  std::set<std::string> left_out;
  for (Parameter parameter : space.parameters()) {
    const auto is_settled = [&](const Condition& condition) { return left_out.contains(condition.name); };
    const bool inactive = std::ranges::any_of(parameter.when, [&](const Condition& condition) {
      return is_settled(condition) &&
             !(fixed.contains(condition.name) && is_met(condition, fixed.at(condition.name)));
    });
    if (inactive ||
        ((fixed.contains(parameter.name) || !is_setting(parameter)) && lacks_column(bytes, parameter))) {
      left_out.insert(parameter.name);
    } else {
      std::erase_if(parameter.when, is_settled);
      kept.push_back(std::move(parameter));
    }
  }
  if (left_out.empty() || std::ranges::none_of(kept, is_setting)) return space;
  return {std::move(kept), {}, {Objective{.name = space.measured().front()}}, {}};
}

}  // namespace

Candidates::Candidates(const Campaign& campaign, const std::string& path, const Params& fixed)
    : file_(campaign.untried.empty() ? TableFile(path) : campaign.results),
      kind_(campaign.untried.empty() ? TableKind::candidates : TableKind::results),
      columns_(campaign.untried.empty() ? columns_needed(file_.bytes(), campaign.optimizer.space(), fixed)
                                        : campaign.optimizer.space()) {
  const Scope scope(columns_);
  std::vector<TableRow> rows = campaign.untried.empty() ? file_.read(columns_, kind_).rows : campaign.untried;
  Remarks remarks;
  for (TableRow& row : rows) {
    if (!row.earlier) {
      settings_.push_back(std::move(row.params));
      lines_.push_back(row.line);
      continue;
    }
    for (const Diagnostic& stray : scope.strays(row.params))
      remarks.add(fmt::format("line {}", row.line),
                  diagnostic_of(stray.code, stray.field, stray.message + "; it is passed over"));
  }
  remarks.show(file_.path());
  if (settings_.empty())
    throw Error(file_.path() + (rows.empty() ? " lists no candidate" : " lists no candidate in the space"));
}

std::vector<std::size_t> Candidates::lines_of(const std::vector<Params>& chosen) const {
  std::vector<std::size_t> lines;
  for (const Params& params : chosen) {
    const auto agrees = [&](const Params::Entry& entry) {
      return !params.contains(entry.name) || params.at(entry.name) == entry.value;
    };
    std::size_t line = 0;
    for (std::size_t i = 0; i < settings_.size(); ++i) {
      if (!std::ranges::all_of(settings_[i].entries(), agrees)) continue;
      line = lines_[i];
      if (std::ranges::count(lines, line) == 0) break;
    }
    lines.push_back(line);
  }
  return lines;
}

std::vector<NamedCells> Candidates::other_cells_of(const std::vector<std::size_t>& lines) const {
  std::map<std::size_t, NamedCells> by_line =
      other_cells(file_.bytes(), columns_, kind_, {lines.begin(), lines.end()});
  std::vector<NamedCells> cells;
  for (const std::size_t line : lines) {
    cells.push_back(by_line[line]);
    std::erase_if(cells.back(), [&](const auto& cell) { return file_.is_follower(cell.first); });
  }
  return cells;
}

}  // namespace nninf::cli
