module;

#include <fmt/format.h>

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <variant>
#include <vector>

module nninf.cli;

import nninf.error;
import nninf.optimizer;
import nninf.report;
import nninf.space;
import nninf.strategy;
import nninf.table;
import nninf.text;
import :assignments;
import :campaign;
import :candidates;
import :io;
import :remarks;
import :table_file;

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
void warn_of_suggestions(const std::vector<Diagnostic>& warnings, const std::vector<Trial>& trials) {
  Remarks remarks;
  for (const Diagnostic& warning : warnings) {
    const auto trial =
        std::ranges::find_if(trials, [&](const Trial& each) { return warning.trial == each.id; });
    if (trial == trials.end()) {
      warn({warning.message});
    } else {
      remarks.add(fmt::format("suggestion {}", trial - trials.begin() + 1), warning);
    }
  }
  remarks.show("");
}

/// Without this, a row that has been run already would look like a mistake.
void note_repeats(const std::vector<Trial>& trials) {
  std::string rows;
  std::size_t count = 0;
  for (std::size_t i = 0; i < trials.size(); ++i) {
    if (trials[i].reason == reasons::repeat) rows += fmt::format("{}{}", count++ == 0 ? "" : ", ", i + 1);
  }
  if (count == 1) note(fmt::format("suggestion {} is meant as a repeat, since results vary", rows));
  if (count > 1) note(fmt::format("suggestions {} are meant as repeats, since results vary", rows));
}

/// A long list from a space file alone serves as a pool of candidates, and so has no replicate.
void replace_repeats_in_pool(std::vector<Trial>& trials, Optimizer& optimizer, const Params& fixed,
                             const Sources& sources) {
  constexpr std::size_t shortest_pool = 20;
  const auto is_shared = [](const Parameter& each) { return each.role == Parameter::Role::batch; };
  if (std::ranges::any_of(optimizer.space().parameters(), is_shared) || trials.size() < shortest_pool ||
      sources.lists_factors || !sources.results.empty() || !sources.study.empty() ||
      !sources.candidates.empty())
    return;
  for (Trial& trial : trials) {
    if (trial.reason == reasons::repeat) trial = optimizer.ask_fixed(1, fixed).front();
  }
}

void note_lines(const std::vector<std::size_t>& lines, const std::string& path, bool was_to_append) {
  std::string list;
  for (const std::size_t line : lines) list += fmt::format("{}{}", list.empty() ? "" : ", ", line);
  note(fmt::format("{} {} of {}{}", lines.size() == 1 ? "this is line" : "these are lines", list, path,
                   was_to_append ? ", so nothing is added" : ""));
}

/// Each row's cells after its settings. Only the candidates' columns that hold something are kept, and none
/// that names an outcome.
Grid further_cells(const std::vector<NewRow>& rows, const Space& space) {
  Grid grid(rows.size() + 1);
  for (std::size_t k = 0; k < rows.front().others.size(); ++k) {
    const auto is_filled = [&](const NewRow& row) { return !row.others.at(k).second.empty(); };
    const std::string& name = rows.front().others[k].first;
    if (!std::ranges::any_of(rows, is_filled) || std::ranges::count(space.outcomes(), name) > 0) continue;
    grid[0].push_back(name);
    for (std::size_t i = 0; i < rows.size(); ++i) grid[i + 1].push_back(rows[i].others[k].second);
  }
  return grid;
}

/// A block that is not fixed has no value yet, and so gets no column.
Space without_unknown_blocks(const Space& space, const Params& fixed) {
  std::vector<Parameter> parameters = space.parameters();
  const auto is_unknown = [&](const Parameter& each) {
    return each.role == Parameter::Role::block && !fixed.contains(each.name);
  };
  for (const Parameter& parameter : parameters) {
    if (is_unknown(parameter))
      note(fmt::format("enter each one's {} with its result, or give it now with --fix", parameter.name));
  }
  if (std::erase_if(parameters, is_unknown) == 0) return space;
  return {std::move(parameters), space.constraints(), space.objectives(), space.outcome_constraints()};
}

