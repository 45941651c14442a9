module;

#include <fmt/format.h>

#include <cstddef>
#include <string>
#include <string_view>
#include <tuple>
#include <vector>

module nninf.cli;

import nninf.error;
import nninf.space;
import nninf.table;
import :campaign;
import :descriptors;
import :io;
import :knowledge;
import :table_file;

namespace nninf::cli {
namespace {

/// With each objective, parameter and constraint on a line of its own, and a space after each comma and
/// colon.
std::string for_editing(std::string_view json) {
  std::string text;
  int depth = 0;
  bool in_text = false;
  const auto break_line = [&] { text += '\n' + std::string(2 * static_cast<std::size_t>(depth), ' '); };
  for (std::size_t i = 0; i < json.size(); ++i) {
    const char letter = json[i];
    if (!in_text && (letter == '}' || letter == ']') && --depth < 2) break_line();
    text += letter;
    if (letter == '\\') text += json[++i];
    if (letter == '"') in_text = !in_text;
    if (in_text) continue;
    if (letter == '{' || letter == '[') ++depth;
    if ((letter == '{' || letter == '[' || letter == ',') && depth <= 2) {
      break_line();
    } else if (letter == ',' || letter == ':') {
      text += ' ';
    }
  }
  return text + '\n';
}

}  // namespace

int init(const Sources& sources) {
  if (sources.lists_factors) {
    print(for_editing(read_space(sources).to_json()));
    return 0;
  }
  TableFile file(sources.results, sources.sheet);
  const Space space = with_roles(drafted_and_described(file, sources), sources);
  try {
    std::ignore = file.read(space, TableKind::results);
  } catch (const Error& error) {
    warn({fmt::format("{}\nmend the table or the draft before you use them", error.what())});
  }
  print(for_editing(space.to_json()));
  return 0;
}

}  // namespace nninf::cli
