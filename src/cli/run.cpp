module;

#include <fmt/core.h>

#include <cstddef>
#include <optional>
#include <string>
#include <variant>
#include <vector>

module nninf.cli;

import nninf.error;
import nninf.optimizer;
import nninf.space;
import nninf.table;
import nninf.text;
import :campaign;
import :io;
import :program;
import :reruns;
import :runner;
import :signals;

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

void print_earlier_rows(const Optimizer& optimizer, const std::string& study) {
  std::vector<TableRow> finished = rows_of(optimizer.trials(), optimizer.space());
  std::erase_if(finished, [](const TableRow& row) { return !row.value; });
  if (!finished.empty()) note(fmt::format("resuming {} after {}", study, counted(finished.size(), "trial")));
  print(write_table(finished, optimizer.space()));
}

void sum_up(const Optimizer& optimizer, const Sources& sources, std::optional<double> target) {
  if (const std::size_t failed = optimizer.count(Trial::State::failed);
      failed > 0 && !sources.study.empty()) {
    note(fmt::format("the study has {}: nninf report says why, and --retry-failed tries again",
                     counted(failed, "failed trial")));
  }
  const std::optional<Trial> best = optimizer.best();
  if (!best) return;
  if (target) {
    note(fmt::format("the target {} is {}reached", number_text(*target),
                     has_reached(optimizer, target) ? "" : "not "));
  }
  note(fmt::format("best {}: {} (trial {})", optimizer.space().objective().name,
                   brief(best->value.value_or(0)), best->id));
  for (const auto& [name, value] : best->params.entries()) note(fmt::format("  {} = {}", name, brief(value)));
}

}  // namespace

int run(const Sources& sources, const RunArguments& arguments) {
  const Space space = read_space(sources);
  check_placeholders(arguments.command, space);
  Optimizer optimizer = open_campaign(sources, space);
  warn(optimizer.take_warnings(), sources.study);
  catch_signals();

  Reruns reruns(optimizer);
  if (arguments.retry_failed && !has_reached(optimizer, arguments.target)) retry_failed(optimizer, reruns);
  print_earlier_rows(optimizer, sources.study);
  const std::optional<std::string> given_up = run_trials(optimizer, arguments, reruns);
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
