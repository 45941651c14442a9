/// How the copies that fit models keep up with a study.
module;

#include <algorithm>
#include <array>
#include <chrono>
#include <cstddef>
#include <deque>
#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <thread>
#include <utility>
#include <vector>

module nninf.optimizer;

import nninf.error;
import nninf.space;
import nninf.strategy;
import nninf.study;
import nninf.tensor_autodiff;
import :state;

namespace nninf {
namespace {

/// The followers' locks that this thread holds, lest a callback wait for its own caller. It needs no
/// destructor, which MinGW would run after freeing it.
struct Turns {
  std::array<const std::mutex*, 8> locks{};
  std::size_t count = 0;
};

Turns& turns_held() {
  thread_local Turns held;
  return held;
}

}  // namespace

Optimizer::State& Optimizer::State::caught_up(Follower& follower) {
  std::unique_ptr<State> outdated;  // freed once the lock is
  const std::scoped_lock lock(mutex);
  if (!follower.state || follower.state->generation != generation) {
    outdated = std::exchange(follower.state, std::make_unique<State>(*this, notifier));
    follower.state->is_follower = true;
    if (outdated) follower.state->has_warned_of_thresholds = outdated->has_warned_of_thresholds;
  }
  State& own = *follower.state;
  if (own.ledger.asks().size() + std::exchange(own.asks_ahead, 0) != ledger.asks().size())
    own.strategy.reset();
  const bool is_revised = std::exchange(own.revision, revision) != revision;
  if (is_revised) own.forget_models();
  if (is_revised || own.ledger.entries().size() != ledger.entries().size()) own.ledger.follow(ledger);
  own.to_offer_again = to_offer_again;
  return own;
}

Optimizer::Thinking::Thinking(const Optimizer& optimizer, bool needs_strategy)
    : watching_(optimizer.watcher_.get()) {
  constexpr std::chrono::milliseconds between_checks{1};
  State& study = *optimizer.state_;
  const bool is_paper_method = study.options.method == "nn-inf";  // whose answers go on from its last fit
  State::Follower& follower = needs_strategy || is_paper_method ? study.asker : study.answerer;
  auto& [locks, count] = turns_held();
  if (count == locks.size() || std::count(locks.begin(), locks.end(), &follower.mutex) > 0)
    throw refusal(codes::unsupported, "",
                  "this call would wait for the very call whose callback has made it");
  lock_ = std::unique_lock(follower.mutex, std::defer_lock);
  for (checkpoint(); optimizer.watcher_ && !lock_.try_lock(); checkpoint())
    std::this_thread::sleep_for(between_checks);
  if (!lock_.owns_lock()) lock_.lock();
  state_ = &study.caught_up(follower);
  locks.at(count++) = &follower.mutex;
}

Optimizer::Thinking::~Thinking() { turns_held().locks.at(--turns_held().count) = nullptr; }

Optimizer watched(const Optimizer& optimizer, Watcher watcher) {
  if (!watcher.should_stop && !watcher.progress) return Optimizer(optimizer.state_);
  return Optimizer(optimizer.state_, std::make_shared<const Watcher>(std::move(watcher)));
}

}  // namespace nninf
