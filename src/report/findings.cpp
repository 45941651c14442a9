module;

#include <fmt/format.h>

#include <algorithm>
#include <cstddef>
#include <functional>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <variant>
#include <vector>

module nninf.report;

import nninf.error;
import nninf.optimizer;
import nninf.space;
import nninf.text;
import :findings;
import :subject;

namespace nninf {
namespace {

/// " (12 infeasible, 3 partial, 4 outside the space)", as measured, or nothing.
std::string shortcomings_of(const Subject& subject, std::size_t outside) {
  std::map<Standing, std::size_t> counts;
  for (const Trial& trial : subject.trials) {
    if (trial.state == Trial::State::complete) ++counts[standing_of(trial, subject.outcomes)];
  }
  std::string text;
  if (const std::size_t count = counts[Standing::infeasible]) text += fmt::format(", {} infeasible", count);
  if (const std::size_t count = counts[Standing::partial]) text += fmt::format(", {} partial", count);
  if (outside > 0) text += fmt::format(", {} outside the space", outside);
  return text.empty() ? "" : fmt::format(" ({})", text.substr(2));
}

std::string tally_of(const Subject& subject, std::size_t outside) {
  const Optimizer& optimizer = subject.optimizer();
  std::string tally = counted(optimizer.count(Trial::State::complete) - subject.cheap_results, "result") +
                      shortcomings_of(subject, outside);
  if (subject.cheap_results > 0)
    tally += fmt::format(" at the target fidelity, {} at a cheaper one", subject.cheap_results);
  if (const std::size_t count = optimizer.count(Trial::State::failed))
    tally += fmt::format(", {} failed", count);
  if (const std::size_t count = optimizer.count(Trial::State::pending))
    tally += fmt::format(", {} pending", count);
  return tally;
}

Grid causes_of_failure(const Subject& subject) {
  constexpr std::size_t most_causes = 10;  // a program may word each one differently
  std::map<std::string, std::vector<TrialId>> by_cause;
  for (const Trial& trial : subject.trials) {
    if (trial.state == Trial::State::failed) by_cause[trial.failure].push_back(trial.id);
  }
  if (by_cause.size() == by_cause.count("")) return {};
  std::vector<std::pair<std::string, std::vector<TrialId>>> causes(by_cause.begin(), by_cause.end());
  std::ranges::sort(causes, [](const auto& a, const auto& b) {
    return std::pair(a.second.size(), a.second.back()) > std::pair(b.second.size(), b.second.back());
  });
  Grid rows{{"failures", "latest", "cause"}};
  std::size_t others = 0;
  for (const auto& [cause, ids] : causes) {
    if (rows.size() > most_causes) {
      others += ids.size();
    } else {
      rows.push_back({std::to_string(ids.size()), subject.place_of(ids.back()),
                      cause.empty() ? "not recorded" : on_one_line(cause)});
    }
  }
  if (others > 0) rows.push_back({std::to_string(others), "", "other causes"});
  return rows;
}

/// A study may count a result that is a little out of range, as it does if it has chosen that one.
std::set<TrialId> results_outside(const Subject& subject, const Leaders& chosen) {
  std::set<TrialId> ids = subject.outside;
  if (chosen.kind == Leaders::Kind::nearest_to_feasible) return ids;
  for (const Trial& trial : chosen.trials) ids.erase(trial.id);
  return ids;
}

Grid ways_outside(const std::set<TrialId>& outside, const Subject& subject) {
  constexpr std::size_t most_ways = 20;  // about a screenful
  RemarkList remarks;
  for (const TrialId id : outside) {
    for (const Diagnostic& stray : subject.scope.strays(subject.trials[id].params))
      remarks.add(subject.place_of(id), stray);
  }
  if (remarks.all().empty()) return {};
  Grid rows{{"where", "why (for the first of them)"}};
  for (const Remark& remark : remarks.all()) {
    if (rows.size() > most_ways) {
      rows.push_back({"others", counted(remarks.all().size() - most_ways, "more way")});
      break;
    }
    rows.push_back({text_of(remark.places), on_one_line(remark.text)});
  }
  return rows;
}

std::string preface_of(const Subject& subject, const std::string& source) {
  std::string preface = source.empty() ? "" : fmt::format("From {}.", on_one_line(source));
  if (std::ranges::max(subject.result_counts) < least_for_model) return preface;
  return preface + (preface.empty() ? "" : "\n") +
         "Estimates come from a model of the results. It is 95% sure of the interval in brackets after each.";
}

}  // namespace

Grid fitted_to_page(Grid grid, const Space& space) {
  constexpr std::size_t most_side_by_side = 12;
  if (space.parameters().size() <= most_side_by_side) return grid;
  Grid turned(grid[0].size());
  for (std::vector<std::string>& row : grid) {
    for (std::size_t c = 0; c < row.size(); ++c) turned[c].push_back(std::move(row[c]));
  }
  return turned;
}

Findings find_out(Subject& subject, const ReportRequest& request) {
  Findings findings{.title = aims_of(subject.optimizer()),
                    .preface = preface_of(subject, request.source),
                    .codes = LabelCodes(subject),
                    .failures = causes_of_failure(subject)};
  if (subject.optimizer().count(Trial::State::complete) == subject.cheap_results) {
    throw refusal(
        codes::no_result, "",
        fmt::format(
            "there is nothing to report yet: {}{}", tally_of(subject, 0),
            findings.failures.empty() ? "" : ". The commonest cause: " + findings.failures[1].back()));
  }
  findings.chosen = leaders_of(subject, findings.codes);
  const std::vector<Trial>& chosen = findings.chosen.trials;
  if (findings.chosen.kind == Leaders::Kind::best)
    findings.top_runs = top_runs(chosen.front(), subject, findings.codes);
  findings.outside = results_outside(subject, findings.chosen);
  findings.outside_rows = ways_outside(findings.outside, subject);
  findings.tally = tally_of(subject, findings.outside.size());
  for (const Parameter& parameter : subject.space().parameters()) {
    if (!parameter.when.empty())
      findings.conditions.emplace(parameter.name, conditions_of(parameter, subject.space()));
  }
  findings.sources = {std::string(sources_legend), sources_grid(subject.optimizer().sources())};
  if (findings.sources.rows.empty()) findings.sources = {};
  findings.outcomes = study_outcomes(subject, chosen, findings.codes);
  findings.recipe = recipe_of(subject, request);
  findings.prospect = prospect_of(findings, subject, request);

  // Last, since the snapshot then has more pending trials than the study.
  const std::vector<Trial> next = ask_next(subject, request);
  findings.next = describe_next(next, subject, findings.codes);
  if (next.empty()) {
    findings.prospect = fmt::format("There is nothing left to try: every {} has been run or is pending.",
                                    request.candidates ? "candidate" : "combination of the settings");
  }
  return findings;
}

}  // namespace nninf
