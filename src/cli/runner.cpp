module;

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <list>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

module nninf.cli;

import nninf.error;
import nninf.optimizer;
import nninf.platform;
import nninf.report;
import nninf.space;
import nninf.text;
import :io;
import :last_line;
import :omissions;
import :printed_table;
import :process;
import :program;
import :progress;
import :runner;

namespace nninf::cli {
namespace {

using platform::interruption;
using platform::Stall;

struct Job {
  Job(const Trial& trial, const Scope& scope, const RunArguments& arguments)
      : id(trial.id),
        process(filled_in(arguments.command, scope.encoding().space(), scope.active(trial.params), trial.id),
                arguments.timeout) {}

  TrialId id;
  Process process;
  bool pause_noted = false;
};

RunLimits limits_of(const RunArguments& arguments, const Scope& scope) {
  return {.budget = arguments.budget,
          .target = arguments.target,
          .gain = arguments.gain,
          .fixed = scope.fixed(),
          .patience = arguments.early_failures};
}

class Runner {
 public:
  Runner(Optimizer& optimizer, const Scope& scope, const RunArguments& arguments,
         const std::set<TrialId>& imported, PrintedTable& table)
      : optimizer_(optimizer),
        scope_(scope),
        arguments_(arguments),
        table_(table),
        dispatcher_(optimizer, limits_of(arguments, scope), imported,
                    [this](Dispatcher::News news, const std::string& message) { hear(news, message); }),
        outcomes_(outcomes_in(optimizer)),
        omissions_(optimizer.space().measured(), dispatcher_.precedents()) {
    if (arguments.retry_failed && !has_reached(optimizer, scope, arguments.target)) retry_failed();
    for (const Trial& trial : optimizer.trials()) keep_best(trial);
  }

  /// However the run ends, the programs get their chance to tidy up. Their trials stay pending.
  ~Runner() {
    for (Job& job : jobs_) job.process.stop();
    while (jobs_.remove_if([](Job& job) { return job.process.advance(); }), !jobs_.empty()) wait();
  }

  std::optional<std::string> run() {
    if (!dispatcher_.has_work()) return std::nullopt;
    progress_.emplace(done(), static_cast<std::size_t>(std::ceil(std::min(arguments_.budget, 1e15))),
                      [this] { return standing(); });
    for (start_jobs(); !jobs_.empty() && interruption() == 0; start_jobs()) {
      wait();
      for (auto next = jobs_.begin(); next != jobs_.end();) {
        const auto job = next++;
        if (!job->process.advance()) {
          note_pause(*job);
          continue;
        }
        const bool is_told = record(*job);
        dispatcher_.release(job->id);
        if (is_told) check_omissions(arguments_.early_failures);
        jobs_.erase(job);
      }
    }
    dispatcher_.finish(interruption() != 0);
    if (interruption() == 0) check_omissions(1);
    return given_up_;
  }

 private:
  [[nodiscard]] std::size_t complete() const { return optimizer_.count(Trial::State::complete); }
  [[nodiscard]] std::size_t failed() const { return optimizer_.count(Trial::State::failed); }
  [[nodiscard]] std::size_t done() const { return static_cast<std::size_t>(optimizer_.spent()); }

  [[nodiscard]] std::string standing() const {
    if (is_plain(optimizer_.space())) return best_ ? "best " + brief(*best_) : "";
    if (complete() == 0) return "";
    if (optimizer_.nearest_to_feasible()) return "none feasible";
    const std::vector<Trial> front = optimizer_.pareto();
    if (front.empty()) return "";
    const std::optional<double> best = front.front().value;
    return best ? "best " + brief(*best) : fmt::format("{} on the front", front.size());
  }

  void retry_failed() {
    std::vector<TrialId> ids;
    for (const Trial& trial : optimizer_.trials()) {
      if (trial.state == Trial::State::failed && scope_.admits(trial)) ids.push_back(trial.id);
    }
    const std::size_t others = failed() - ids.size();
    dispatcher_.retry(ids);
    note(fmt::format(
        "retrying {}{}", counted(ids.size(), "failed trial"),
        others > 0 ? fmt::format(", but not {} outside the space or with other fixed values", others) : ""));
  }

  void start_jobs() {
    while (!given_up_ && interruption() == 0 && jobs_.size() < arguments_.jobs) {
      const std::optional<Trial> trial = dispatcher_.next();
      if (!trial) break;
      jobs_.emplace_back(*trial, scope_, arguments_);
    }
    if (progress_) progress_->show(done(), failed());
  }

