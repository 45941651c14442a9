/// The report as one HTML page.
module;

#include <fmt/core.h>

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

module nninf.cli;

import nninf.optimizer;
import nninf.space;
import :campaign;
import :charts;
import :findings;
import :plot;

namespace nninf::cli {
namespace {

constexpr std::string_view style_sheet = R"css(
:root { color-scheme: light dark; --ink: #1c2430; --soft: #566173; --rule: #dde2ea; --paper: #fff;
        --model: #2563c9; --best: #0b8a5b; --alarm: #d0402b }
@media (prefers-color-scheme: dark) {
  :root { --ink: #e7ebf2; --soft: #a3adbd; --rule: #323a48; --paper: #151a22;
          --model: #7ab0ff; --best: #4cd6a0; --alarm: #ff8a75 } }
body { max-width: 62rem; margin: 2rem auto; padding: 0 1rem; font: 15px/1.5 system-ui, sans-serif;
       color: var(--ink); background: var(--paper); overflow-wrap: anywhere }
h1 { margin: 0; font-size: 1.7rem }
h2 { margin: 1.6rem 0 .3rem; font-size: 1.1rem }
p { margin: .3rem 0 .6rem; color: var(--soft) }
main, .plots { display: grid; gap: 0 2.5rem; grid-template-columns: repeat(auto-fill, minmax(min(24rem, 100%), 1fr)) }
.plots { row-gap: 1rem }
.wide { grid-column: 1 / -1 }
table { width: 100%; border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { padding: .3rem 1rem .3rem 0; border-bottom: 1px solid var(--rule); text-align: left }
th { color: var(--soft); font-weight: 500 }
td:first-child { min-width: 8rem }
.share { width: 55%; white-space: nowrap }
.share span { display: inline-block; height: .7rem; margin-right: .5rem; border-radius: 2px; background: var(--model) }
svg { display: block; width: 100%; overflow: visible; font-size: 11px; text-anchor: middle; fill: var(--soft) }
.name { font-size: 12.5px; fill: var(--ink) }
.rule { stroke: var(--rule) }
.result { opacity: .5 }
.best { color: var(--best); fill: var(--best); stroke: var(--best); stroke-width: 4 }
.suspicious { color: var(--alarm); fill: var(--alarm); stroke: var(--alarm); stroke-width: 2 }
.model { fill: none; stroke: var(--model); stroke-width: 2 }
.band { fill: var(--model); opacity: .16 }
)css";

std::string section(std::string_view heading, std::string_view caption, std::string_view body,
                    bool wide = false) {
  return fmt::format("<section{}><h2>{}</h2><p>{}</p>\n{}</section>\n", wide ? R"( class="wide")" : "",
                     heading, escaped(caption), body);
}

std::string table(const Grid& grid) {
  std::string html = "<table>";
  for (const auto& row : grid) {
    html += "<tr>";
    for (const std::string& cell : row)
      html += fmt::format("<{0}>{1}</{0}>", &row == grid.data() ? "th" : "td", escaped(cell));
    html += "</tr>\n";
  }
  return html + "</table>";
}

std::string share_bars(const std::vector<Importance>& importance) {
  std::string html = "<table>";
  for (const auto& [name, share] : importance) {
    html += fmt::format(
        R"(<tr><td>{}</td><td class="share"><span style="width: {:.1f}%"></span>{:.0f}%</td></tr>)",
        escaped(name), 80 * share, 100 * share);
  }
  return html + "</table>";
}

/// For the parameters that matter most.
std::string effect_charts(const Findings& findings, const Campaign& campaign) {
  constexpr std::size_t most = 12;
  std::string html;
  for (std::size_t i = 0; i < std::min(findings.importance.size(), most); ++i) {
    for (const Parameter& parameter : campaign.optimizer.space().parameters()) {
      if (parameter.name == findings.importance[i].name && parameter.shape.empty())
        html += effect_chart(findings, campaign, parameter);
    }
  }
  return html;
}

std::string model_sections(const Findings& findings, const Campaign& campaign) {
  std::string html =
      section("Which parameters matter", "Each one's share of the variation in the model's predictions.",
              share_bars(findings.importance));
  html += section("Leave-one-out fit", findings.fit, fit_chart(findings, campaign));
  html +=
      findings.suspicious.empty()
          ? section("Suspicious measurements", "None: no result is far from what the others predict.", "",
                    true)
          : section("Suspicious measurements",
                    "These are far from what the other results predict. Check the record, or repeat them.",
                    table(findings.suspicious_rows), true);
  if (const std::string charts = effect_charts(findings, campaign); !charts.empty()) {
    html += section("Each parameter's effect",
                    "Dots are all the results. Where a parameter can change alone, the line and its 95% band "
                    "are the model's "
                    "prediction with the others at their best settings.",
                    R"(<div class="plots">)" + charts + "</div>", true);
  }
  return html;
}

}  // namespace

std::string as_html(const Findings& findings, const Campaign& campaign) {
  std::string body = section("Best settings", findings.best_result, table(findings.best_settings));
  body += section("Progress", "Each result in turn. The line is the best so far.",
                  progress_chart(findings, campaign));
  if (!findings.failures.empty())
    body += section("Why trials failed", "The search avoids their settings.", table(findings.failures), true);
  body += findings.no_model ? section("Model", *findings.no_model, "") : model_sections(findings, campaign);
  return fmt::format(R"(<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{0}</title>
<link rel="icon" href="data:,">
<style>{1}</style>
<header><h1>{0}</h1>
<p>{2}. In the plots, <span class="best">●</span> is the best and <span class="suspicious">●</span> is suspicious.</p>
</header>
<main>
{3}</main>
</html>
)",
                     escaped(findings.title), style_sheet, findings.tally, body);
}

}  // namespace nninf::cli
