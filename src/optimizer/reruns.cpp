module;

#include <algorithm>
#include <deque>
#include <optional>
#include <string>
#include <utility>
#include <variant>
#include <vector>

module nninf.optimizer;

import nninf.error;
import nninf.space;
import nninf.study;
import :candidates;
import :reruns;

namespace nninf {
namespace {

bool is_copy(const Trial& trial, const Trial& original) {
  return trial.id > original.id && original.state != Trial::State::pending &&
         original.state != Trial::State::cancelled && trial.params == original.params;
}

bool has_copy(const std::deque<Trial>& trials, const Trial& original) {
  return std::any_of(trials.begin(), trials.end(),
                     [&](const Trial& trial) { return is_copy(trial, original); });
}

}  // namespace

Reruns::Reruns(Optimizer& optimizer, Params fixed) : optimizer_(optimizer), fixed_(std::move(fixed)) {}

bool Reruns::admits(const Trial& trial) const {
  const Encoding encoding = encoding_of(optimizer_);
  const Params params = tidied(trial).params;
  const std::vector<Diagnostic> strays = encoding.strays_of(params);
  const auto is_fixed = [&](const Diagnostic& stray) { return fixed_.contains(stray.field); };
  return has_values(params, fixed_) &&
         (encoding.fit_of(params) != Fit::outside || std::all_of(strays.begin(), strays.end(), is_fixed));
}

void Reruns::recover() {
  const std::vector<Trial> trials = tidied_trials();
  for (const Trial& pending : trials) {
    if (pending.state != Trial::State::pending || !admits(pending)) continue;
    if (std::any_of(trials.begin(), trials.end(),
                    [&](const Trial& original) { return is_copy(pending, original); }))
      waiting_.push_back(pending);
  }
  // Under noise the search itself makes copies, which replace nothing.
  const std::vector<Outcome> outcomes = outcomes_of(optimizer_.space());
  if (std::any_of(outcomes.begin(), outcomes.end(), [](const Outcome& outcome) { return outcome.noisy; }))
    return;
  for (const Trial& trial : trials) {
    if (trial.state == Trial::State::failed && has_copy(waiting_, trial)) optimizer_.retract(trial.id);
  }
}

Trial Reruns::tidied(Trial trial) const {
  trial.params = encoding_of(optimizer_).checked(trial.params, true);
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
    const auto found = std::find_if(waiting_.begin(), waiting_.end(),
                                    [&](const Trial& trial) { return is_copy(trial, good); });
    if (found == waiting_.end()) continue;
    Trial repeat = std::move(*found);
    waiting_.erase(found);
    return repeat;
  }
  return optimizer_.trial(
      optimizer_.add({Experiment{.params = tidied(optimizer_.trial(original)).params}}).front());
}

}  // namespace nninf
