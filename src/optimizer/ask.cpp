/// From a method's proposals to recorded trials.
module;

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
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
import nninf.tensor_autodiff;
import :ledger;
import :state;

namespace nninf {
namespace {

constexpr std::size_t largest_batch = 100'000;

/// The caller's candidates, checked and encoded.
struct Pool {
  std::vector<Params> params;
  Tensor points;

  Pool(const Encoding& encoding, const std::vector<Params>& candidates) {
    if (candidates.empty()) throw Error("candidates: the list is empty", Error::Kind::exhausted);
    std::vector<std::string> ignored;  // only a chosen candidate is worth a warning
    for (const Params& candidate : candidates) {
      try {
        params.push_back(encoding.checked(candidate, ignored));
      } catch (const Error& error) {
        throw Error(fmt::format("candidates[{}]: {}", params.size(), error.what()));
      }
      points.append_row(encoding.encode(params.back()));
    }
  }

  [[nodiscard]] bool holds(const Params& wanted) const {
    return std::find(params.begin(), params.end(), wanted) != params.end();
  }
};

/// One ask: the method's proposal if that is allowed, and otherwise a random point that is.
struct Choice {
  const Encoding& encoding;
  const History& history;
  const Method& method;
  Random proposing;
  Random falling_back;

  [[nodiscard]] bool noisy() const { return encoding.space().objective().noisy; }
  [[nodiscard]] bool allows(std::span<const double> point) const {
    return noisy() || !history.contains(point);
  }

  std::optional<Params> anywhere() {
    std::optional<Vector> point = method.propose(history, nullptr, proposing);
    const auto finite = [](double input) { return std::isfinite(input); };
    if (!point || !std::all_of(point->begin(), point->end(), finite) ||
        !allows(as_recorded(encoding, *point))) {
      point = untried_point(encoding, history, falling_back);
    }
    if (!point && noisy()) point = encoding.sample(falling_back);
    if (!point) return std::nullopt;
    return encoding.decode(*point);
  }

  std::optional<Params> among(const Pool& pool) {
    std::vector<std::size_t> allowed;
    for (std::size_t row = 0; row < pool.points.rows(); ++row) {
      if (allows(pool.points.row(row))) allowed.push_back(row);
    }
    if (allowed.empty()) return std::nullopt;
    const Tensor points = pool.points.select_rows(allowed);
    if (const auto point = method.propose(history, &points, proposing)) {
      for (std::size_t i = 0; i < allowed.size(); ++i) {
        if (std::equal(point->begin(), point->end(), points.row(i).begin())) return pool.params[allowed[i]];
      }
    }
    return pool.params[allowed[falling_back.index(allowed.size())]];
  }
};

/// Moves up to `count` trials that are still pending, and among the candidates, out of `waiting`.
std::vector<Trial> offer_again(std::deque<TrialId>& waiting, const Ledger& ledger, std::size_t count,
                               const std::optional<Pool>& pool) {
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

Error exhausted(const std::optional<Pool>& pool) {
  return Error(pool ? fmt::format("the candidates are exhausted: all {} have been tried or are pending",
                                  pool->params.size())
                    : "the space is exhausted: every point has been tried or is pending (to repeat "
                      "points, declare the objective noisy)",
               Error::Kind::exhausted);
}

}  // namespace

std::vector<Trial> Optimizer::State::ask(std::size_t count, const std::vector<Params>* candidates) {
  if (count < 1 || count > largest_batch) {
    throw Error(fmt::format("count: {} trials asked for, but it must be from 1 to {}", count, largest_batch));
  }
  std::optional<Pool> pool;
  if (candidates != nullptr) pool.emplace(encoding, *candidates);

  std::unique_lock lock(mutex);
  std::deque<TrialId> still_waiting = to_offer_again;
  std::vector<Trial> trials = offer_again(still_waiting, ledger, count, pool);

  // Each proposal must see the earlier ones as pending, so the ledger runs ahead of the stored text.
  std::vector<Event> events;
  try {
    while (trials.size() < count) {
      Choice choice{.encoding = encoding,
                    .history = ledger.history(),
                    .method = learn(),
                    .proposing = random(Stream::propose, ledger.asks()),
                    .falling_back = random(Stream::fallback, ledger.asks())};
      std::optional<Params> params = pool ? choice.among(*pool) : choice.anywhere();
      if (!params) {
        method.reset();
        break;
      }
      trials.push_back({.id = ledger.trials().size(), .params = std::move(*params)});
      events.push_back({.kind = Event::Kind::asked, .trial = trials.back()});
      ledger.apply(events.back());
    }
    text.append(events, encoding.space(), journal);
  } catch (...) {
    method.reset();
    ledger.undo_asks(events.size());
    throw;
  }
  if (trials.empty()) throw exhausted(pool);

  to_offer_again = std::move(still_waiting);
  model.reset();
  for (const Event& event : events) {
    if (pool) warn_if_outside(event.trial);
    audience.post(event.kind, event.trial);
  }
  lock.unlock();
  audience.deliver();
  return trials;
}

Trial Optimizer::ask() { return state_->ask(1, nullptr).front(); }
std::vector<Trial> Optimizer::ask(std::size_t count) { return state_->ask(count, nullptr); }
Trial Optimizer::ask(const std::vector<Params>& candidates) { return state_->ask(1, &candidates).front(); }

std::vector<Trial> Optimizer::ask(std::size_t count, const std::vector<Params>& candidates) {
  return state_->ask(count, &candidates);
}

}  // namespace nninf
