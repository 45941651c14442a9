module;

#include <fmt/core.h>

#include <cmath>
#include <cstddef>
#include <deque>
#include <memory>
#include <mutex>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <vector>

module nninf.optimizer;

import nninf.error;
import nninf.space;
import nninf.study;
import nninf.text;
import :state;

namespace nninf {
namespace {

/// A trial, without its params, in the state that `value` gives it.
Trial outcome(TrialId id, std::optional<double> value, std::optional<double> standard_error) {
  if (!value) return {.id = id};
  if (!std::isfinite(*value)) return {.id = id, .state = Trial::State::failed};
  if (standard_error && !(std::isfinite(*standard_error) && *standard_error >= 0)) {
    throw Error(
        fmt::format("stderr: it is {}, but a standard error must be finite and at least 0", *standard_error));
  }
  return {.id = id, .state = Trial::State::complete, .value = value, .standard_error = standard_error};
}

}  // namespace

Optimizer::Optimizer(Space space, Options options)
    : state_(std::make_unique<State>(std::move(space), std::move(options))) {
  state_->text = StudyText(state_->encoding.space(), state_->options);
}

Optimizer::Optimizer(std::unique_ptr<State> state) : state_(std::move(state)) {}
Optimizer::Optimizer(Optimizer&& other) noexcept = default;
Optimizer& Optimizer::operator=(Optimizer&& other) noexcept = default;
Optimizer::~Optimizer() = default;

void Optimizer::tell(TrialId id, double value, std::optional<double> standard_error) {
  const Trial trial = outcome(id, value, standard_error);
  state_->change({trial.value ? Event::Kind::told : Event::Kind::failed, trial});
}

void Optimizer::fail(TrialId id) { fail(id, ""); }

void Optimizer::fail(TrialId id, std::string why) {
  constexpr std::size_t longest = 1000;  // room for an error message, but not for a log
  why = excerpt(why, longest);
  state_->change({Event::Kind::failed, {.id = id, .state = Trial::State::failed, .failure = std::move(why)}});
}

void Optimizer::cancel(TrialId id) {
  state_->change({Event::Kind::cancelled, {.id = id, .state = Trial::State::cancelled}});
}

void Optimizer::retract(TrialId id) {
  state_->change({Event::Kind::retracted, {.id = id, .state = Trial::State::retracted}});
}

Trial Optimizer::add(const Params& params, double value, std::optional<double> standard_error) {
  return trial(add({Experiment{params, value, standard_error}}).front());
}

std::vector<TrialId> Optimizer::add(const std::vector<Experiment>& experiments) {
  std::unique_lock lock(state_->mutex);
  std::vector<TrialId> ids;
  std::vector<TrialId> outside;
  std::vector<Change> changes;
  changes.reserve(experiments.size());
  for (const Experiment& experiment : experiments) {
    const TrialId id = state_->ledger.trials().size() + ids.size();
    std::vector<std::string> warnings;
    try {
      changes.push_back({{Event::Kind::added, outcome(id, experiment.value, experiment.standard_error)}});
      changes.back().trial.params = state_->encoding.checked(experiment.params, warnings);
    } catch (const Error& error) {
      if (experiments.size() == 1) throw;
      throw Error(fmt::format("experiments[{}]: {}", ids.size(), error.what()));
    }
    ids.push_back(id);
    if (!warnings.empty()) outside.push_back(id);
  }
  state_->record(changes);
  for (const TrialId id : outside) state_->warn_if_outside(state_->ledger.trial(id));
  lock.unlock();
  state_->notifier.deliver();
  return ids;
}

Trial Optimizer::trial(TrialId id) const {
  const std::scoped_lock lock(state_->mutex);
  return state_->ledger.trial(id);
}

std::vector<Trial> Optimizer::trials() const {
  const std::scoped_lock lock(state_->mutex);
  return {state_->ledger.trials().begin(), state_->ledger.trials().end()};
}

std::vector<Trial> Optimizer::pending() const {
  const std::scoped_lock lock(state_->mutex);
  std::vector<Trial> found;
  for (const TrialId id : state_->ledger.pending()) found.push_back(state_->ledger.trial(id));
  return found;
}

std::size_t Optimizer::count(Trial::State state) const {
  const std::scoped_lock lock(state_->mutex);
  return state_->ledger.count(state);
}

const Space& Optimizer::space() const { return state_->encoding.space(); }
const Options& Optimizer::options() const { return state_->options; }

Subscription Optimizer::subscribe(Subscriber subscriber) {
  return state_->notifier.subscribe(std::move(subscriber));
}

std::vector<std::string> Optimizer::take_warnings() { return state_->notifier.take_warnings(); }

}  // namespace nninf
