module;

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <cstddef>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <variant>
#include <vector>

module nninf.cli;

import nninf.error;
import nninf.optimizer;
import nninf.report;
import nninf.space;
import nninf.text;
import :campaign;
import :findings;
import :io;
import :remarks;

namespace nninf::cli {
namespace {

/// " (12 infeasible, 3 partial, 4 outside the space)", as measured, or nothing.
std::string shortcomings_of(const Optimizer& optimizer, std::size_t outside) {
  const std::vector<Outcome> outcomes = outcomes_in(optimizer);
  std::map<Standing, std::size_t> counts;
  for (const Trial& trial : optimizer.trials()) {
    if (trial.state == Trial::State::complete) ++counts[standing_of(trial, outcomes)];
  }
  std::string text;
  if (const std::size_t count = counts[Standing::infeasible]) text += fmt::format(", {} infeasible", count);
  if (const std::size_t count = counts[Standing::partial]) text += fmt::format(", {} partial", count);
  if (outside > 0) text += fmt::format(", {} outside the space", outside);
  return text.empty() ? "" : fmt::format(" ({})", text.substr(2));
}

std::string tally_of(const Optimizer& optimizer, std::size_t outside) {
  std::string tally =
      counted(optimizer.count(Trial::State::complete), "result") + shortcomings_of(optimizer, outside);
  if (const std::size_t count = optimizer.count(Trial::State::failed))
    tally += fmt::format(", {} failed", count);
  if (const std::size_t count = optimizer.count(Trial::State::pending))
    tally += fmt::format(", {} pending", count);
  return tally;
}

Grid causes_of_failure(const Campaign& campaign) {
  constexpr std::size_t most_causes = 10;  // a program may word each one differently
  std::map<std::string, std::vector<TrialId>> by_cause;
  for (const Trial& trial : campaign.optimizer.trials()) {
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
      rows.push_back({std::to_string(ids.size()), campaign.place_of(ids.back()),
                      cause.empty() ? "not recorded" : on_one_line(cause)});
    }
  }
  if (others > 0) rows.push_back({std::to_string(others), "", "other causes"});
  return rows;
}

/// A study may count a result that is a little out of range, as it does if it has chosen that one.
std::set<TrialId> results_outside(const Campaign& campaign, const Recommendation& chosen) {
  std::set<TrialId> ids;
  for (const Trial& trial : campaign.optimizer.trials()) {
    if (trial.state == Trial::State::complete && campaign.scope.is_outside(trial)) ids.insert(trial.id);
  }
  if (chosen.kind == Recommendation::Kind::nearest_to_feasible) return ids;
  for (const Trial& trial : chosen.trials) ids.erase(trial.id);
  return ids;
}

Grid ways_outside(const std::set<TrialId>& outside, const Campaign& campaign) {
  constexpr std::size_t most_ways = 20;  // about a screenful
  RemarkList remarks;
  for (const TrialId id : outside) {
    for (const std::string& stray : campaign.scope.strays(campaign.optimizer.trial(id).params))
      remarks.add(campaign.place_of(id), on_one_line(without_verdict(stray)));
  }
  if (remarks.all().empty()) return {};
  Grid rows{{"where", "why (for the first of them)"}};
  for (const Remark& remark : remarks.all()) {
    if (rows.size() > most_ways) {
      rows.push_back({"others", counted(remarks.all().size() - most_ways, "more way")});
      break;
    }
    rows.push_back({text_of(remark.places), remark.text});
  }
  return rows;
}

}  // namespace

Findings find_out(Campaign& campaign) {
  const Optimizer& optimizer = campaign.optimizer;
  Grid failures = causes_of_failure(campaign);
  if (optimizer.count(Trial::State::complete) == 0) {
    throw Error(fmt::format("there is nothing to report yet: {}{}", tally_of(optimizer, 0),
                            failures.empty() ? "" : ". The commonest cause: " + failures[1].back()));
  }
  Recommendation chosen = recommend(campaign);
  const std::set<TrialId> outside = results_outside(campaign, chosen);
  Findings findings{aims_of(optimizer),
                    tally_of(optimizer, outside.size()),
                    std::move(chosen),
                    std::move(failures),
                    outside,
                    ways_outside(outside, campaign)};
  for (const Parameter& parameter : optimizer.space().parameters()) {
    if (!parameter.when.empty())
      findings.conditions.emplace(parameter.name, conditions_of(parameter, optimizer.space()));
  }
  findings.outcomes = study_outcomes(campaign, findings.chosen.trials);
  return findings;
}

}  // namespace nninf::cli
