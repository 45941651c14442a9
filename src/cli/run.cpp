module;

#include <fmt/core.h>

#include <chrono>
#include <cmath>
#include <cstddef>
#include <iterator>
#include <list>
#include <optional>
#include <string>
#include <string_view>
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
import :io;
import :process;
import :program;
import :progress;

namespace nninf::cli {
namespace {

struct Job {
  Job(const Trial& trial, const RunArguments& arguments)
      : id(trial.id), process(filled_in(arguments.command, trial), arguments.timeout) {}

  TrialId id;
  Process process;
};

/// The number that a finished program gave, or why it gave none.
std::variant<double, std::string> outcome_of(const Process& process) {
  if (const auto fault = process.fault()) return *fault;
  const std::string_view line = trimmed(last_lines(process.output(), 1));
  if (const auto number = parse_number(line); number && std::isfinite(*number)) return *number;
  return line.empty() ? "it printed nothing"
                      : fmt::format("its last line is {}, not a finite number", in_quotes(line));
}

class Runner {
 public:
  Runner(Optimizer& optimizer, const RunArguments& arguments)
      : optimizer_(optimizer), arguments_(arguments), progress_(done(), arguments.budget) {
    for (const Trial& trial : optimizer.trials()) keep_best(trial.value);
  }

  /// However the run ends, the programs get their chance to tidy up. Their trials stay pending.
  ~Runner() {
    for (Job& job : jobs_) job.process.stop();
    while (jobs_.remove_if([](Job& job) { return job.process.advance(); }), !jobs_.empty()) wait();
  }

  /// Until the budget is spent, the space is exhausted or a signal arrives.
  void run() {
    for (start_jobs(); !jobs_.empty() && interruption() == 0; start_jobs()) {
      wait();
      for (auto job = jobs_.begin(); job != jobs_.end();) {
        const bool ended = job->process.advance();
        // A shutdown signals the programs too, and that is no failure of theirs.
        if (ended && (interruption() == 0 || !job->process.fault())) record(*job);
        job = ended ? jobs_.erase(job) : std::next(job);
      }
    }
    if (!succeeded_ && !early_failures_.empty() && interruption() == 0 && !best_) give_up();
  }

 private:
  [[nodiscard]] std::size_t failed() const { return optimizer_.count(Trial::State::failed); }
  [[nodiscard]] std::size_t done() const { return optimizer_.count(Trial::State::complete) + failed(); }

  void start_jobs() {
    while (!exhausted_ && interruption() == 0 && jobs_.size() < arguments_.jobs &&
           done() + jobs_.size() < arguments_.budget) {
      try {
        jobs_.emplace_back(optimizer_.ask(), arguments_);
      } catch (const Error& error) {
        if (error.kind() != Error::Kind::exhausted) throw;
        exhausted_ = true;
        progress_.clear();
        note(error.what());
      }
    }
    progress_.show(done(), failed(), best_);
  }

  void wait() const {
    std::vector<const Process*> processes;
    for (const Job& job : jobs_) processes.push_back(&job.process);
    Process::wait_for_any(processes);
  }

  /// Stores the result before printing it, so that a printed row is never lost.
  void record(const Job& job) {
    progress_.clear();
    const auto outcome = outcome_of(job.process);
    if (const auto* value = std::get_if<double>(&outcome)) {
      optimizer_.tell(job.id, *value);
      keep_best(*value);
      succeeded_ = true;
    } else {
      optimizer_.fail(job.id);
      const std::string_view said = last_lines(job.process.errors(), 1);
      note(fmt::format("trial {} failed: {}{}", job.id, std::get<std::string>(outcome),
                       said.empty() ? "" : ": " + in_quotes(said)));
      if (!succeeded_) early_failures_.push_back(job.id);
      last_words_ = last_lines(said.empty() ? job.process.output() : job.process.errors(), 20);
    }
    const std::size_t header_size = write_table({}, optimizer_.space()).size();
    print(write_table(rows_of({optimizer_.trial(job.id)}), optimizer_.space()).substr(header_size));
    if (!succeeded_ && early_failures_.size() >= arguments_.early_failures) give_up();
  }

  /// The command is more likely at fault than the settings, so the study must not learn from them.
  [[noreturn]] void give_up() {
    for (const TrialId id : early_failures_) optimizer_.retract(id);
    throw Error(fmt::format("stopped after {} and no result{}{}", counted(early_failures_.size(), "failure"),
                            last_words_.empty() ? "" : ". The program's last output was:\n",
                            printable(last_words_)));
  }

  void keep_best(std::optional<double> value) {
    const double sign = optimizer_.options().goal == Goal::maximize ? -1 : 1;
    if (value && (!best_ || sign * *value < sign * *best_)) best_ = value;
  }

  Optimizer& optimizer_;
  const RunArguments& arguments_;
  Progress progress_;
  std::list<Job> jobs_;
  std::optional<double> best_;
  bool exhausted_ = false;
  bool succeeded_ = false;  // since this command started
  std::vector<TrialId> early_failures_;
  std::string last_words_;
};

}  // namespace

int run(const Sources& sources, const RunArguments& arguments) {
  const Space space = read_space(sources);
  check_placeholders(arguments.command, space);
  Optimizer optimizer = open_campaign(sources, space);
  warn(optimizer.take_warnings(), sources.study);
  catch_interruptions();

  std::vector<TableRow> finished = rows_of(optimizer.trials());
  std::erase_if(finished, [](const TableRow& row) { return !row.value; });
  if (!finished.empty())
    note(fmt::format("resuming {} after {}", sources.study, counted(finished.size(), "trial")));
  print(write_table(finished, space));
  Runner(optimizer, arguments).run();
  warn(optimizer.take_warnings());

  if (const auto best = optimizer.best()) {
    note(fmt::format("best {}: {} (trial {})", space.objective().name, brief(best->value.value_or(0)),
                     best->id));
    for (const auto& [name, value] : best->params.entries())
      note(fmt::format("  {} = {}", name, brief(value)));
  }
  if (interruption() == 0) return 0;
  note(sources.study.empty() ? "interrupted; with --study, a run can resume"
                             : "interrupted; the same command resumes");
  return 128 + interruption();
}

}  // namespace nninf::cli
