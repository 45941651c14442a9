/// From the strategy's proposals to recorded trials.
module;

#include <fmt/format.h>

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

/// Up to `count` of the `waiting` trials that are still pending, and suit the request.
std::vector<TrialId> to_offer(const std::deque<TrialId>& waiting, const Ledger& ledger, std::size_t count,
                              const Params& fixed, const Candidates* pool) {
  std::vector<TrialId> ids;
  for (const TrialId id : waiting) {
    const Trial& trial = ledger.trial(id);
    if (ids.size() < count && trial.state == Trial::State::pending && has_values(trial.params, fixed) &&
        (pool == nullptr || pool->holds(trial.params)))
      ids.push_back(id);
  }
  return ids;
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
    notifier->warn_once(diagnostic_of(
        codes::candidates_passed_over, "candidates",
        fmt::format("candidates: {} of them lie outside the space, and are passed over", outside)));
  return *last_candidates;
}

Planned Optimizer::State::plan(const AskOptions& asked, bool shares) {
  const auto& [count, given, candidates, remaining] = asked;
  if (count < 1 || count > largest_batch) {
    throw refusal(
        codes::invalid_value, "count",
        fmt::format("count: {} trials asked for, but it must be from 1 to {}", count, largest_batch));
  }
  const Params fixed = shares ? filled_in(given, shared_values(asked)) : given;
  const Encoding within = subspace_of(encoding, fixed);
  const Candidates* pool = candidates != nullptr ? &candidates_from(*candidates, within) : nullptr;
  Budget budget(within, remaining, count, seeks_improvement(options));
  std::vector<std::string> fixed_names;
  for (const Params::Entry& entry : within.fixed().entries()) fixed_names.push_back(entry.name);
  Planned planned{.offered = to_offer(to_offer_again, ledger, count, within.fixed(), pool),
                  .saw = ledger.entries().size(),
                  .generation = generation};
  for (const TrialId id : planned.offered) budget.spend(ledger.trial(id).params);
  std::vector<Change>& changes = planned.changes;
  const auto warn_of_last = [&](Diagnostic warning) {
    warning.trial = changes.size() - 1;
    planned.warnings.push_back(std::move(warning));
  };

  // Each proposal must see the earlier ones as pending, so the ledger runs ahead of the study's.
  const Fidelities& fidelities = encoding.fidelities();
  Request request{.batch = count};
  if (pool != nullptr) request.candidates = pool->points();
  for (std::size_t level = 0; level < request.candidates.size(); ++level) {
    if (request.candidates[level].rows() == 0) budget.close(level);
  }
  const Rows affordable = budget.levels();
  try {
    while (planned.offered.size() + changes.size() < count && !budget.levels().empty()) {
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
      const Trial trial{.id = ledger.trials().size(),
                        .params = params_of(*proposal.point, proposal.level, within, pool),
                        .reason = std::string(proposal.reason)};
      std::vector<Diagnostic> strays;
      if (pool || !fixed_names.empty()) static_cast<void>(encoding.checked(trial.params, strays));
      changes.push_back({{Event::Kind::asked, trial}, pool != nullptr, fixed_names});
      changes.back().levels = request.levels;
      budget.spend(trial.params);
      ledger.apply(changes.back());
      if (ledger.asks().size() % new_strategy.method().settings.lifetime == 0) strategy.reset();
      if (proposal.model_failed)
        warn_of_last(diagnostic_of(codes::model_failed, "",
                                   "the model gave no finite score, so its settings are random"));
      for (Diagnostic& stray : strays) warn_of_last(std::move(stray));
      if (shares) note_progress(planned.offered.size() + changes.size(), count);
    }
    checkpoint();
  } catch (...) {
    settle(planned, false, false);
    throw;
  }
  const bool found_none = planned.offered.empty() && changes.empty();
  if (found_none && affordable.empty() && remaining) {
    throw refusal(codes::exhausted, "remaining",
                  fmt::format("remaining: it is {}, which pays for no experiment", *remaining),
                  Error::Kind::exhausted);
  }
  if (found_none) throw exhausted(pool, fixed);
  if (remaining && !fixed.contains(fidelities.name()) &&
      !pays_for(*remaining, fidelities.cost(fidelities.target()))) {
    planned.warnings.push_back(
        diagnostic_of(codes::out_of_range, "remaining",
                      fmt::format("remaining: it is {}, which pays for no experiment at the "
                                  "target, so these cannot improve the best",
                                  *remaining)));
  }
  return planned;
}

