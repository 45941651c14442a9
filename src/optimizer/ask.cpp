/// From the strategy's proposals to recorded trials.
module;

#include <fmt/core.h>

#include <algorithm>
#include <cstddef>
#include <deque>
#include <memory>
#include <mutex>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

module nninf.optimizer;

import nninf.error;
import nninf.space;
import nninf.strategy;
import nninf.study;
import nninf.tensor_autodiff;
import :candidates;
import :state;

namespace nninf {
namespace {

constexpr std::size_t largest_batch = 100'000;

/// Moves up to `count` trials that are still pending, and among the candidates, out of `waiting`.
std::vector<Trial> offer_again(std::deque<TrialId>& waiting, const Ledger& ledger, std::size_t count,
                               const Candidates* pool) {
  std::vector<Trial> trials;
  std::erase_if(waiting, [&](TrialId id) {
    const Trial& trial = ledger.trial(id);
    if (trial.state != Trial::State::pending) return true;
    if (trials.size() == count || (pool && !pool->holds(trial.params))) return false;
    trials.push_back(trial);
    return true;
  });
  return trials;
}

Error exhausted(const Candidates* pool) {
  return Error(
      pool ? fmt::format("the candidates are exhausted: all {} have been tried or are pending", pool->size())
           : "the space is exhausted: every point has been tried or is pending (to repeat "
             "points, declare the objective noisy)",
      Error::Kind::exhausted);
}

}  // namespace

std::vector<Trial> Optimizer::State::ask(std::size_t count, const std::vector<Params>* candidates) {
  if (count < 1 || count > largest_batch) {
    throw Error(fmt::format("count: {} trials asked for, but it must be from 1 to {}", count, largest_batch));
  }
  std::unique_lock lock(mutex);
  if (candidates != nullptr && !(last_candidates && last_candidates->are(*candidates))) {
    last_candidates = Candidates(encoding, *candidates);
  }
  const Candidates* pool = candidates != nullptr ? &*last_candidates : nullptr;
  std::deque<TrialId> still_waiting = to_offer_again;
  std::vector<Trial> trials = offer_again(still_waiting, ledger, count, pool);

  // Each proposal must see the earlier ones as pending, so the ledger runs ahead of the stored text.
  std::vector<Change> changes;
  std::vector<TrialId> unguided;
  Request request{.candidates = pool != nullptr ? &pool->points() : nullptr, .batch = count};
  try {
    while (trials.size() < count) {
      Random stream = random(Stream::propose, ledger.asks().size());
      const Proposal proposal = current_strategy().propose(current_data(), request, stream);
      if (!proposal.point) {
        strategy.reset();  // it has seen an ask that the ledger will not hold
        break;
      }
      trials.push_back({.id = ledger.trials().size(),
                        .params = pool ? pool->at(*proposal.point) : encoding.decode(*proposal.point),
                        .reason = std::string(proposal.reason)});
      if (proposal.model_failed) unguided.push_back(trials.back().id);
      changes.push_back({{Event::Kind::asked, trials.back()}, pool != nullptr});
      ledger.apply(changes.back());
      if (ledger.asks().size() % new_strategy.method().settings.lifetime == 0) strategy.reset();
    }
    text.append(changes, encoding.space(), journal);
  } catch (...) {
    strategy.reset();
    data.reset();
    ledger.undo_asks(changes.size());
    throw;
  }
  if (trials.empty()) throw exhausted(pool);

  to_offer_again = std::move(still_waiting);
  for (const TrialId id : unguided) {
    notifier.warn(fmt::format("trial {}: the model gave no finite score, so its settings are random", id));
  }
  for (const Change& change : changes) {
    if (pool) warn_if_outside(change.trial);
    notifier.post(change.kind, change.trial);
  }
  lock.unlock();
  notifier.deliver();
  return trials;
}

Trial Optimizer::ask() { return state_->ask(1, nullptr).front(); }
std::vector<Trial> Optimizer::ask(std::size_t count) { return state_->ask(count, nullptr); }
Trial Optimizer::ask(const std::vector<Params>& candidates) { return state_->ask(1, &candidates).front(); }

std::vector<Trial> Optimizer::ask(std::size_t count, const std::vector<Params>& candidates) {
  return state_->ask(count, &candidates);
}

}  // namespace nninf
