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
import :budget;
import :candidates;
import :state;

namespace nninf {
namespace {

constexpr std::size_t largest_batch = 100'000;

/// Moves up to `count` trials that are still pending, and suit the request, out of `waiting`.
std::vector<Trial> offer_again(std::deque<TrialId>& waiting, const Ledger& ledger, std::size_t count,
                               const Params& fixed, const Candidates* pool) {
  std::vector<Trial> trials;
  std::erase_if(waiting, [&](TrialId id) {
    const Trial& trial = ledger.trial(id);
    if (trial.state != Trial::State::pending) return true;
    if (trials.size() == count || !has_values(trial.params, fixed) || (pool && !pool->holds(trial.params)))
      return false;
    trials.push_back(trial);
    return true;
  });
  return trials;
}

/// The values of a proposal, with its fidelity unless the caller has given that.
Params params_of(const Vector& point, std::size_t level, const Encoding& within, const Candidates* pool) {
  const Fidelities& fidelities = within.fidelities();
  if (fidelities.target() == 0) return pool ? pool->at(point, level) : within.decode(point);
  const Params chosen = filled_in(within.fixed(), {{fidelities.name(), fidelities.value(level)}});
  return within.checked(pool ? filled_in(pool->at(point, level), chosen)
                             : filled_in(chosen, within.decode(point)));
}

Error exhausted(const Candidates* pool, const Params& fixed) {
  if (pool == nullptr && !fixed.entries().empty()) {
    return Error(
        "every point with the fixed values has been tried or is pending (to repeat points, declare the "
        "objective noisy)",
        Error::Kind::exhausted);
  }
  return Error(
      pool ? fmt::format("the candidates are exhausted: all {} have been tried or are pending", pool->size())
           : "the space is exhausted: every point has been tried or is pending (to repeat "
             "points, declare the objective noisy)",
      Error::Kind::exhausted);
}

}  // namespace

Encoding subspace_of(const Encoding& encoding, const Params& fixed) {
  if (fixed.entries().empty()) return encoding;
  return locating("fixed: ", "fixed", [&] { return encoding.with_fixed(fixed); });
}

const Candidates& Optimizer::State::candidates_from(const std::vector<Params>& given,
                                                    const Encoding& within) {
  if (last_candidates && last_candidates->are(given, within.fixed())) return *last_candidates;
  // A list is often the whole grid, made before a range was narrowed or a combination ruled out.
  const std::vector<Constraint>& constraints = encoding.rules();
  const bool passes_over =
      ledger.epoch() || std::any_of(constraints.begin(), constraints.end(), [](const auto& each) {
        return each.kind != Constraint::Kind::linear || !each.formula.empty();
      });
  last_candidates = Candidates(within, given, passes_over);
  if (const std::size_t outside = last_candidates->passed_over(); outside > 0)
    notifier.warn_once(diagnostic_of(
        codes::candidates_passed_over, "candidates",
        fmt::format("candidates: {} of them lie outside the space, and are passed over", outside)));
  return *last_candidates;
}

std::vector<Trial> Optimizer::State::ask(const AskOptions& asked, bool shares) {
  const auto& [count, given, candidates, remaining] = asked;
  if (count < 1 || count > largest_batch) {
    throw refusal(
        codes::invalid_value, "count",
        fmt::format("count: {} trials asked for, but it must be from 1 to {}", count, largest_batch));
  }
  std::unique_lock lock(mutex);
  const Params fixed = shares ? filled_in(given, shared_values(asked)) : given;
  const Encoding within = subspace_of(encoding, fixed);
  const Candidates* pool = candidates != nullptr ? &candidates_from(*candidates, within) : nullptr;
  Budget budget(within, remaining, count, seeks_improvement(options));
  std::vector<std::string> fixed_names;
  for (const Params::Entry& entry : within.fixed().entries()) fixed_names.push_back(entry.name);
  std::deque<TrialId> still_waiting = to_offer_again;
  std::vector<Trial> trials = offer_again(still_waiting, ledger, count, within.fixed(), pool);
  for (const Trial& trial : trials) budget.spend(trial.params);

  // Each proposal must see the earlier ones as pending, so the ledger runs ahead of the stored text.
  std::vector<Change> changes;
  std::vector<TrialId> unguided;
  const Fidelities& fidelities = encoding.fidelities();
  Request request{.batch = count};
  if (pool != nullptr) request.candidates = pool->points();
  for (std::size_t level = 0; level < request.candidates.size(); ++level) {
    if (request.candidates[level].rows() == 0) budget.close(level);
  }
  const Rows affordable = budget.levels();
  try {
    while (trials.size() < count && !budget.levels().empty()) {
      require_network();
      if (fidelities.target() > 0) request.levels = budget.levels();
      Random stream = random(Stream::propose, ledger.asks().size());
      const Proposal proposal =
          fixed_names.empty() ? current_strategy().propose(current_data(), request, stream)
                              : current_strategy().propose(current_data().within(within), request, stream);
      if (!proposal.point) {
        strategy.reset();  // it has seen an ask that the ledger will not hold
        budget.close(proposal.level);
        continue;
      }
      trials.push_back({.id = ledger.trials().size(),
                        .params = params_of(*proposal.point, proposal.level, within, pool),
                        .reason = std::string(proposal.reason)});
      if (proposal.model_failed) unguided.push_back(trials.back().id);
      changes.push_back({{Event::Kind::asked, trials.back()}, pool != nullptr, fixed_names});
      changes.back().levels = request.levels;
      budget.spend(trials.back().params);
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
  if (trials.empty() && affordable.empty() && remaining) {
    throw refusal(codes::exhausted, "remaining",
                  fmt::format("remaining: it is {}, which pays for no experiment", *remaining),
                  Error::Kind::exhausted);
  }
  if (trials.empty()) throw exhausted(pool, fixed);
  if (remaining && !fixed.contains(fidelities.name()) &&
      !pays_for(*remaining, fidelities.cost(fidelities.target()))) {
    notifier.warn(diagnostic_of(codes::out_of_range, "remaining",
                                fmt::format("remaining: it is {}, which pays for no experiment at the "
                                            "target, so these cannot improve the best",
                                            *remaining)));
  }

  to_offer_again = std::move(still_waiting);
  if (new_strategy.method().global) warn_of_unmet_thresholds();
  for (const TrialId id : unguided) {
    notifier.warn(on_trial(id, diagnostic_of(codes::model_failed, "",
                                             "the model gave no finite score, so its settings are random")));
  }
  for (const Change& change : changes) {
    std::vector<Diagnostic> strays;
    if (pool || !fixed_names.empty()) static_cast<void>(encoding.checked(change.trial.params, strays));
    for (const Diagnostic& stray : strays) notifier.warn(on_trial(change.trial.id, stray));
    notifier.post(change.kind, change.trial);
  }
  lock.unlock();
  notifier.deliver();
  return trials;
}

std::vector<Trial> Optimizer::ask(const AskOptions& options) { return state_->ask(options); }
Trial Optimizer::ask() { return state_->ask({}).front(); }
std::vector<Trial> Optimizer::ask(std::size_t count) { return state_->ask({count}); }
Trial Optimizer::ask(const std::vector<Params>& candidates) { return ask(1, candidates).front(); }

std::vector<Trial> Optimizer::ask(std::size_t count, const std::vector<Params>& candidates) {
  return state_->ask({count, {}, &candidates});
}

std::vector<Trial> Optimizer::ask_fixed(std::size_t count, const Params& fixed) {
  return state_->ask({count, fixed});
}

std::vector<Trial> Optimizer::ask_fixed(std::size_t count, const Params& fixed,
                                        const std::vector<Params>& candidates) {
  return state_->ask({count, fixed, &candidates});
}

}  // namespace nninf
