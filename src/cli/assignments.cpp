module;

#include <fmt/format.h>

#include <algorithm>
#include <cstddef>
#include <optional>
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
import nninf.text;
import :assignments;
import :io;

namespace nninf::cli {
namespace {

/// A name may hold a `=` itself, so the longest that fits is meant.
const Parameter& parameter_assigned(const std::string& word, const Space& space) {
  for (std::size_t at = word.rfind('='); at != std::string::npos && at > 0; at = word.rfind('=', at - 1)) {
    if (const Parameter* found = find_parameter(space, word.substr(0, at))) return *found;
  }
  std::vector<std::string> names;
  for (const Parameter& parameter : space.parameters()) names.push_back(in_quotes(parameter.name));
  throw Error(
      fmt::format("{} must be NAME=VALUE, where NAME is one of {}", in_quotes(word), first_few(names)));
}

/// Through a table of one row, so that there is one way to spell a value.
Value read_value(std::string_view flag, const Parameter& parameter, std::string_view text,
                 Remarking remarking) {
  const bool is_array = parameter.type == Parameter::Type::array;
  std::size_t width = 1;
  for (const std::size_t length : parameter.shape) width *= length;
  if (is_array && static_cast<std::size_t>(std::ranges::count(text, ',')) + 1 != width) {
    throw Error(fmt::format("{} is {}, but must be {} joined by commas", in_quotes(parameter.name),
                            in_quotes(text), counted(width, "number")));
  }
  std::string cells;
  for (const char letter : text)
    cells += is_array && letter == ',' ? "\",\"" : std::string(letter == '"' ? 2 : 1, letter);
  const Space alone = space_of(parameter);
  // The result comes first, so that a value such as "mean" does not make the row a summary.
  const std::string header = alone.outcomes().front() + ',' + write_table({}, alone, TableKind::candidates);
  const Table table = read_table(fmt::format("{}0,\"{}\"\n", header, cells), alone, TableKind::earlier);
  for (const Diagnostic& warning : table.warnings) {
    if (remarking == Remarking::yes) warn({warning.detail}, flag);
  }
  return table.rows.at(0).params.at(parameter.name);
}

}  // namespace

Params read_assignments(std::string_view flag, const std::vector<std::string>& words, const Space& space,
                        Remarking remarking) {
  std::vector<Params::Entry> entries;
  try {
    for (const std::string& word : words) {
      const Parameter& parameter = parameter_assigned(word, space);
      if (std::ranges::count(entries, parameter.name, &Params::Entry::name) > 0)
        throw Error(fmt::format("{} is given twice", in_quotes(parameter.name)));
      entries.emplace_back(parameter.name,
                           read_value(flag, parameter, word.substr(parameter.name.size() + 1), remarking));
    }
  } catch (const Error& error) {
    throw Error(fmt::format("{}: {}", flag, error.diagnostic().detail));
  }
  return Params(std::move(entries));
}

}  // namespace nninf::cli
