module;

#include <fmt/core.h>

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
import nninf.report;
import nninf.space;
import nninf.text;
import :io;
import :last_line;
import :omissions;
import :outage;
import :printed_table;
import :process;
import :process_tree;
import :program;
import :progress;
import :reruns;
import :runner;
import :signals;

namespace nninf::cli {
namespace {

struct Job {
  Job(const Trial& trial, const Scope& scope, const RunArguments& arguments, OutageWatch::Moment now)
      : id(trial.id),
        started(now),
        process(filled_in(arguments.command, scope.encoding().space(), scope.active(trial.params), trial.id),
                arguments.timeout) {}

  TrialId id;
  OutageWatch::Moment started;
  Process process;
  bool pause_noted = false;
};

class Runner {
 public:
  /// `precedents` are the trials that this program has run, and may run again.
  Runner(Optimizer& optimizer, const Scope& scope, const RunArguments& arguments,
         const std::vector<Trial>& precedents, Reruns& reruns, PrintedTable& table)
      : optimizer_(optimizer),
        scope_(scope),
        arguments_(arguments),
        reruns_(reruns),
        table_(table),
        outcomes_(outcomes_in(optimizer)),
        omissions_(optimizer.space().measured(), precedents),
        watch_(precedents, arguments.early_failures),
        progress_(done(), static_cast<std::size_t>(std::ceil(std::min(arguments.budget, 1e15))),
                  [this] { return standing(); }) {
    for (const Trial& trial : optimizer.trials()) keep_best(trial);
  }

  /// However the run ends, the programs get their chance to tidy up. Their trials stay pending.
  ~Runner() {
    for (Job& job : jobs_) job.process.stop();
    while (jobs_.remove_if([](Job& job) { return job.process.advance(); }), !jobs_.empty()) wait();
  }

  std::optional<std::string> run() {
    if (!is_in_budget() && reruns_.empty()) return std::nullopt;
    for (start_jobs(); !jobs_.empty() && interruption() == 0; start_jobs()) {
      wait();
      for (auto next = jobs_.begin(); next != jobs_.end();) {
        const auto job = next++;
        if (!job->process.advance()) {
          note_pause(*job);
          continue;
        }
        record(*job);
        jobs_.erase(job);
      }
    }
    if (!watch_.known_good() && watch_.check_is_due(interruption() == 0)) give_up_early();
    if (interruption() == 0) check_omissions(1);
    return given_up_;
  }

 private:
  [[nodiscard]] std::size_t complete() const { return optimizer_.count(Trial::State::complete); }
  [[nodiscard]] std::size_t failed() const { return optimizer_.count(Trial::State::failed); }
  [[nodiscard]] std::size_t done() const { return static_cast<std::size_t>(optimizer_.spent()); }

  /// What the finished and the running trials leave of the budget.
  [[nodiscard]] double remaining() const {
    double left = arguments_.budget - optimizer_.spent();
    for (const Job& job : jobs_)
      left -= scope_.encoding().fidelities().cost_of(optimizer_.trial(job.id).params);
    return left;
  }
  [[nodiscard]] bool is_in_budget() const { return pays_for(remaining(), optimizer_.cost(scope_.fixed())); }

  [[nodiscard]] std::string standing() const {
    if (is_plain(optimizer_.space())) return best_ ? "best " + brief(*best_) : "";
    if (complete() == 0) return "";
    if (optimizer_.nearest_to_feasible()) return "none feasible";
    const std::vector<Trial> front = optimizer_.pareto();
    if (front.empty()) return "";
    const std::optional<double> best = front.front().value;
    return best ? "best " + brief(*best) : fmt::format("{} on the front", front.size());
  }

  [[nodiscard]] bool may_start() const {
    return !given_up_ && !repeat_ && interruption() == 0 && jobs_.size() < arguments_.jobs &&
           !has_reached(optimizer_, scope_, arguments_.target);
  }

  void start_jobs() {
    while (may_start() && !watch_.check_is_due(false)) {
      const std::optional<Trial> trial = next_trial();
      if (!trial) break;
      jobs_.emplace_back(*trial, scope_, arguments_, watch_.now());
    }
    if (may_start() && watch_.check_is_due(jobs_.empty())) start_repeat();
    progress_.show(done(), failed());
  }

  std::optional<Trial> next_trial() {
    const bool in_budget = is_in_budget();
    // Repeats use some of the budget, which must not cost a retry its place.
    if (!reruns_.empty() && (in_budget || arguments_.retry_failed)) return reruns_.take();
    if (in_budget && !exhausted_ && arguments_.gain &&
        optimizer_.can_stop(*arguments_.gain, remaining(), scope_.fixed())) {
      exhausted_ = true;
      say(fmt::format(
          "stopping, since the rest of the budget is unlikely to gain {}; nninf report has the recipe",
          number_text(*arguments_.gain)));
    }
    while (in_budget && !exhausted_) {
      try {
        // After a resume, it may offer a copy that is running already.
        Trial trial = optimizer_.ask(AskOptions{.fixed = scope_.fixed(), .remaining = remaining()}).front();
        if (std::ranges::none_of(jobs_, [&](const Job& job) { return job.id == trial.id; })) return trial;
      } catch (const Error& error) {
        if (error.kind() != Error::Kind::exhausted) throw;
        exhausted_ = true;
        say(error.what());
      }
    }
    return std::nullopt;
  }