  void hear(Dispatcher::News news, const std::string& message) {
    using News = Dispatcher::News;
    if (news == News::outage)
      return give_up(message + " With --study, the same command resumes and runs them again.");
    if (news != News::hopeless)
      return say(message + (news == News::settled ? "; nninf report has the recipe" : ""));
    if (!given_up_) give_up(message);
  }

  void wait() const {
    std::vector<const platform::Program*> programs;
    for (const Job& job : jobs_) programs.push_back(&job.process.program());
    platform::Program::wait_for_any(programs);
  }

  void note_pause(Job& job) {
    if (job.process.stall() != Stall::paused || std::exchange(job.pause_noted, true)) return;
    say(
        fmt::format("trial {} is paused: its program (process {}), or one that it started, has been stopped. "
                    "Waiting for it to continue",
                    job.id, job.process.program().id()));
  }

  /// Returns whether it gave a result.
  bool record(const Job& job) {
    const auto result = result_of(job.process, optimizer_.space());
    const auto* reading = std::get_if<Reading>(&result);
    reading != nullptr ? record_result(job, *reading) : record_failure(job, std::get<std::string>(result));
    return reading != nullptr;
  }

  /// A trial stays pending if something other than its settings kept it from a result.
  void record_failure(const Job& job, const std::string& why) {
    if (interruption() != 0 || given_up_) return;  // a shutdown signals the programs too
    last_words_ = last_words_of(job.process);
    if (job.process.stall() != Stall::none) return give_up_on_stall(job);
    say(fmt::format("trial {} failed: {}", job.id, why));
    if (dispatcher_.fail(job.id, why)) print_row(job.id);
  }

  void record_result(const Job& job, const Reading& reading) {
    optimizer_.tell(job.id, reading.values, reading.standard_errors);
    print_row(job.id);
    keep_best(optimizer_.trial(job.id));
    for (const std::string& warning : omissions_.notice(reading))
      say(fmt::format("warning: trial {}: {}", job.id, warning));
  }

  void check_omissions(std::size_t patience) {
    const std::optional<std::string> complaint = omissions_.complaint(patience);
    if (!complaint || given_up_) return;
    last_words_.clear();  // they are those of a failure, which is another matter
    give_up(*complaint);
  }

  void give_up_on_stall(const Job& job) {
    give_up(job.process.stall() == Stall::paused
                ? fmt::format("trial {} was still paused at its timeout, so it stays pending.", job.id)
                : fmt::format(
                      "the program tried to use the terminal, perhaps to ask for a password, so trial {} "
                      "stays pending. Make it run without questions: for ssh, with a key and a known host.",
                      job.id));
  }

  /// Starts nothing more. The programs that still run may yet give results.
  void give_up(const std::string& why) {
    given_up_ = why + last_words_;
    const auto running = static_cast<std::size_t>(
        std::ranges::count_if(jobs_, [](const Job& job) { return !job.process.has_ended(); }));
    if (running > 0 && interruption() == 0)
      say(fmt::format("{}\nwaiting for {} to end; Ctrl-C does not wait", why, counted(running, "program")));
  }

  void print_row(TrialId id) {
    if (progress_) progress_->clear();
    table_.add({optimizer_.trial(id)});
  }

  void say(std::string_view message) {
    if (progress_) progress_->clear();
    note(message);
  }

  void keep_best(const Trial& trial) {
    if (!scope_.admits(trial) || scope_.is_cheap(trial)) return;
    if (is_new_best(trial, best_, outcomes_)) best_ = trial.value;
  }

  Optimizer& optimizer_;
  const Scope& scope_;
  const RunArguments& arguments_;
  PrintedTable& table_;
  Dispatcher dispatcher_;
  std::vector<Outcome> outcomes_;
  Omissions omissions_;
  std::optional<Progress> progress_;
  std::list<Job> jobs_;
  std::optional<double> best_;
  std::string last_words_;  // of the latest program to fail
  std::optional<std::string> given_up_;
};

}  // namespace

std::optional<std::string> run_trials(Optimizer& optimizer, const Scope& scope, const RunArguments& arguments,
                                      const std::set<TrialId>& imported, const std::function<void()>& ready,
                                      PrintedTable& table) {
  Runner runner(optimizer, scope, arguments, imported, table);
  ready();
  return runner.run();
}

bool has_reached(const Optimizer& optimizer, const Scope& scope, std::optional<double> target) {
  return target && optimizer.has_reached(*target, scope.fixed());
}

}  // namespace nninf::cli