void Optimizer::State::settle(const Planned& planned, bool is_kept, bool is_alike) {
  if (is_kept && new_strategy.method().global) warn_of_unmet_thresholds();
  if (is_kept && is_alike) return;
  data.reset();
  ledger.undo_asks(planned.changes.size());
  // The study will bring the same asks, in another place.
  asks_ahead = is_kept ? planned.changes.size() : 0;
  if (!is_kept) strategy.reset();
}

std::optional<std::vector<Trial>> Optimizer::State::commit(Planned& planned) {
  const auto is_waiting = [&](TrialId id) {
    return ledger.pending().contains(id) && std::count(to_offer_again.begin(), to_offer_again.end(), id) > 0;
  };
  if (planned.generation != generation ||
      (!ledger.asks().empty() && ledger.asks().back().entry >= planned.saw) ||
      !std::all_of(planned.offered.begin(), planned.offered.end(), is_waiting))
    return std::nullopt;
  const bool is_raced = planned.saw < ledger.entries().size();
  TrialId next = ledger.trials().size();
  for (Change& change : planned.changes) {
    change.trial.id = next++;
    if (!is_raced) continue;
    change.saw = planned.saw;
    const Dataset& now = current_data().at_level(encoding.fidelities().level_of(change.trial.params));
    if (change.trial.reason != reasons::repeat && now.contains(encoding.encode(change.trial.params)))
      return std::nullopt;
  }
  text.append(planned.changes, encoding.space(), journal);

  std::vector<Trial> trials;
  for (const TrialId id : planned.offered) {
    std::erase(to_offer_again, id);
    notifier->post(Event::Kind::offered, trials.emplace_back(ledger.trial(id)));
  }
  for (const Change& change : planned.changes) {
    ledger.apply(change);
    notifier->post(change.kind, trials.emplace_back(change.trial));
  }
  for (const Diagnostic& warning : planned.warnings)
    notifier->warn(warning.trial ? on_trial(planned.changes[*warning.trial].trial.id, warning) : warning);
  return trials;
}

std::vector<Trial> Optimizer::ask(const AskOptions& options) {
  std::optional<std::vector<Trial>> trials;
  while (!trials) {
    const Thinking asker(*this, true);
    Planned planned = asker->plan(options);
    try {
      const std::scoped_lock lock(state_->mutex);
      trials = state_->commit(planned);
    } catch (...) {
      asker->settle(planned, false, false);
      throw;
    }
    asker->settle(planned, trials.has_value(), planned.changes.empty() || !planned.changes.front().saw);
  }
  state_->notifier->deliver();
  return std::move(*trials);
}

Trial Optimizer::ask() { return ask(AskOptions{}).front(); }
std::vector<Trial> Optimizer::ask(std::size_t count) { return ask(AskOptions{count}); }
Trial Optimizer::ask(const std::vector<Params>& candidates) { return ask(1, candidates).front(); }

std::vector<Trial> Optimizer::ask(std::size_t count, const std::vector<Params>& candidates) {
  return ask(AskOptions{count, {}, &candidates});
}

std::vector<Trial> Optimizer::ask_fixed(std::size_t count, const Params& fixed) {
  return ask(AskOptions{count, fixed});
}

std::vector<Trial> Optimizer::ask_fixed(std::size_t count, const Params& fixed,
                                        const std::vector<Params>& candidates) {
  return ask(AskOptions{count, fixed, &candidates});
}

}  // namespace nninf
