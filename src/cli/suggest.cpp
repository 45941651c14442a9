module;

#include <fmt/core.h>

#include <optional>
#include <string>
#include <utility>
#include <variant>
#include <vector>

module nninf.cli;

import nninf.error;
import nninf.optimizer;
import nninf.space;
import nninf.table;
import :campaign;
import :io;

namespace nninf::cli {
namespace {

std::vector<Params> read_candidates(const std::string& path, const Space& space) {
  std::vector<Params> candidates;
  for (TableRow& row : read_table_file(path, space, TableKind::candidates).rows)
    candidates.push_back(std::move(row.params));
  if (candidates.empty()) throw Error(path + " lists no candidate");
  return candidates;
}

}  // namespace

int suggest(const Sources& sources, const SuggestArguments& arguments) {
  Optimizer optimizer = read_campaign(sources).optimizer;
  const std::vector<Trial> trials =
      arguments.candidates.empty()
          ? optimizer.ask(arguments.count)
          : optimizer.ask(arguments.count, read_candidates(arguments.candidates, optimizer.space()));
  warn(optimizer.take_warnings());
  if (trials.size() < arguments.count) {
    warn({fmt::format("only {} left to try; after that the search is exhausted",
                      counted(trials.size(), "experiment"))});
  }
  print(write_table(rows_of(trials), optimizer.space(), TableKind::candidates));
  return 0;
}

}  // namespace nninf::cli
