module;

#include <fmt/format.h>

#include <algorithm>
#include <cstddef>
#include <deque>
#include <limits>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

module nninf.study;

import nninf.error;
import nninf.space;

namespace nninf {

using TrialState = Trial::State;

Error trial_refusal(codes::Code code, TrialId id, std::string_view what) {
  Diagnostic diagnostic = diagnostic_of(code, "", fmt::format("trial {} is {}", id, what));
  diagnostic.trial = id;
  return refusal(std::move(diagnostic));
}

/// Whether `next` tells more of a trial that has been told in part, and keeps its values.
bool extends(const Trial& next, const Trial& current) {
  if (current.state == TrialState::failed) return !current.failed_outcomes.empty();
  const auto& old = current.values.entries();
  const auto kept = [&](const OutcomeValues::Entry& each) {
    return next.values.find(each.first) == each.second;
  };
  return next.state == TrialState::complete && !old.empty() && std::all_of(old.begin(), old.end(), kept) &&
         (next.values != current.values || !next.failed_outcomes.empty());
}

void Ledger::compute_by(Encoding encoding) {
  encoding_ = std::move(encoding);
  for (Trial& trial : trials_) trial = completed(std::move(trial));
}

Trial Ledger::completed(Trial trial) const {
  return encoding_ ? with_computed(std::move(trial), *encoding_) : std::move(trial);
}

const Trial& Ledger::trial(TrialId id) const {
  if (trials_.empty()) throw trial_refusal(codes::unknown_trial, id, "unknown: the study has no trials yet");
  if (id >= trials_.size()) {
    throw trial_refusal(codes::unknown_trial, id,
                        fmt::format("unknown: the ids run from 0 to {}", trials_.size() - 1));
  }
  return trials_[id];
}

void Ledger::check_comparison(const Change& change) const {
  constexpr std::size_t most_losers = 100;  // each is one row of the model
  if (change.losers.empty() || change.losers.size() > most_losers)
    throw refusal(
        codes::invalid_value, "losers",
        fmt::format("loser: there are {}, but must be from 1 to {}", change.losers.size(), most_losers));
  std::vector<TrialId> ids{change.trial.id};
  ids.insert(ids.end(), change.losers.begin(), change.losers.end());
  for (const TrialId id : ids) {
    const TrialState state = trial(id).state;
    if (state == TrialState::failed || state == TrialState::cancelled)
      throw trial_refusal(codes::wrong_state, id,
                          fmt::format("{}: it cannot be compared", name_of(state, state_names)));
    if (std::count(ids.begin(), ids.end(), id) > 1)
      throw trial_refusal(codes::repeated_name, id, "named twice, but may stand only once in a comparison");
  }
}

void Ledger::apply_comparison(const Change& change) {
  comparisons_.push_back({change.trial.id, change.losers});
  std::vector<TrialId> ids = change.losers;
  ids.push_back(change.trial.id);
  for (const TrialId id : ids) {
    if (trials_[id].state != TrialState::complete)
      apply({{Event::Kind::told, {.id = id, .state = TrialState::complete}}});
  }
}

void Ledger::check(const Change& change) const {
  if (change.kind == Event::Kind::preferred) return check_comparison(change);
  const std::size_t seen_before = asks_.empty() ? 0 : asks_.back().saw;
  if (change.saw && (*change.saw > entries_.size() || *change.saw < seen_before)) {
    throw refusal(
        codes::invalid_value, "saw",
        fmt::format("saw: it is {}, but must be from {} to {}", *change.saw, seen_before, entries_.size()));
  }
  if (change.begins_trial()) {
    if (change.trial.id == trials_.size()) return;
    throw refusal(
        codes::invalid_value, "id",
        fmt::format("id: it is {}, but the next new trial must be {}", change.trial.id, trials_.size()));
  }
  const TrialState state = trial(change.trial.id).state;
  const auto require = [&](bool allowed, std::string_view rule) {
    if (allowed) return;
    throw trial_refusal(codes::wrong_state, change.trial.id,
                        fmt::format("{}: {}", name_of(state, state_names), rule));
  };
  const bool has_outcome = state == TrialState::complete || state == TrialState::failed;
  Trial next = change.trial;
  next.params = trial(next.id).params;
  if (change.kind == Event::Kind::cancelled) {
    require(state == TrialState::pending, "only a pending trial can be cancelled");
  } else if (change.kind == Event::Kind::retracted) {
    require(has_outcome, "only a result or a failure can be retracted");
  } else if (!extends(completed(std::move(next)), trial(change.trial.id))) {
    require(!has_outcome, "it has already been told; to correct it, retract it first");
    require(state != TrialState::cancelled, "it cannot be told; add its result as a new trial");
  }
}

void Ledger::apply(const Change& change) {
  if (change.kind == Event::Kind::preferred) return apply_comparison(change);
  const Trial& next = change.trial;
  if (change.kind == Event::Kind::retracted) {
    for (Comparison& comparison : comparisons_) std::erase(comparison.losers, next.id);
    std::erase_if(comparisons_,
                  [&](const Comparison& each) { return each.winner == next.id || each.losers.empty(); });
  }
  if (change.kind == Event::Kind::asked)
    asks_.push_back({entries_.size(), change.among_candidates, change.fixed, change.levels,
                     change.saw.value_or(entries_.size())});
  std::vector<OutcomeValues::Entry> values = next.values.entries();
  for (const std::string& name : next.failed_outcomes)
    values.emplace_back(name, std::numeric_limits<double>::quiet_NaN());
  entries_.push_back({.id = next.id,
                      .to = next.state,
                      .values = OutcomeValues(std::move(values)),
                      .standard_errors = next.standard_errors});
  if (change.begins_trial()) {
    trials_.push_back(completed(next));
  } else {
    Trial& current = trials_[next.id];
    entries_.back().from = current.state;
    pending_.erase(next.id);
    --counts_.at(static_cast<std::size_t>(current.state));
    Trial changed = next;
    changed.params = std::move(current.params);
    changed.reason = std::move(current.reason);
    current = completed(std::move(changed));
  }
  ++counts_.at(static_cast<std::size_t>(next.state));
  if (next.state == TrialState::pending) pending_.insert(next.id);
  if (!change.earlier) return;
  added_as_earlier_.insert(next.id);
  epoch_ = {entries_.size(), asks_.size()};
}

void Ledger::follow(const Ledger& original) {
  trials_.resize(original.trials_.size());
  for (std::size_t k = entries_.size(); k < original.entries_.size(); ++k) {
    const TrialId id = entries_.emplace_back(original.entries_[k]).id;
    trials_[id] = original.trials_[id];
    trials_[id].state == TrialState::pending ? static_cast<void>(pending_.insert(id))
                                             : static_cast<void>(pending_.erase(id));
  }
  asks_.insert(asks_.end(), original.asks_.begin() + static_cast<std::ptrdiff_t>(asks_.size()),
               original.asks_.end());
  counts_ = original.counts_;
  comparisons_ = original.comparisons_;
}

void Ledger::undo_asks(std::size_t count) {
  trials_.resize(trials_.size() - count);
  pending_.erase(pending_.lower_bound(trials_.size()), pending_.end());
  counts_.at(static_cast<std::size_t>(TrialState::pending)) -= count;
  entries_.resize(entries_.size() - count);
  asks_.resize(asks_.size() - count);
}

}  // namespace nninf