  /// With no result to repeat, only the programs that still run can show that the command works.
  void start_repeat() {
    const std::optional<TrialId> original = watch_.known_good();
    if (!original) return;
    const Trial repeat = reruns_.take_repeat(*original);
    say(fmt::format("checking for an outage: trial {} repeats settings that have worked", repeat.id));
    jobs_.emplace_back(repeat, scope_, arguments_, watch_.now());
    repeat_ = repeat.id;
  }

  void wait() const {
    std::vector<const Process*> processes;
    for (const Job& job : jobs_) processes.push_back(&job.process);
    Process::wait_for_any(processes);
  }

  void note_pause(Job& job) {
    if (job.process.stall() != Stall::paused || std::exchange(job.pause_noted, true)) return;
    say(
        fmt::format("trial {} is paused: its program (process {}), or one that it started, has been stopped. "
                    "Waiting for it to continue",
                    job.id, job.process.id()));
  }

  /// A trial stays pending if something other than its settings kept it from a result.
  void record(const Job& job) {
    const auto result = result_of(job.process, optimizer_.space());
    if (const auto* reading = std::get_if<Reading>(&result)) return record_result(job, *reading);
    if (interruption() != 0 || given_up_) return;  // a shutdown signals the programs too
    last_words_ = last_words_of(job.process);
    if (job.process.stall() != Stall::none) return give_up_on_stall(job);

    const auto& why = std::get<std::string>(result);
    say(fmt::format("trial {} failed: {}", job.id, why));
    if (repeat_ == job.id) return record_failed_repeat(job.id);
    optimizer_.fail(job.id, why);
    print_row(job.id);
    watch_.failed(job.id);
  }

  void record_result(const Job& job, const Reading& reading) {
    optimizer_.tell(job.id, reading.values, reading.standard_errors);
    print_row(job.id);
    keep_best(optimizer_.trial(job.id));
    for (const std::string& warning : omissions_.notice(reading))
      say(fmt::format("warning: trial {}: {}", job.id, warning));
    if (repeat_ == job.id) {
      repeat_.reset();
      if (watch_.failed_repeats() > 0) {
        say(fmt::format("the program fails at times whatever its settings, so {} will run again",
                        counted(retry_suspects(), "failed trial")));
      }
    }
    watch_.succeeded(job.id, job.started);
    check_omissions(arguments_.early_failures);
  }

  void check_omissions(std::size_t patience) {
    const std::optional<std::string> complaint = omissions_.complaint(patience);
    if (!complaint || given_up_) return;
    last_words_.clear();  // they are those of a failure, which is another matter
    give_up(*complaint);
  }

  void record_failed_repeat(TrialId id) {
    optimizer_.cancel(id);
    repeat_.reset();
    watch_.repeat_failed();
    if (!watch_.is_outage()) return;
    const std::size_t repeats = watch_.failed_repeats();
    give_up(fmt::format(
        "this looks like an outage: {} failed, and so did {} of settings that had worked. "
        "Those failures are taken back. With --study, the same command resumes and runs them again.",
        counted(retry_suspects(), "trial"), counted(repeats, "repeat")));
  }

  /// Returns how many there are.
  std::size_t retry_suspects() {
    const std::vector<TrialId> suspects = watch_.take_suspects();
    reruns_.retry(suspects);
    return suspects.size();
  }

  void give_up_on_stall(const Job& job) {
    give_up(job.process.stall() == Stall::paused
                ? fmt::format("trial {} was still paused at its timeout, so it stays pending.", job.id)
                : fmt::format(
                      "the program tried to use the terminal, perhaps to ask for a password, so trial {} "
                      "stays pending. Make it run without questions: for ssh, with a key and a known host.",
                      job.id));
  }

  /// The command is more likely at fault than the settings, so the study must not learn from them. It may be
  /// the settings all the same, so they are not run again.
  void give_up_early() {
    const std::vector<TrialId> suspects = watch_.take_suspects();
    for (const TrialId id : suspects) optimizer_.retract(id);
    if (!given_up_)
      give_up(fmt::format("stopped after {} and no result.", counted(suspects.size(), "failure")));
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
    progress_.clear();
    table_.add({optimizer_.trial(id)});
  }

  void say(std::string_view message) {
    progress_.clear();
    note(message);
  }

  void keep_best(const Trial& trial) {
    if (!scope_.admits(trial) || scope_.is_cheap(trial)) return;
    if (is_new_best(trial, best_, outcomes_)) best_ = trial.value;
  }

  Optimizer& optimizer_;
  const Scope& scope_;
  const RunArguments& arguments_;
  Reruns& reruns_;
  PrintedTable& table_;
  std::vector<Outcome> outcomes_;
  Omissions omissions_;
  OutageWatch watch_;
  Progress progress_;
  std::list<Job> jobs_;
  std::optional<TrialId> repeat_;  // while it runs, nothing else starts
  std::optional<double> best_;
  bool exhausted_ = false;
  std::string last_words_;  // of the latest program to fail
  std::optional<std::string> given_up_;
};

}  // namespace

std::optional<std::string> run_trials(Optimizer& optimizer, const Scope& scope, const RunArguments& arguments,
                                      const std::set<TrialId>& imported, Reruns& reruns,
                                      PrintedTable& table) {
  std::vector<Trial> precedents = optimizer.trials();
  std::erase_if(precedents,
                [&](const Trial& trial) { return imported.contains(trial.id) || !scope.admits(trial); });
  return Runner(optimizer, scope, arguments, precedents, reruns, table).run();
}

bool has_reached(const Optimizer& optimizer, const Scope& scope, std::optional<double> target) {
  return target && optimizer.has_reached(*target, scope.fixed());
}

}  // namespace nninf::cli