std::string suggestions_csv(const std::vector<NewRow>& rows, const Grid& further, const Space& space) {
  const std::string header = write_table({}, space, TableKind::candidates);
  std::string text = header;
  for (std::size_t i = 0; i <= rows.size(); ++i) {
    if (i > 0)
      text +=
          write_table({{.params = rows[i - 1].params}}, space, TableKind::candidates).substr(header.size());
    if (further[i].empty()) continue;
    text.back() = ',';
    text += csv_line(further[i]);
  }
  return text;
}

}  // namespace

int suggest(const Sources& sources, const SuggestArguments& arguments) {
  Campaign campaign = read_campaign(sources, arguments.fixed);
  Optimizer& optimizer = campaign.optimizer;
  const Space& space = optimizer.space();
  require_numbers(space, "suggest");
  const Params fixed = Scope(space, read_assignments("--fix", arguments.fixed, space)).fixed();
  note(aims_of(optimizer));
  warn_of_suspects(campaign, sources);
  note_if_none_is_feasible(campaign);
  std::optional<Candidates> candidates;
  if (!sources.candidates.empty() || !campaign.untried.empty())
    candidates.emplace(campaign, sources.candidates, fixed);
  std::vector<Trial> trials = optimizer.ask(
      {arguments.count, fixed, candidates ? &candidates->settings() : nullptr, arguments.remaining});
  replace_repeats_in_pool(trials, optimizer, fixed, sources);
  warn_of_suggestions(optimizer.take_diagnostics(), trials);
  if (trials.size() < arguments.count && arguments.remaining && !Fidelities(space).name().empty()) {
    note(fmt::format("--remaining allows only {} now", counted(trials.size(), "experiment")));
  } else if (trials.size() < arguments.count) {
    warn({fmt::format("only {} left to try; after that the search is exhausted",
                      counted(trials.size(), "experiment"))});
  }
  note_repeats(trials);

  std::vector<Params> settings;
  for (const Trial& trial : trials) settings.push_back(trial.params);
  if (!candidates) settings = rounded_settings(optimizer, trials, fixed);
  std::vector<NewRow> rows;
  for (const Params& params : settings) rows.push_back({params});
  const std::vector<std::size_t> lines =
      candidates ? candidates->lines_of(settings) : std::vector<std::size_t>();
  if (candidates && (arguments.why || arguments.append)) {
    std::vector<NamedCells> others = candidates->other_cells_of(lines);
    for (std::size_t i = 0; i < rows.size(); ++i) rows[i].others = std::move(others[i]);
  }
  Grid further = further_cells(rows, space);
  if (arguments.why) {
    std::vector<Trial> as_printed = trials;
    for (std::size_t i = 0; i < trials.size(); ++i) as_printed[i].params = settings[i];
    const Grid why = reasons_for(
        optimizer, as_printed, [&](TrialId id) { return campaign.place_of(id); },
        [&](const RowInfluence& row) { return campaign.place_in(row); });
    if (const Grid used = sources_grid(optimizer.sources(fixed)); !used.empty()) {
      std::string lines = aligned(used);
      lines.pop_back();
      note("what else was used:\n" + lines);
    }
    for (std::size_t i = 0; i < why.size(); ++i)
      further[i].insert(further[i].end(), why[i].begin(), why[i].end());
  }

  const bool appends = arguments.append && campaign.untried.empty();
  if (!campaign.untried.empty()) note_lines(lines, sources.results, arguments.append);
  if (appends) {
    check_stdout();
    campaign.results.append(space, rows);
  }
  if (!appends || !campaign.results.is_workbook()) {
    print(suggestions_csv(rows, further, without_unknown_blocks(space, fixed)));
  } else if (!further[0].empty()) {
    note(aligned(further));
  }
  return 0;
}

}  // namespace nninf::cli
