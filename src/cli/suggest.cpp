module;

#include <fmt/core.h>

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <variant>
#include <vector>

module nninf.cli;

import nninf.optimizer;
import nninf.report;
import nninf.space;
import nninf.table;
import nninf.text;
import :assignments;
import :campaign;
import :candidates;
import :io;
import :remarks;

namespace nninf::cli {
namespace {

void warn_of_suspects(const Campaign& campaign, const Sources& sources) {
  std::vector<std::string> warnings;
  for (const SuspectResult& suspect : campaign.optimizer.suspects()) {
    warnings.push_back(fmt::format(
        "{}: {}: {} is {}, but the other results predict {}; check it, or repeat it",
        campaign.lines.at(suspect.id) > 0 ? sources.results : sources.study, campaign.place_of(suspect.id),
        suspect.outcome, number_text(suspect.value), expectation_for(suspect, campaign.optimizer)));
  }
  warn(warnings);
}

void note_if_none_is_feasible(Campaign& campaign) {
  if (is_plain(campaign.optimizer.space())) return;
  if (const std::optional<Trial> nearest = campaign.optimizer.nearest_to_feasible()) {
    note(fmt::format("no result is feasible yet; {} comes nearest: {}", campaign.place_of(nearest->id),
                     take_shortfall(campaign.optimizer)));
  }
}

/// The reader knows a suggestion by its place in the list.
void warn_of_suggestions(const std::vector<std::string>& warnings, const std::vector<Trial>& trials) {
  Remarks remarks;
  for (const std::string& warning : warnings) {
    const auto trial = std::ranges::find_if(
        trials, [&](const Trial& each) { return warning.starts_with(fmt::format("trial {}: ", each.id)); });
    if (trial == trials.end()) {
      warn({warning});
    } else {
      remarks.add(fmt::format("suggestion {}", trial - trials.begin() + 1),
                  warning.substr(warning.find(": ") + 2));
    }
  }
  remarks.show("");
}

/// Without this, a row that has been run already would look like a mistake.
void note_repeats(const std::vector<Trial>& trials) {
  std::string rows;
  std::size_t count = 0;
  for (std::size_t i = 0; i < trials.size(); ++i) {
    if (trials[i].reason == "a repeat") rows += fmt::format("{}{}", count++ == 0 ? "" : ", ", i + 1);
  }
  if (count == 1) note(fmt::format("suggestion {} is meant as a repeat, since results vary", rows));
  if (count > 1) note(fmt::format("suggestions {} are meant as repeats, since results vary", rows));
}

}  // namespace

int suggest(const Sources& sources, const SuggestArguments& arguments) {
  Campaign campaign = read_campaign(sources);
  Optimizer& optimizer = campaign.optimizer;
  const Space& space = optimizer.space();
  const Params fixed = Scope(space, read_assignments("--fix", arguments.fixed, space)).fixed();
  warn_of_suspects(campaign, sources);
  note_if_none_is_feasible(campaign);
  const std::vector<Trial> trials =
      arguments.candidates.empty()
          ? optimizer.ask_fixed(arguments.count, fixed)
          : optimizer.ask_fixed(arguments.count, fixed, read_candidates(arguments.candidates, space, fixed));
  warn_of_suggestions(optimizer.take_warnings(), trials);
  if (trials.size() < arguments.count) {
    warn({fmt::format("only {} left to try; after that the search is exhausted",
                      counted(trials.size(), "experiment"))});
  }
  note_repeats(trials);
  print(write_table(rows_of(trials, space), space, TableKind::candidates));
  return 0;
}

}  // namespace nninf::cli
