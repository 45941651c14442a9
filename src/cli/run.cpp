module;

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <optional>
#include <set>
#include <string>
#include <variant>
#include <vector>

module nninf.cli;

import nninf.error;
import nninf.optimizer;
import nninf.platform;
import nninf.report;
import nninf.space;
import nninf.table;
import nninf.text;
import :added_rows;
import :assignments;
import :campaign;
import :io;
import :printed_table;
import :program;
import :remarks;
import :runner;
import :table_file;

namespace nninf::cli {
namespace {

std::vector<Trial> finished_trials(const Optimizer& optimizer) {
  std::vector<Trial> finished = optimizer.trials();
  std::erase_if(finished, [](const Trial& trial) {
    return trial.state != Trial::State::complete && trial.state != Trial::State::failed;
  });
  return finished;
}

void note_budget(const Optimizer& optimizer, double budget) {
  const double left = budget - optimizer.spent();
  note(fmt::format("the budget of {} counts the {} so far, which leaves {}", number_text(budget),
                   counted(finished_trials(optimizer).size(), "trial"),
                   left > 0 ? fmt::format("{:.10g} to run", left) : "none to run; raise --budget"));
}

/// Its outcomes from the `first` on, and its settings.
void note_trial(const Trial& trial, const Scope& scope, std::size_t first) {
  const Space& space = scope.encoding().space();
  for (std::size_t k = first; k < space.outcomes().size(); ++k)
    note(fmt::format("  {}: {}", space.outcomes()[k], brief_outcome(trial, space.outcomes()[k])));
  for (const auto& [name, value] : settings_of(trial, scope))
    note(fmt::format("  {} = {}", name, brief(value)));
}

/// For a study whose best trial has other values than the fixed ones.
void note_best_in_scope(const Optimizer& optimizer, const Scope& scope) {
  const std::vector<Outcome> outcomes = outcomes_in(optimizer);
  std::optional<Trial> best;
  for (const Trial& trial : optimizer.trials()) {
    if (is_new_best(trial, best ? best->value : std::nullopt, outcomes) && scope.admits(trial) &&
        !scope.is_cheap(trial))
      best = trial;
  }
  if (!best) return;
  note(fmt::format("best with the fixed values, as measured: {} (trial {})",
                   brief_outcome(*best, outcomes.front().name), best->id));
  note_trial(*best, scope, 1);
}

void note_front(const Optimizer& optimizer, const Scope& scope) {
  constexpr std::size_t most = 20;  // about a screenful
  const std::vector<Trial> front = optimizer.trusted_pareto();
  std::vector<Trial> shown;
  for (std::size_t i = 0; i < std::min(front.size(), most); ++i)
    shown.push_back(front[front.size() > most ? i * (front.size() - 1) / (most - 1) : i]);
  std::string rows = aligned(grid_of(shown, scope, [](TrialId id) { return fmt::format("trial {}", id); }));
  rows.pop_back();
  note(fmt::format("the front has {}{}:\n{}", counted(front.size(), "trial"),
                   front.size() > most ? fmt::format("; nninf report lists all, and here are {}", most) : "",
                   rows));
}

void sum_up(Optimizer& optimizer, const Scope& scope, const Sources& sources, std::optional<double> target) {
  if (const std::size_t failed = optimizer.count(Trial::State::failed);
      failed > 0 && !sources.study.empty()) {
    note(fmt::format("the study has {}: nninf report says why, and --retry-failed tries again",
                     counted(failed, "failed trial")));
  }
  if (optimizer.count(Trial::State::complete) == 0) return;
  if (target) {
    note(fmt::format("the target {} is {}reached", number_text(*target),
                     has_reached(optimizer, scope, target) ? "" : "not "));
  }
  const Space& space = optimizer.space();
  if (const std::optional<Trial> nearest = optimizer.nearest_to_feasible()) {
    note(fmt::format("no trial is feasible yet; trial {} comes nearest: {}", nearest->id,
                     take_shortfall(optimizer)));
    return note_trial(*nearest, scope, 0);
  }
  if (optimizer.pareto().empty()) return note("no result is at the target fidelity, so none is the best");
  if (space.objectives().size() > 1) {
    note_front(optimizer, scope);
  } else {
    const Trial best = optimizer.trusted_pareto().at(0);
    const std::string& name = space.objective().name;
    note(fmt::format("best {}: {} (trial {})", name, brief_outcome(best, name), best.id));
    note_trial(best, scope, 1);
    if (!scope.fixed().entries().empty() && !scope.admits(best)) note_best_in_scope(optimizer, scope);
  }
  for (const Trial& doubted : doubted_leaders(optimizer)) {
    note(fmt::format("trial {} would lead, but the other results contradict it; check it, or repeat it",
                     doubted.id));
    note_trial(doubted, scope, 0);
  }
  warn(optimizer.take_warnings());
}

}  // namespace

int run(const Sources& sources, const RunArguments& arguments) {
  const Space space = read_space(sources);
  require_numbers(space, "run");
  if (constexpr double most = 1e6;
      Fidelities(space).name().empty() &&
      (arguments.budget != std::trunc(arguments.budget) || arguments.budget > most)) {
    note(fmt::format("--budget: \"{}\" must be a whole number from 1 to {}", number_text(arguments.budget),
                     number_text(most)));
    return usage_error;
  }
  if (arguments.target && space.objectives().size() > 1) {
    throw Error(fmt::format("--target is {}, but it needs a space with one objective, and this one has {}",
                            number_text(*arguments.target), space.objectives().size()));
  }
  // Whatever may be refused is read before the study changes.
  if (arguments.gain)
    locating("--", "", [&] { return Optimizer(space).can_stop(*arguments.gain, arguments.budget); });
  const Scope scope(space, read_assignments("--fix", arguments.fixed, space));
  check_placeholders(arguments.command, space, scope.fixed());
  const bool imports = !arguments.from.empty();
  const Table earlier =
      imports ? TableFile(arguments.from, sources.sheet).read(space, TableKind::results) : Table{};
  Optimizer optimizer = open_campaign(sources, space);
  warn(optimizer.take_warnings(), sources.study);
  platform::catch_signals();

  if (const std::size_t done = finished_trials(optimizer).size(); done > 0)
    note(fmt::format("resuming {} after {}", sources.study, counted(done, "trial")));
  std::set<TrialId> imported;
  if (imports) imported = add_missing_rows(optimizer, scope, earlier.rows, arguments.from);

  PrintedTable table(space);
  const auto show_so_far = [&] {
    if (imports || sources.change_space) note_budget(optimizer, arguments.budget);
    table.add(finished_trials(optimizer));
  };
  std::optional<std::string> given_up;
  try {
    given_up = run_trials(optimizer, scope, arguments, imported, show_so_far, table);
  } catch (const Error&) {
    table.flush();
    throw;
  }
  table.flush();
  warn(optimizer.take_warnings());
  sum_up(optimizer, scope, sources, arguments.target);

  if (platform::interruption() == 0) {
    if (given_up) throw Error(*given_up);
    return 0;
  }
  if (given_up) note(*given_up);
  note(sources.study.empty() ? "interrupted; with --study, a run can resume"
                             : "interrupted; the same command resumes");
  return 128 + platform::interruption();
}

}  // namespace nninf::cli
