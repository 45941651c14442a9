module;

#include <algorithm>
#include <deque>
#include <optional>
#include <string>
#include <utility>
#include <variant>
#include <vector>

module nninf.cli;

import nninf.optimizer;
import nninf.report;
import nninf.space;
import :reruns;

namespace nninf::cli {
namespace {

bool is_copy(const Trial& trial, const Trial& original) {
  return trial.id > original.id && original.state != Trial::State::pending &&
         original.state != Trial::State::cancelled && trial.params == original.params;
}

bool has_copy(const std::deque<Trial>& trials, const Trial& original) {
  return std::ranges::any_of(trials, [&](const Trial& trial) { return is_copy(trial, original); });
}

}  // namespace

Reruns::Reruns(Optimizer& optimizer, const Scope& scope) : optimizer_(optimizer), scope_(scope) {
  const std::vector<Trial> trials = tidied_trials();
  for (const Trial& pending : trials) {
    if (pending.state != Trial::State::pending || !scope.admits(pending)) continue;
    if (std::ranges::any_of(trials, [&](const Trial& original) { return is_copy(pending, original); }))
      waiting_.push_back(pending);
  }
  // Under noise the search itself makes copies, which replace nothing.
  if (std::ranges::any_of(outcomes_of(optimizer.space()), &Outcome::noisy)) return;
  for (const Trial& trial : trials) {
    if (trial.state == Trial::State::failed && has_copy(waiting_, trial)) optimizer.retract(trial.id);
  }
}

Trial Reruns::tidied(Trial trial) const {
  trial.params = scope_.active(trial.params);
  return trial;
}

std::vector<Trial> Reruns::tidied_trials() const {
  std::vector<Trial> trials = optimizer_.trials();
  for (Trial& trial : trials) trial = tidied(std::move(trial));
  return trials;
}

void Reruns::retry(const std::vector<TrialId>& failed) {
  std::vector<Experiment> copies;
  for (const TrialId id : failed) {
    const Trial original = tidied(optimizer_.trial(id));
    if (!has_copy(waiting_, original)) copies.push_back({.params = original.params});
  }
  // The copies are stored first, and all at once, so at every moment each setting is failed or pending.
  for (const TrialId id : optimizer_.add(copies)) waiting_.push_back(optimizer_.trial(id));
  for (const TrialId id : failed) optimizer_.retract(id);
}

Trial Reruns::take() {
  Trial next = std::move(waiting_.front());
  waiting_.pop_front();
  return next;
}

Trial Reruns::take_repeat(TrialId original) {
  for (const Trial& good : tidied_trials()) {
    if (good.state != Trial::State::complete) continue;
    const auto found =
        std::ranges::find_if(waiting_, [&](const Trial& trial) { return is_copy(trial, good); });
    if (found == waiting_.end()) continue;
    Trial repeat = std::move(*found);
    waiting_.erase(found);
    return repeat;
  }
  return optimizer_.trial(
      optimizer_.add({Experiment{.params = tidied(optimizer_.trial(original)).params}}).front());
}

}  // namespace nninf::cli
