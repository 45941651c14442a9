module;

#include <fmt/core.h>

#include <algorithm>
#include <cstddef>
#include <functional>
#include <optional>
#include <string>
#include <variant>
#include <vector>

module nninf.cli;

import nninf.error;
import nninf.optimizer;
import nninf.space;
import nninf.text;
import :campaign;
import :io;
import :printed_table;
import :program;
import :reruns;
import :runner;
import :signals;
import :standing;

namespace nninf::cli {
namespace {

void retry_failed(const Optimizer& optimizer, Reruns& reruns) {
  std::vector<TrialId> failed;
  for (const Trial& trial : optimizer.trials()) {
    if (trial.state == Trial::State::failed) failed.push_back(trial.id);
  }
  reruns.retry(failed);
  note(fmt::format("retrying {}", counted(failed.size(), "failed trial")));
}

void print_earlier_rows(const Optimizer& optimizer, const std::string& study, PrintedTable& table) {
  std::vector<Trial> finished = optimizer.trials();
  std::erase_if(finished, [](const Trial& trial) {
    return trial.state != Trial::State::complete && trial.state != Trial::State::failed;
  });
  if (!finished.empty()) note(fmt::format("resuming {} after {}", study, counted(finished.size(), "trial")));
  table.add(finished);
}

/// Its outcomes from the `first` on, and its settings.
void note_trial(const Trial& trial, const Space& space, std::size_t first) {
  for (std::size_t k = first; k < space.outcomes().size(); ++k)
    note(fmt::format("  {}: {}", space.outcomes()[k], brief_outcome(trial, space.outcomes()[k])));
  for (const auto& [name, value] : trial.params.entries()) note(fmt::format("  {} = {}", name, brief(value)));
}

void note_front(const Optimizer& optimizer) {
  constexpr std::size_t most = 20;  // about a screenful
  const std::vector<Trial> front = optimizer.pareto();
  std::vector<Trial> shown;
  for (std::size_t i = 0; i < std::min(front.size(), most); ++i)
    shown.push_back(front[front.size() > most ? i * (front.size() - 1) / (most - 1) : i]);
  std::string rows =
      aligned(grid_of(shown, optimizer.space(), [](TrialId id) { return fmt::format("trial {}", id); }));
  rows.pop_back();
  note(fmt::format("the front has {}{}:\n{}", counted(front.size(), "trial"),
                   front.size() > most ? fmt::format("; nninf report lists all, and here are {}", most) : "",
                   rows));
}

void sum_up(Optimizer& optimizer, const Sources& sources, std::optional<double> target) {
  if (const std::size_t failed = optimizer.count(Trial::State::failed);
      failed > 0 && !sources.study.empty()) {
    note(fmt::format("the study has {}: nninf report says why, and --retry-failed tries again",
                     counted(failed, "failed trial")));
  }
  if (optimizer.count(Trial::State::complete) == 0) return;
  if (target) {
    note(fmt::format("the target {} is {}reached", number_text(*target),
                     has_reached(optimizer, target) ? "" : "not "));
  }
  const Space& space = optimizer.space();
  if (const std::optional<Trial> nearest = optimizer.nearest_to_feasible()) {
    note(fmt::format("no trial is feasible yet; trial {} comes nearest: {}", nearest->id,
                     take_shortfall(optimizer)));
    return note_trial(*nearest, space, 0);
  }
  if (space.objectives().size() > 1) return note_front(optimizer);
  const Trial best = optimizer.best().value();
  const std::string& name = space.objective().name;
  note(fmt::format("best {}: {} (trial {})", name, brief_outcome(best, name), best.id));
  note_trial(best, space, 1);
}

}  // namespace

int run(const Sources& sources, const RunArguments& arguments) {
  const Space space = read_space(sources);
  if (arguments.target && space.objectives().size() > 1) {
    throw Error(fmt::format("--target is {}, but it needs a space with one objective, and this one has {}",
                            number_text(*arguments.target), space.objectives().size()));
  }
  check_placeholders(arguments.command, space);
  Optimizer optimizer = open_campaign(sources, space);
  warn(optimizer.take_warnings(), sources.study);
  catch_signals();

  Reruns reruns(optimizer);
  if (arguments.retry_failed && !has_reached(optimizer, arguments.target)) retry_failed(optimizer, reruns);
  PrintedTable table(space);
  print_earlier_rows(optimizer, sources.study, table);
  std::optional<std::string> given_up;
  try {
    given_up = run_trials(optimizer, arguments, reruns, table);
  } catch (const Error&) {
    table.flush();
    throw;
  }
  table.flush();
  warn(optimizer.take_warnings());
  sum_up(optimizer, sources, arguments.target);

  if (interruption() == 0) {
    if (given_up) throw Error(*given_up);
    return 0;
  }
  if (given_up) note(*given_up);
  note(sources.study.empty() ? "interrupted; with --study, a run can resume"
                             : "interrupted; the same command resumes");
  return 128 + interruption();
}

}  // namespace nninf::cli
