module;

#include <fmt/format.h>

#include <cstddef>
#include <functional>
#include <optional>
#include <string>
#include <utility>
#include <variant>
#include <vector>

module nninf.cli;

import nninf.error;
import nninf.optimizer;
import nninf.report;
import nninf.space;
import nninf.table;
import :assignments;
import :campaign;
import :candidates;
import :io;

namespace nninf::cli {
namespace {

/// Keeps a slip such as `--csv results.csv` from destroying results.
void refuse_to_overwrite(const std::string& output, const Sources& sources) {
  std::vector<std::string> inputs = sources.pretrain;
  inputs.insert(inputs.end(),
                {sources.space, sources.results, sources.study, sources.network, sources.weights});
  for (const std::string& input : inputs) {
    if (is_same_file(input, output)) {
      throw Error(fmt::format("{} is an input; write the report to another file", output));
    }
  }
}

/// The files' names without their folders, which mean nothing to a colleague.
std::string source_of(const Sources& sources) {
  std::string names;
  for (const std::string& path : {sources.study, sources.results}) {
    if (path.empty()) continue;
    names +=
        (names.empty() ? "" : " and ") + (path == "-" ? "standard input" : path.substr(path.rfind('/') + 1));
  }
  return printable(names);
}

}  // namespace

int report(const Sources& sources, const ReportArguments& arguments) {
  for (const std::string& output : {arguments.html, arguments.csv}) refuse_to_overwrite(output, sources);
  const Campaign campaign = read_campaign(sources, arguments.fixed);
  const Params fixed = read_assignments("--fix", arguments.fixed, campaign.optimizer.space());
  if (!arguments.csv.empty()) {
    std::vector<TableRow> rows = rows_of(campaign.optimizer.trials(), campaign.optimizer.space());
    rows.insert(rows.end(), campaign.untried.begin(), campaign.untried.end());
    write_file(arguments.csv, write_table(rows, campaign.optimizer.space()));
  }
  std::optional<std::vector<Params>> candidates;
  if (!campaign.untried.empty()) candidates = Candidates(campaign, "", fixed).settings();
  const auto [text, html] =
      make_report(campaign.optimizer, {.source = source_of(sources),
                                       .place_of = [&](TrialId id) { return campaign.place_of(id); },
                                       .candidates = std::move(candidates),
                                       .with_html = !arguments.html.empty(),
                                       .fixed = fixed,
                                       .gain = arguments.gain,
                                       .remaining = arguments.remaining});
  if (!arguments.html.empty()) write_file(arguments.html, html);
  print(printable(text));
  return 0;
}

}  // namespace nninf::cli
