/// Whole runs, on one thread or several.
module;

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <condition_variable>
#include <cstddef>
#include <deque>
#include <exception>
#include <functional>
#include <future>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <type_traits>
#include <utility>

module nninf.optimizer;

import nninf.error;
import nninf.space;
import nninf.study;
import nninf.tensor_autodiff;

namespace nninf {
namespace {

/// Tells a trial what its evaluation gave, or throws what that threw.
using Ending = std::function<void()>;

template <class Box>
Ending evaluated(const Box& function, const Trial& trial, Optimizer& optimizer, Dispatcher& dispatcher) {
  try {
    return [id = trial.id, value = function(trial.params), &optimizer, &dispatcher] {
      optimizer.tell(id, value);
      dispatcher.release(id);
    };
  } catch (...) {
    return [id = trial.id, error = std::current_exception(), &optimizer] {
      optimizer.cancel(id);
      std::rethrow_exception(error);
    };
  }
}

/// Evaluations under way, each on a thread of its own; or with one worker, on the caller's.
class Workers {
 public:
  explicit Workers(std::size_t count) : count_(count) {}

  [[nodiscard]] bool has_room() const { return busy_.size() < count_; }
  [[nodiscard]] bool is_idle() const { return busy_.empty(); }

  void start(TrialId id, const std::function<Ending()>& work) {
    const auto finish = [this, id, work] {
      Ending ending = work();
      const std::scoped_lock lock(mutex_);
      ended_.emplace_back(id, std::move(ending));
      arrived_.notify_one();
    };
#ifndef __EMSCRIPTEN__
    if (count_ > 1) return static_cast<void>(busy_.emplace(id, std::async(std::launch::async, finish)));
#endif
    busy_[id];
    finish();
  }

  /// Waits for one to end.
  Ending take() {
    std::unique_lock lock(mutex_);
    arrived_.wait(lock, [&] { return !ended_.empty(); });
    auto [id, ending] = std::move(ended_.front());
    ended_.pop_front();
    lock.unlock();
    busy_.erase(id);
    return ending;
  }

 private:
  std::size_t count_;
  std::mutex mutex_;
  std::condition_variable arrived_;
  std::deque<std::pair<TrialId, Ending>> ended_;
  std::map<TrialId, std::future<void>> busy_;  // last, so that its threads are joined first
};

void check_run(bool has_function, bool gives_bare_number, const Space& space, const RunLimits& limits) {
  constexpr std::size_t most_workers = 1024;
  if (!has_function) throw refusal(codes::missing, "function", "function: it is empty, but must be callable");
  if (gives_bare_number && space.measured().size() > 1) {
    throw refusal(codes::invalid_value, "function",
                  fmt::format("function: it returns a bare number, but must return the outcomes {} by name",
                              listed_outcomes(space)));
  }
  if (limits.workers < 1 || limits.workers > most_workers)
    throw refusal(codes::invalid_value, "workers",
                  fmt::format("workers: it is {}, but must be from 1 to {}", limits.workers, most_workers));
}

template <class Box>
void run_until(const Optimizer& study, const Box& function, const RunLimits& limits, const Watcher& watcher) {
  Optimizer optimizer = watched(study, {watcher.should_stop});  // its asks' progress is not the run's
  check_run(static_cast<bool>(function), std::is_same_v<Box, BlackBox>, optimizer.space(), limits);
  Dispatcher dispatcher(optimizer, limits);
  Workers workers(limits.workers);
  std::exception_ptr first_error;
  do {
    try {
      while (!first_error && workers.has_room()) {
        const std::optional<Trial> trial = dispatcher.next();
        if (!trial) break;
        workers.start(trial->id,
                      [&, own = *trial] { return evaluated(function, own, optimizer, dispatcher); });
      }
      if (workers.is_idle()) break;
      workers.take()();
      if (watcher.progress)
        watcher.progress(static_cast<std::size_t>(optimizer.spent()),
                         static_cast<std::size_t>(std::min(limits.budget, 4e9)));
    } catch (...) {
      if (!first_error) first_error = std::current_exception();
    }
  } while (!first_error || !workers.is_idle());
  dispatcher.finish(static_cast<bool>(first_error));
  if (first_error) std::rethrow_exception(first_error);
}

}  // namespace

void Optimizer::run(const BlackBox& function, std::size_t budget) {
  run(function, RunLimits{static_cast<double>(budget)});
}

void Optimizer::run(const OutcomesBox& function, std::size_t budget) {
  run(function, RunLimits{static_cast<double>(budget)});
}

void Optimizer::run(const BlackBox& function, std::size_t budget, double target) {
  run(function, RunLimits{static_cast<double>(budget), target});
}

void Optimizer::run(const OutcomesBox& function, std::size_t budget, double target) {
  run(function, RunLimits{static_cast<double>(budget), target});
}

void Optimizer::run(const BlackBox& function, const RunLimits& limits) {
  run_until(*this, function, limits, watcher_ ? *watcher_ : Watcher());
}
void Optimizer::run(const OutcomesBox& function, const RunLimits& limits) {
  run_until(*this, function, limits, watcher_ ? *watcher_ : Watcher());
}

Trial minimize(const BlackBox& function, Space space, std::size_t budget, Options options) {
  return minimize(function, std::move(space), RunLimits{static_cast<double>(budget)}, std::move(options));
}

Trial minimize(const BlackBox& function, Space space, const RunLimits& limits, Options options) {
  if (limits.budget == 0)
    throw refusal(codes::invalid_value, "budget", "budget: it is 0, but must be at least 1");
  Optimizer optimizer(std::move(space), std::move(options));
  if (optimizer.options().goal == Goal::maximize) {
    throw refusal(codes::invalid_value, "goal",
                  "goal: it is maximize, but minimize needs minimize; use Optimizer::run for either goal");
  }
  optimizer.run(function, limits);
  std::optional<Trial> best = optimizer.best();
  if (!best) {
    throw refusal(codes::no_result, "function",
                  fmt::format("function: all {} evaluations gave NaN or an infinity, so there is no result",
                              optimizer.count(Trial::State::failed)));
  }
  return std::move(*best);
}

}  // namespace nninf
