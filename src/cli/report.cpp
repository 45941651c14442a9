module;

#include <fmt/core.h>
#include <sys/stat.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

module nninf.cli;

import nninf.error;
import nninf.optimizer;
import nninf.table;
import :campaign;
import :findings;
import :io;

namespace nninf::cli {
namespace {

std::size_t letters_in(std::string_view text) {
  return static_cast<std::size_t>(
      std::count_if(text.begin(), text.end(), [](char byte) { return (byte & 0xC0) != 0x80; }));
}

/// The rows from `first` on, indented and in columns.
std::string aligned(const Grid& grid, std::size_t first = 0) {
  std::vector<std::size_t> widths(grid[0].size());
  for (std::size_t r = first; r < grid.size(); ++r) {
    for (std::size_t c = 0; c < widths.size(); ++c) widths[c] = std::max(widths[c], letters_in(grid[r][c]));
  }
  std::string text;
  for (std::size_t r = first; r < grid.size(); ++r) {
    for (std::size_t c = 0; c < widths.size(); ++c)
      text += "  " + grid[r][c] + std::string(widths[c] - letters_in(grid[r][c]), ' ');
    text.erase(text.find_last_not_of(' ') + 1);
    text += '\n';
  }
  return text;
}

std::string indented(std::string_view lines) {
  std::string text = "  ";
  for (const char letter : lines) text += letter == '\n' ? std::string("\n  ") : std::string(1, letter);
  return text + '\n';
}

/// Keeps a slip such as `--csv results.csv` from destroying results.
void refuse_to_overwrite(const std::string& output, const Sources& sources) {
  struct stat target{};
  if (stat(output.c_str(), &target) != 0) return;
  for (const std::string& input :
       {sources.space, sources.results, sources.study, sources.network, sources.weights, sources.pretrain}) {
    struct stat source{};
    if (stat(input.c_str(), &source) == 0 && source.st_dev == target.st_dev &&
        source.st_ino == target.st_ino) {
      throw Error(fmt::format("{} is an input; write the report to another file", output));
    }
  }
}

}  // namespace

std::string as_text(const Findings& findings) {
  std::string text = fmt::format("{}: {}\n\nBest settings\n{}{}\n", findings.title, findings.tally,
                                 indented(findings.best_result), aligned(findings.best_settings, 1));
  if (!findings.failures.empty()) text += fmt::format("Why trials failed\n{}\n", aligned(findings.failures));
  if (findings.no_model) return text + *findings.no_model + '\n';
  Grid shares;
  for (const auto& [name, share] : findings.importance) {
    shares.push_back({name, fmt::format("{:3.0f}%", 100 * share), std::string(std::lround(30 * share), '#')});
  }
  return text + fmt::format("Which parameters matter\n{}\nLeave-one-out fit\n{}\nSuspicious measurements\n{}",
                            aligned(shares), indented(findings.fit),
                            findings.suspicious.empty() ? "  None.\n" : aligned(findings.suspicious_rows));
}

int report(const Sources& sources, const ReportArguments& arguments) {
  for (const std::string& output : {arguments.html, arguments.csv}) refuse_to_overwrite(output, sources);
  const Campaign campaign = read_campaign(sources);
  if (!arguments.csv.empty()) {
    write_file(arguments.csv, write_table(rows_of(campaign.optimizer.trials(), campaign.optimizer.space()),
                                          campaign.optimizer.space()));
  }
  const Findings findings = find_out(campaign);
  if (!arguments.html.empty()) write_file(arguments.html, as_html(findings, campaign));
  print(printable(as_text(findings)));
  return 0;
}

}  // namespace nninf::cli
