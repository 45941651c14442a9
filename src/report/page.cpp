/// The report as one HTML page.
module;

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

module nninf.report;

import nninf.optimizer;
import nninf.space;
import :charts;
import :findings;
import :plot;
import :subject;

namespace nninf {
namespace {

constexpr std::string_view style_sheet = R"css(
:root { color-scheme: light dark; --ink: #1c2430; --soft: #566173; --rule: #dde2ea; --paper: #fff;
        --model: #2563c9; --best: #0b8a5b; --alarm: #d0402b; --limit: #a86500 }
@media (prefers-color-scheme: dark) {
  :root { --ink: #e7ebf2; --soft: #a3adbd; --rule: #323a48; --paper: #151a22;
          --model: #7ab0ff; --best: #4cd6a0; --alarm: #ff8a75; --limit: #f0b64a } }
body { max-width: 62rem; margin: 2rem auto; padding: 0 1rem; font: 15px/1.5 system-ui, sans-serif;
       color: var(--ink); background: var(--paper); overflow-wrap: anywhere }
h1 { margin: 0; font-size: 1.7rem }
h2, h3 { margin: 1.6rem 0 .3rem; font-size: 1.1rem }
h2.wide { margin: 2.6rem 0 0; padding-top: 1rem; border-top: 2px solid var(--rule); font-size: 1.35rem }
p { margin: .3rem 0 .6rem; color: var(--soft) }
.part, .plots { display: grid; gap: 0 2.5rem; grid-template-columns: repeat(auto-fill, minmax(min(24rem, 100%), 1fr)) }
.plots { row-gap: 1rem }
.wide { grid-column: 1 / -1 }
section { min-width: 0 }
section p { white-space: pre-line }
.alone { max-width: 40rem }
div + .rows { margin-top: 1rem }
.rows { max-height: 90rem; overflow: auto; white-space: nowrap }
.rows th { position: sticky; top: 0; background: var(--paper) }
.rows td:first-child { min-width: 0 }
@media print { .rows { max-height: none; overflow: visible; white-space: normal } }
table { width: 100%; border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { vertical-align: top; padding: .3rem 1rem .3rem 0; border-bottom: 1px solid var(--rule); text-align: left }
th { color: var(--soft); font-weight: 500 }
td:first-child { min-width: 8rem }
@media (min-width: 48rem) { .folding .rows { white-space: normal; overflow-wrap: normal } }
.key td { overflow-wrap: anywhere }
.key td:not(:last-child), .key th { min-width: 0; white-space: nowrap }
@media (max-width: 36rem) { .key tr > :first-child { display: none } }
.map { width: auto; min-width: min(100%, 34rem); font-size: .9rem }
.map th, .map td { padding: .25rem .6rem; border: 1px solid var(--paper); text-align: center }
.map th { position: static }
.map th:first-child { text-align: right }
.map td { background: color-mix(in srgb, var(--model) calc(var(--merit, 0) * 60%), var(--paper)); print-color-adjust: exact }
.share { width: 55%; white-space: nowrap }
.share span { display: inline-block; height: .7rem; margin-right: .5rem; border-radius: 2px; background: var(--model) }
svg { display: block; width: 100%; overflow: visible; font-size: 11px; text-anchor: middle; fill: var(--soft) }
.name { font-size: 12.5px; fill: var(--ink) }
.rule { stroke: var(--rule) }
.result { opacity: .5 }
.infeasible, .partial { fill: none; stroke: var(--soft); stroke-width: 1.2; pointer-events: all }
.infeasible { color: var(--limit); stroke: var(--limit) }
.outside { color: var(--soft); fill: none; stroke: var(--soft); pointer-events: all }
figure { margin: 0 }
figcaption, small { font-size: .85rem; color: var(--soft) }
figcaption { text-align: center }
.best, .front { color: var(--best); fill: var(--best); stroke: var(--best); stroke-width: 4 }
.front { stroke-width: 2 }
.nearest { color: var(--limit); fill: var(--limit); stroke: var(--limit); stroke-width: 4 }
.suspicious { color: var(--alarm); fill: var(--alarm); stroke: var(--alarm); stroke-width: 2 }
.front.suspicious { fill: var(--best); stroke-width: 2.5 }
.model { fill: none; stroke: var(--model); stroke-width: 2 }
.steps { fill: none; stroke: var(--best); stroke-width: 1.2 }
.target { stroke: var(--best); stroke-dasharray: 7 4 }
.threshold { stroke: var(--ink); stroke-dasharray: 2 3 }
.bound { stroke: var(--limit); stroke-dasharray: 7 4 }
.level { text-anchor: end; fill: var(--ink); stroke: var(--paper); stroke-width: 3; paint-order: stroke; pointer-events: none }
.band { fill: var(--model); opacity: .16 }
.contour { fill: var(--model); fill-opacity: .1; fill-rule: evenodd; stroke: var(--model); stroke-width: .7 }
.veil { fill: var(--paper); opacity: .7; fill-rule: evenodd }
.holds { fill: none; stroke: var(--best); stroke-width: 2.5 }
.edge { fill: none; stroke: var(--soft) }
.height { fill: var(--ink); stroke: var(--paper); stroke-width: 3; paint-order: stroke }
.recipe { color: var(--alarm); fill: var(--alarm); stroke: var(--alarm); stroke-width: 3 }
form[hidden] { display: none }
form table { align-self: start }
label { display: grid; grid-template-columns: 3fr 5fr 3fr; gap: .8rem; align-items: center; min-height: 2rem }
input { min-width: 0; accent-color: var(--model) }
button { margin-top: .5rem; font: inherit }
)css";

/// Sections side by side, under a heading if one is given.
class Part {
 public:
  explicit Part(std::string_view heading = "")
      : level_(heading.empty() ? 2 : 3),
        html_(heading.empty() ? "" : fmt::format(R"(<h2 class="wide">{}</h2>)", escaped(heading))) {}

  void add(std::string_view heading, std::string_view caption, std::string_view body, bool wide = false) {
    html_ += fmt::format("<section{0}><h{1}>{2}</h{1}><p>{3}</p>\n{4}</section>\n",
                         wide ? R"( class="wide")" : "", level_, heading, escaped(caption), body);
  }

  [[nodiscard]] std::string html() const { return R"(<div class="part">)" + html_ + "</div>\n"; }

 private:
  int level_;
  std::string html_;
};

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

/// For a table that may be long or wide.
std::string scrolling_table(const Grid& grid) {
  return R"(<div class="rows" tabindex="0">)" + table(grid) + "</div>";
}

std::string share_bars(const Findings& findings, const OutcomeFindings& found) {
  std::vector<Importance> importance = found.importance;
  if (found.other_parameters) importance.push_back(*found.other_parameters);
  std::string html = "<table>";
  for (const auto& [name, share] : importance) {
    std::string label = escaped(name);
    if (findings.conditions.contains(name))
      label += fmt::format(" <small>{}</small>", escaped(findings.conditions.at(name)));
    html += fmt::format(
        R"(<tr><td>{}</td><td class="share"><span style="width: {:.1f}%"></span>{:.0f}%</td></tr>)", label,
        80 * share, 100 * share);
  }
  return html + "</table>";
}

/// A table whose cells have more colour the better they are.
std::string heat_map(const Interaction& map) {
  const Grid& rows = map.rows;
  std::string html = fmt::format(
      R"(<div class="rows" tabindex="0"><table class="map"><tr><th></th><th colspan="{}">{}</th></tr><tr>)",
      rows[0].size() - 1, escaped(map.across));
  for (const std::string& heading : rows[0]) html += fmt::format("<th>{}</th>", escaped(heading));
  for (std::size_t r = 1; r < rows.size(); ++r) {
    html += fmt::format("</tr>\n<tr><th>{}</th>", escaped(rows[r][0]));
    for (std::size_t c = 1; c < rows[r].size(); ++c) {
      const double merit = map.merits[r - 1][c - 1];
      html += std::isnan(merit) ? "<td></td>"
                                : fmt::format(R"(<td style="--merit: {:.2f}">{}</td>)", merit, rows[r][c]);
    }
  }
  return html + "</tr></table></div>";
}

/// For the parameters that matter most.
std::string effect_charts(const Findings& findings, const OutcomeFindings& found, const Subject& subject) {
  constexpr std::size_t most = 12;
  std::string html;
  for (std::size_t i = 0; i < std::min(found.importance.size(), most); ++i) {
    const Parameter& parameter = subject.scope.parameter(found.importance[i].name);
    if (parameter.shape.empty()) html += effect_chart(findings, found, subject, parameter);
  }
  return html;
}

/// One for each pair of objectives.
std::string front_charts(const Findings& findings, const Subject& subject) {
  const std::size_t objectives = subject.space().objectives().size();
  std::string html;
  for (std::size_t up = 0; up < objectives; ++up) {
    for (std::size_t across = up + 1; across < objectives; ++across)
      html += front_chart(findings, findings.outcomes[across], findings.outcomes[up], subject);
  }
  return fmt::format(R"(<div class="{}">{}</div>)", objectives == 2 ? "alone" : "plots", html);
}

void add_progress(Part& part, const Findings& findings, const OutcomeFindings& found,
                  const Subject& subject) {
  const std::string chart = progress_chart(findings, found, subject);
  if (chart.empty()) return;
  const char* const line = subject.space().outcome_constraints().empty()
                               ? " The line is the best measurement so far."
                               : " The line is the best feasible measurement so far.";
  part.add("Progress", fmt::format("Each result in turn.{}", found.outcome.goal ? line : ""), chart);
}

std::string campaign_part(const Findings& findings, const Subject& subject) {
  const Leaders& chosen = findings.chosen;
  const std::size_t objectives = subject.space().objectives().size();
  Part part;
  if (const std::optional<Recipe>& recipe = findings.recipe) {
    const bool confirms = !recipe->confirmation.rows.empty();
    part.add("Recommended settings", recipe->settings.summary, scrolling_table(recipe->settings.rows),
             !confirms);
    if (confirms) part.add("To confirm them", recipe->confirmation.summary, table(recipe->confirmation.rows));
  }
  part.add("Will more experiments pay?", findings.prospect, "", true);
  if (const std::string form = sliders(findings, subject); !form.empty())
    part.add("Try other settings", "What the model expects as you move them. Any others stay as recommended.",
             form, true);
  if (chosen.kind == Leaders::Kind::front) {
    part.add(chosen.heading,
             chosen.summary +
                 (objectives > 2 ? " One that looks beaten in a plot gains in another objective." : ""),
             front_charts(findings, subject) + scrolling_table(chosen.settings), true);
  } else {
    part.add(chosen.heading, chosen.summary, table(chosen.settings));
    if (objectives == 1) {
      add_progress(part, findings, findings.outcomes.front(), subject);
    } else {
      part.add("The objectives", "There is no front until a result is feasible.",
               front_charts(findings, subject), objectives > 2);
    }
  }
  if (!chosen.margins.empty()) {
    part.add("Margins to the constraints",
             "How far each measurement lies inside its nearer bound. A negative margin breaks it.",
             scrolling_table(chosen.margins), true);
  }
  if (!findings.top_runs.rows.empty())
    part.add("Top runs", findings.top_runs.summary, scrolling_table(findings.top_runs.rows), true);
  if (!findings.next.rows.empty())
    part.add("Next experiments", findings.next.summary,
             R"(<div class="folding">)" + scrolling_table(findings.next.rows) + "</div>", true);
  if (!findings.sources.rows.empty())
    part.add("What else was used", findings.sources.summary, scrolling_table(findings.sources.rows), true);
  if (const Grid key = findings.codes.key(); !key.empty()) {
    part.add("Key to the labels", "The tables and plots show these codes in place of long labels.",
             R"(<div class="key">)" + table(key) + "</div>", true);
  }
  if (!findings.outside_rows.empty()) {
    part.add("Outside the space", "A result from an earlier space cannot be the best.",
             table(findings.outside_rows), true);
  }
  if (!findings.failures.empty())
    part.add("Why trials failed", "The search avoids their settings.", table(findings.failures), true);
  return part.html();
}

std::string outcome_part(const Findings& findings, const OutcomeFindings& found, const Subject& subject) {
  Part part(findings.outcomes.size() > 1 ? found.heading : "");
  const bool has_progress = !found.outcome.goal || subject.space().objectives().size() > 1;
  if (has_progress) add_progress(part, findings, found, subject);
  if (found.no_model) {
    part.add("Model", *found.no_model, "");
    return part.html();
  }
  part.add("Which parameters matter", "Each one's share of the variation in the model's predictions.",
           share_bars(findings, found));
  part.add("Leave-one-out fit", found.fit, fit_chart(findings, found, subject));
  const auto& [suspicions, suspects] = found.suspicions;
  part.add("Suspicious measurements", suspicions, suspects.empty() ? "" : scrolling_table(suspects),
           !suspects.empty() || !has_progress);
  if (!found.effects.rows.empty())
    part.add("Each setting's size", found.effects.summary, scrolling_table(found.effects.rows), true);
  if (const std::string maps = contour_maps(findings, found, subject); !maps.empty()) {
    const auto is_specified = [](const Outcome& outcome) {
      return outcome.allowed != Range{} || outcome.threshold;
    };
    part.add("Contour maps",
             fmt::format("The expected {}, with the other settings as recommended. Dots are results, "
                         "whatever their other settings.{}",
                         found.outcome.name,
                         std::ranges::any_of(subject.outcomes, is_specified)
                             ? " All specifications are expected to hold inside the green line, and not "
                               "where the map is pale."
                             : ""),
             R"(<div class="plots">)" + maps + "</div>", true);
  }
  if (const Interaction& map = found.interaction; !map.rows.empty()) {
    part.add("The strongest interaction", map.summary + " More colour is better.", heat_map(map), true);
  } else if (!map.summary.empty()) {
    part.add("The strongest interaction", map.summary, "", true);
  }
  if (const std::string charts = effect_charts(findings, found, subject); !charts.empty()) {
    const bool at_best = findings.chosen.kind == Leaders::Kind::best;
    part.add(
        "Each parameter's effect",
        fmt::format("Dots are results, whatever their other settings. The line and its 95% band "
                    "are the model's prediction with the others {}.",
                    at_best ? "at their best settings" : "as on " + subject.place_of(found.ranked.front())),
        R"(<div class="plots">)" + charts + "</div>", true);
  }
  return part.html();
}

std::string legend_of(const Findings& findings, const Subject& subject) {
  const Leaders::Kind kind = findings.chosen.kind;
  std::string legend = R"(<span class="best">●</span> is the best)";
  if (kind == Leaders::Kind::front) legend = R"(<span class="front">●</span> is on the front)";
  if (kind == Leaders::Kind::nearest_to_feasible) legend = R"(<span class="nearest">●</span> comes nearest)";
  if (!subject.space().outcome_constraints().empty())
    legend += R"(, <span class="infeasible">×</span> breaks a constraint as measured)";
  const bool some_partial = std::ranges::any_of(subject.trials, [&](const Trial& trial) {
    return !trial.values.empty() && trial.values.entries().size() < findings.outcomes.size();
  });
  if (some_partial) legend += ", ○ lacks an outcome (a stroke on the axis, if the plot needs that one)";
  if (!findings.outside.empty()) legend += R"(, <span class="outside">◇</span> lies outside the space)";
  if (findings.recipe) legend += R"(, <span class="recipe">◆</span> is the recommendation)";
  if (!subject.suspects.empty()) legend += R"(, <span class="suspicious">●</span> is suspicious)";
  if (std::ranges::max(subject.result_counts) > most_dots)
    legend += fmt::format(". Of the other results, each plot draws a random {}", most_dots);
  return legend;
}

}  // namespace

std::string as_html(const Findings& findings, const Subject& subject) {
  std::string body = campaign_part(findings, subject);
  for (const OutcomeFindings& found : findings.outcomes) body += outcome_part(findings, found, subject);
  return fmt::format(R"(<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{0}</title>
<link rel="icon" href="data:,">
<style>{1}</style>
<header><h1>{0}</h1>
<p>{2}. {5}</p>
<p>In the plots, {4}.</p>
</header>
<main>
{3}</main>
</html>
)",
                     escaped(findings.title), style_sheet, findings.tally, body, legend_of(findings, subject),
                     escaped(findings.preface));
}

}  // namespace nninf
