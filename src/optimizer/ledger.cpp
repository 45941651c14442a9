module;

#include <fmt/core.h>

#include <algorithm>
#include <cstddef>
#include <deque>
#include <functional>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

module nninf.optimizer;

import nninf.error;
import nninf.space;
import nninf.tensor_autodiff;
import :ledger;
import :study_text;

namespace nninf {

using TrialState = Trial::State;

void Findings::apply(const Step& step, std::span<const double> point) {
  if (step.from == TrialState::pending) history_.erase_pending(point);
  if (step.from == TrialState::failed) history_.erase_failed(point);
  if (step.from == TrialState::complete) erase_result(step.id);

  if (step.to == TrialState::pending) history_.add_pending(point);
  if (step.to == TrialState::failed) history_.add_failed(point);
  if (step.to == TrialState::complete) {
    history_.add_result(point, step.loss, step.error);
    ids_.push_back(step.id);
  }
}

std::optional<TrialId> Findings::leader() const {
  if (ids_.empty()) return std::nullopt;
  return ids_[summary().lowest_row];
}

bool Findings::shows_noise() const { return summary().shows_noise; }

const Findings::Summary& Findings::summary() const {
  for (std::size_t& row = summary_.rows; row < history_.size(); ++row) {
    const double loss = history_.values()[row];
    if (loss < history_.values()[summary_.lowest_row]) summary_.lowest_row = row;
    if (summary_.shows_noise) continue;
    const auto first = summary_.first_losses.try_emplace(hash_of(history_.points().row(row)), loss).first;
    summary_.shows_noise = first->second != loss || history_.errors()[row] > 0;
  }
  return summary_;
}

void Findings::erase_result(TrialId id) {
  const auto found = std::find(ids_.rbegin(), ids_.rend(), id).base() - 1;  // mistakes are mostly recent
  history_.erase_result(static_cast<std::size_t>(found - ids_.begin()));
  ids_.erase(found);
  summary_ = {};
}

const Trial& Ledger::trial(TrialId id) const {
  if (trials_.empty()) throw Error(fmt::format("trial {} is unknown: the study has no trials yet", id));
  if (id >= trials_.size()) {
    throw Error(fmt::format("trial {} is unknown: the ids run from 0 to {}", id, trials_.size() - 1));
  }
  return trials_[id];
}

void Ledger::check_change(const Event& event) const {
  const TrialState state = trial(event.trial.id).state;
  const auto require = [&](bool allowed, std::string_view rule) {
    if (allowed) return;
    throw Error(fmt::format("trial {} is {}: {}", event.trial.id, name_of(state, state_names), rule));
  };
  const bool has_outcome = state == TrialState::complete || state == TrialState::failed;
  if (event.kind == Event::Kind::cancelled) {
    require(state == TrialState::pending, "only a pending trial can be cancelled");
  } else if (event.kind == Event::Kind::retracted) {
    require(has_outcome, "only a result or a failure can be retracted");
  } else {
    require(!has_outcome, "it has already been told; to correct it, retract it first");
    require(state != TrialState::cancelled, "it cannot be told; add its result as a new trial");
  }
}

void Ledger::apply(const Event& event) {
  const Trial& next = event.trial;
  Step step{.id = next.id,
            .to = next.state,
            .asked = event.kind == Event::Kind::asked,
            .loss = sign_ * next.value.value_or(0),
            .error = next.standard_error.value_or(0)};
  if (begins_trial(event)) {
    trials_.push_back(next);
  } else {
    Trial& current = trials_[next.id];
    step.from = current.state;
    pending_.erase(next.id);
    --counts_.at(static_cast<std::size_t>(current.state));
    current.state = next.state;
    current.value = next.value;
    current.standard_error = next.standard_error;
    current.failure = next.failure;
  }
  ++counts_.at(static_cast<std::size_t>(next.state));
  if (next.state == TrialState::pending) pending_.insert(next.id);
  if (step.asked) ++asks_;
  steps_.push_back(step);
  advance(findings_, step);
}

void Ledger::undo_asks(std::size_t count) {
  if (count == 0) return;
  trials_.resize(trials_.size() - count);
  pending_.erase(pending_.lower_bound(trials_.size()), pending_.end());
  steps_.resize(steps_.size() - count);
  counts_.at(static_cast<std::size_t>(TrialState::pending)) -= count;
  asks_ -= count;
  findings_ = {};
  for (const Step& step : steps_) advance(findings_, step);
}

void Ledger::replay(std::size_t first,
                    const std::function<void(std::size_t ask, const History&)>& visit) const {
  if (first >= asks_) return;
  Findings past;
  std::size_t ask = 0;
  for (const Step& step : steps_) {
    if (step.asked) {
      if (ask >= first) visit(ask, past.history());
      if (++ask == asks_) return;
    }
    advance(past, step);
  }
}

void Ledger::advance(Findings& findings, const Step& step) const {
  findings.apply(step, encoding_.encode(trials_[step.id].params));
}

}  // namespace nninf
