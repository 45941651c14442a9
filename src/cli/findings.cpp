module;

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <variant>
#include <vector>

module nninf.cli;

import nninf.error;
import nninf.optimizer;
import nninf.space;
import nninf.text;
import :campaign;
import :findings;
import :io;
import :standing;

namespace nninf::cli {
namespace {

/// "Maximising yield, minimising cost".
std::string title_of(const Optimizer& optimizer) {
  std::string title;
  for (const Outcome& outcome : outcomes_in(optimizer)) {
    if (!outcome.goal) continue;
    title += outcome.target
                 ? fmt::format(", aiming {} at {}", outcome.name, number_text(*outcome.target))
                 : (outcome.goal == Goal::maximize ? ", maximising " : ", minimising ") + outcome.name;
  }
  return static_cast<char>(std::toupper(title[2])) + title.substr(3);
}

/// " (12 infeasible, 3 partial)", as measured, or nothing.
std::string shortcomings_of(const Optimizer& optimizer) {
  const std::vector<Outcome> outcomes = outcomes_in(optimizer);
  std::map<Standing, std::size_t> counts;
  for (const Trial& trial : optimizer.trials()) {
    if (trial.state == Trial::State::complete) ++counts[standing_of(trial, outcomes)];
  }
  std::string text;
  if (const std::size_t count = counts[Standing::infeasible]) text += fmt::format(", {} infeasible", count);
  if (const std::size_t count = counts[Standing::partial]) text += fmt::format(", {} partial", count);
  return text.empty() ? "" : fmt::format(" ({})", text.substr(2));
}

std::string tally_of(const Optimizer& optimizer) {
  std::string tally = counted(optimizer.count(Trial::State::complete), "result") + shortcomings_of(optimizer);
  if (const std::size_t count = optimizer.count(Trial::State::failed))
    tally += fmt::format(", {} failed", count);
  if (const std::size_t count = optimizer.count(Trial::State::pending))
    tally += fmt::format(", {} pending", count);
  return tally;
}

/// With a space for each control character, the two-byte ones of UTF-8 included.
std::string on_one_line(const std::string& text) {
  std::string line;
  for (const unsigned char byte : text) {
    const bool ends_control = line.ends_with('\xC2') && byte < 0xA0;
    if (ends_control) line.pop_back();
    line += ends_control || byte < ' ' || byte == 0x7F ? ' ' : static_cast<char>(byte);
  }
  return line;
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

}  // namespace

Findings find_out(Campaign& campaign) {
  const Optimizer& optimizer = campaign.optimizer;
  Grid failures = causes_of_failure(campaign);
  if (optimizer.count(Trial::State::complete) == 0) {
    throw Error(fmt::format("there is nothing to report yet: {}{}", tally_of(optimizer),
                            failures.empty() ? "" : ". The commonest cause: " + failures[1].back()));
  }
  Findings findings{title_of(optimizer), tally_of(optimizer), recommend(campaign), std::move(failures)};
  findings.outcomes = study_outcomes(campaign, findings.chosen.trials);
  return findings;
}

}  // namespace nninf::cli
