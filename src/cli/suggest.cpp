module;

#include <fmt/core.h>

#include <cstddef>
#include <optional>
#include <string>
#include <utility>
#include <variant>
#include <vector>

module nninf.cli;

import nninf.error;
import nninf.optimizer;
import nninf.space;
import nninf.table;
import nninf.text;
import :campaign;
import :estimates;
import :io;
import :standing;

namespace nninf::cli {
namespace {

std::vector<Params> read_candidates(const std::string& path, const Space& space) {
  std::vector<Params> candidates;
  for (TableRow& row : read_table_file(path, space, TableKind::candidates).rows)
    candidates.push_back(std::move(row.params));
  if (candidates.empty()) throw Error(path + " lists no candidate");
  return candidates;
}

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
  warn_of_suspects(campaign, sources);
  note_if_none_is_feasible(campaign);
  Optimizer& optimizer = campaign.optimizer;
  const std::vector<Trial> trials =
      arguments.candidates.empty()
          ? optimizer.ask(arguments.count)
          : optimizer.ask(arguments.count, read_candidates(arguments.candidates, optimizer.space()));
  warn(optimizer.take_warnings());
  if (trials.size() < arguments.count) {
    warn({fmt::format("only {} left to try; after that the search is exhausted",
                      counted(trials.size(), "experiment"))});
  }
  note_repeats(trials);
  print(write_table(rows_of(trials, optimizer.space()), optimizer.space(), TableKind::candidates));
  return 0;
}

}  // namespace nninf::cli
