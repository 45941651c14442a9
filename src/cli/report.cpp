module;

#include <fmt/core.h>
#include <sys/stat.h>

#include <cmath>
#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

module nninf.cli;

import nninf.error;
import nninf.optimizer;
import nninf.report;
import nninf.table;
import :campaign;
import :findings;
import :io;

namespace nninf::cli {
namespace {

std::string indented(std::string_view lines) {
  std::string text = "  ";
  for (const char letter : lines) text += letter == '\n' ? std::string("\n  ") : std::string(1, letter);
  return text + '\n';
}

std::string campaign_text(const Findings& findings) {
  const Recommendation& chosen = findings.chosen;
  std::string text = fmt::format(
      "{}: {}\n\n{}\n{}{}", findings.title, findings.tally, chosen.heading, indented(chosen.summary),
      aligned(chosen.settings, chosen.kind == Recommendation::Kind::front ? 0 : 1));
  if (!chosen.margins.empty()) text += "\nMargins to the constraints\n" + aligned(chosen.margins);
  if (!findings.outside_rows.empty()) {
    text += "\nOutside the space\n  A result from an earlier space cannot be the best.\n" +
            aligned(findings.outside_rows);
  }
  if (!findings.failures.empty()) text += "\nWhy trials failed\n" + aligned(findings.failures);
  return text;
}

std::string outcome_text(const Findings& findings, const OutcomeFindings& found) {
  if (found.no_model) return *found.no_model + '\n';
  Grid shares;
  for (const auto& [name, share] : found.importance) {
    shares.push_back({name, fmt::format("{:3.0f}%", 100 * share), std::string(std::lround(30 * share), '#'),
                      findings.conditions.contains(name) ? findings.conditions.at(name) : ""});
  }
  return fmt::format("Which parameters matter\n{}\nLeave-one-out fit\n{}\nSuspicious measurements\n{}",
                     aligned(shares), indented(found.fit),
                     found.suspicious.empty() ? "  None.\n" : aligned(found.suspicious_rows));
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
  std::string text = campaign_text(findings);
  for (const OutcomeFindings& found : findings.outcomes) {
    if (findings.outcomes.size() > 1) text += fmt::format("\n== {} ==\n", found.heading);
    text += '\n' + outcome_text(findings, found);
  }
  return text;
}

int report(const Sources& sources, const ReportArguments& arguments) {
  for (const std::string& output : {arguments.html, arguments.csv}) refuse_to_overwrite(output, sources);
  Campaign campaign = read_campaign(sources);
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
