module;

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <vector>

module nninf.optimizer;

import nninf.error;
import nninf.space;
import nninf.study;
import nninf.tensor_autodiff;
import :outage;
import :reruns;
import :state;

namespace nninf {
namespace {

std::string so_many(std::size_t count, const char* noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

void check_limits(const Optimizer& optimizer, const RunLimits& limits) {
  require_numbers(optimizer.space(), "run");
  if (!(limits.budget >= 0))
    throw refusal(codes::invalid_value, "budget",
                  fmt::format("budget: it is {}, but must be at least 0", limits.budget));
  if (limits.target) static_cast<void>(optimizer.has_reached(*limits.target, limits.fixed));
}

}  // namespace

struct Dispatcher::Books {
  Optimizer& optimizer;
  RunLimits limits;
  Listener listener;
  Reruns reruns;
  std::set<TrialId> foreign{};
  std::optional<OutageWatch> watch{};
  std::map<TrialId, OutageWatch::Moment> running{};
  std::optional<TrialId> check{};  // while it runs, nothing else starts
  bool retries_beyond_budget = false;
  bool is_exhausted = false;
  bool is_settled = false;
  bool has_given_up = false;
};

Dispatcher::Dispatcher(Optimizer& optimizer, const RunLimits& limits, const std::set<TrialId>& foreign,
                       Listener listener) {
  check_limits(optimizer, limits);
  const Params fixed = subspace_of(encoding_of(optimizer), limits.fixed).fixed();
  if (!listener) {
    listener = [notifier = optimizer.state_->notifier](News news, const std::string& message) {
      if (news >= News::outage) notifier->warn(diagnostic_of(codes::outage, "", message));
    };
  }
  books_ = std::make_unique<Books>(Books{optimizer, limits, std::move(listener), Reruns(optimizer, fixed)});
  books_->foreign = foreign;
  if (limits.patience > 0) books_->reruns.recover();
  start_watch();
}

std::vector<Trial> Dispatcher::precedents() const {
  std::vector<Trial> trials = books_->optimizer.trials();
  std::erase_if(trials, [&](const Trial& trial) {
    return books_->foreign.contains(trial.id) || !books_->reruns.admits(trial);
  });
  return trials;
}

void Dispatcher::start_watch() {
  if (books_->limits.patience > 0) books_->watch.emplace(precedents(), books_->limits.patience);
}

Dispatcher::~Dispatcher() = default;

void Dispatcher::resume(TrialId id) { books_->reruns.add(books_->optimizer.trial(id)); }

void Dispatcher::retry(const std::vector<TrialId>& failed) {
  books_->reruns.retry(failed);
  books_->retries_beyond_budget = true;
  start_watch();
}

double Dispatcher::remaining() const {
  const Optimizer& optimizer = books_->optimizer;
  double left = books_->limits.budget - optimizer.spent();
  for (const auto& [id, started] : books_->running) {
    const Trial trial = optimizer.trial(id);
    left -=
        trial.state == Trial::State::pending ? encoding_of(optimizer).fidelities().cost_of(trial.params) : 0;
  }
  return left;
}

bool Dispatcher::has_work() const {
  return !books_->reruns.empty() || pays_for(remaining(), books_->optimizer.cost(books_->limits.fixed));
}

std::optional<Trial> Dispatcher::next_in_budget(const Asker& ask) {
  Books& books = *books_;
  const RunLimits& limits = books.limits;
  const double left = remaining();
  const bool in_budget = pays_for(left, books.optimizer.cost(limits.fixed));
  // Checks use some of the budget, which must not cost a retry its place.
  while (!books.reruns.empty() && (in_budget || books.retries_beyond_budget)) {
    const TrialId id = books.reruns.take().id;
    if (Trial trial = books.optimizer.trial(id);
        trial.state == Trial::State::pending && !books.running.contains(id))
      return trial;
  }
  if (!in_budget || books.is_settled) return std::nullopt;
  if (limits.gain && books.optimizer.can_stop(*limits.gain, left, limits.fixed)) {
    books.is_settled = true;
    books.listener(News::settled, fmt::format("stopping, since the rest of the budget is unlikely to gain {}",
                                              *limits.gain));
    return std::nullopt;
  }
  try {
    for (;;) {  // after a resume, it may offer a copy that is running already
      const double finite = std::min(left, 1e15);
      Trial trial = ask ? ask(finite)
                        : books.optimizer.ask(AskOptions{.fixed = limits.fixed, .remaining = finite}).front();
      if (!books.running.contains(trial.id)) return trial;
    }
  } catch (const Error& error) {
    if (error.kind() != Error::Kind::exhausted) throw;
    if (!std::exchange(books.is_exhausted, true)) books.listener(News::exhausted, error.what());
    return std::nullopt;
  }
}

std::optional<Trial> Dispatcher::next(const Asker& ask) {
  Books& books = *books_;
  const std::optional<OutageWatch>& watch = books.watch;
  if (!watch)
    std::erase_if(books.running, [&](const auto& each) {
      return books.optimizer.trial(each.first).state != Trial::State::pending;
    });
  if (books.has_given_up || books.check ||
      (books.limits.target && books.optimizer.has_reached(*books.limits.target, books.limits.fixed)))
    return std::nullopt;
  std::optional<Trial> trial = watch && watch->check_is_due(false) ? std::nullopt : next_in_budget(ask);
  // With no result to repeat, only the trials that still run can show that the function works.
  if (const auto original = !trial && watch && watch->check_is_due(books.running.empty())
                                ? watch->known_good()
                                : std::nullopt) {
    trial = books.reruns.take_repeat(*original);
    books.check = trial->id;
    books.listener(
        News::checking,
        fmt::format("checking for an outage: trial {} repeats settings that have worked", trial->id));
  }
  if (trial) books.running.emplace(trial->id, watch ? watch->now() : 0);
  return trial;
}

std::size_t Dispatcher::retry_suspects() {
  const std::vector<TrialId> suspects =
      books_->watch ? books_->watch->take_suspects() : std::vector<TrialId>();
  books_->reruns.retry(suspects);
  return suspects.size();
}

bool Dispatcher::forget(TrialId id) {
  books_->running.erase(id);
  return books_->check == id && std::exchange(books_->check, std::nullopt);
}

void Dispatcher::release(TrialId id) {
  Books& books = *books_;
  if (!books.running.contains(id)) return;
  const OutageWatch::Moment started = books.running.at(id);
  const bool was_check = forget(id);
  if (!books.watch) return;
  const Trial::State state = books.optimizer.trial(id).state;
  if (state == Trial::State::failed && was_check) books.optimizer.retract(id);
  if (state == Trial::State::failed) note_failure(id, was_check);
  if (state != Trial::State::complete) return;
  OutageWatch& watch = *books.watch;
  if (was_check && watch.failed_repeats() > 0) {
    books.listener(News::retrying,
                   fmt::format("the program fails at times whatever its settings, so {} will run again",
                               so_many(retry_suspects(), "failed trial")));
  }
  watch.succeeded(id, started);
}

bool Dispatcher::fail(TrialId id, std::string why) {
  Books& books = *books_;
  const bool was_check = books.check == id;
  was_check ? books.optimizer.cancel(id) : books.optimizer.fail(id, std::move(why));
  forget(id);
  if (books.watch) note_failure(id, was_check);
  return !was_check;
}

void Dispatcher::note_failure(TrialId id, bool was_check) {
  Books& books = *books_;
  OutageWatch& watch = *books.watch;
  was_check ? watch.repeat_failed() : watch.failed(id);
  if (was_check && watch.is_outage()) {
    books.has_given_up = true;
    const std::size_t repeats = watch.failed_repeats();
    books.listener(News::outage, fmt::format("this looks like an outage: {} failed, and so did {} of "
                                             "settings that had worked. Those failures are taken back.",
                                             so_many(retry_suspects(), "trial"), so_many(repeats, "repeat")));
  }
}

// It may be the settings all the same, so they are not run again.
void Dispatcher::finish(bool cut_short) {
  std::optional<OutageWatch>& watch = books_->watch;
  if (!watch || watch->known_good() || !watch->check_is_due(!cut_short)) return;
  const std::vector<TrialId> suspects = watch->take_suspects();
  for (const TrialId id : suspects) books_->optimizer.retract(id);
  books_->listener(News::hopeless,
                   fmt::format("stopped after {} and no result.", so_many(suspects.size(), "failure")));
}

}  // namespace nninf
