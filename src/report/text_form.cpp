/// The report as plain text.
module;

#include <fmt/format.h>

#include <cmath>
#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

module nninf.report;

import nninf.optimizer;
import :findings;
import :subject;

namespace nninf {
namespace {

std::string indented(std::string_view lines) {
  std::string text = "  ";
  for (const char letter : lines) text += letter == '\n' ? std::string("\n  ") : std::string(1, letter);
  return text + '\n';
}

/// Nothing if the passage is empty.
std::string section(std::string_view heading, const Passage& passage, std::size_t first_row = 0) {
  const auto& [summary, rows] = passage;
  if (summary.empty() && rows.empty()) return "";
  return fmt::format("\n{}\n{}{}", heading, summary.empty() ? "" : indented(summary),
                     rows.empty() ? "" : aligned(rows, first_row));
}

std::string campaign_text(const Findings& findings) {
  const Leaders& chosen = findings.chosen;
  std::string text = fmt::format("{}: {}\n", findings.title, findings.tally);
  if (!findings.preface.empty()) text += findings.preface + '\n';
  if (findings.recipe) {
    text += section("Recommended settings", findings.recipe->settings);
    text += section("To confirm them", findings.recipe->confirmation);
  }
  text += section("Will more experiments pay?", {findings.prospect});
  text +=
      section(chosen.heading, {chosen.summary, chosen.settings}, chosen.kind == Leaders::Kind::front ? 0 : 1);
  text += section("Margins to the constraints", {"", chosen.margins});
  text += section("Top runs", findings.top_runs);
  text += section("Next experiments", findings.next);
  text += section("What else was used", findings.sources);
  text += section("Key to the labels", {"", findings.codes.key()});
  if (!findings.outside_rows.empty())
    text += section("Outside the space",
                    {"A result from an earlier space cannot be the best.", findings.outside_rows});
  return text + section("Why trials failed", {"", findings.failures});
}

std::string outcome_text(const Findings& findings, const OutcomeFindings& found) {
  if (found.no_model) return '\n' + *found.no_model + '\n';
  Grid shares;
  const auto add_share = [&](const Importance& importance) {
    const auto& [name, share] = importance;
    shares.push_back({name, fmt::format("{:3.0f}%", 100 * share), std::string(std::lround(30 * share), '#'),
                      findings.conditions.contains(name) ? findings.conditions.at(name) : ""});
  };
  for (const Importance& importance : found.importance) add_share(importance);
  if (found.other_parameters) add_share(*found.other_parameters);
  Passage map = found.interaction;
  if (!map.rows.empty()) map.rows[0][0] += " \\ " + found.interaction.across;
  return section("Which parameters matter", {"", shares}) + section("Each setting's size", found.effects) +
         section("The strongest interaction", map) + section("Leave-one-out fit", {found.fit}) +
         section("Suspicious measurements", found.suspicions);
}

}  // namespace

std::string as_text(const Findings& findings) {
  std::string text = campaign_text(findings);
  for (const OutcomeFindings& found : findings.outcomes) {
    if (findings.outcomes.size() > 1) text += fmt::format("\n== {} ==\n", found.heading);
    text += outcome_text(findings, found);
  }
  return text;
}

}  // namespace nninf
