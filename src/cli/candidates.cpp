module;

#include <fmt/core.h>

#include <algorithm>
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

namespace nninf::cli {
namespace {

bool lacks_column(std::string_view bytes, const Parameter& parameter) {
  try {
    read_table(bytes, space_of(parameter), TableKind::candidates);
  } catch (const Error& error) {
    return std::string_view(error.what()).find("the header is missing") != std::string_view::npos;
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
    if (inactive || (fixed.contains(parameter.name) && lacks_column(bytes, parameter))) {
      left_out.insert(parameter.name);
    } else {
      std::erase_if(parameter.when, is_settled);
      kept.push_back(std::move(parameter));
    }
  }
  if (left_out.empty() || kept.empty()) return space;
  return {std::move(kept), {}, space.objectives(), {}};
}

}  // namespace

std::vector<Params> read_candidates(const std::string& path, const Space& space, const Params& fixed) {
  const std::string bytes = read_file(path);
  const Scope columns(columns_needed(bytes, space, fixed));
  Table table = table_in(bytes, path, columns.encoding().space(), TableKind::candidates);
  std::vector<Params> candidates;
  Remarks remarks;
  for (TableRow& row : table.rows) {
    if (!row.earlier) {
      candidates.push_back(std::move(row.params));
      continue;
    }
    for (const std::string& stray : columns.strays(row.params))
      remarks.add(fmt::format("line {}", row.line), without_verdict(stray) + "; it is passed over");
  }
  remarks.show(path);
  if (candidates.empty())
    throw Error(path + (table.rows.empty() ? " lists no candidate" : " lists no candidate in the space"));
  return candidates;
}

}  // namespace nninf::cli
