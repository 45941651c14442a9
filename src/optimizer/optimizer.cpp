module;

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <deque>
#include <functional>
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
import nninf.tensor_autodiff;
import nninf.text;
import :state;

namespace nninf {
namespace {

const OutcomeValues& at_least_one(const OutcomeValues& values, const Space& space) {
  if (!values.empty()) return values;
  throw refusal(codes::missing, "values",
                fmt::format("values: it is empty, but must give at least one of {}", listed_outcomes(space)));
}

}  // namespace

Optimizer::Optimizer(Space space, Options options)
    : state_(std::make_shared<State>(std::move(space), std::move(options))) {
  state_->text = StudyText(state_->encoding.space(), state_->options);
}

Optimizer::Optimizer(std::shared_ptr<State> state, std::shared_ptr<const Watcher> watcher)
    : state_(std::move(state)), watcher_(std::move(watcher)) {}
Optimizer::Optimizer(Optimizer&& other) noexcept = default;
Optimizer& Optimizer::operator=(Optimizer&& other) noexcept = default;
Optimizer::~Optimizer() = default;

void Optimizer::tell(TrialId id, double value, std::optional<double> standard_error) {
  state_->tell(id, {.value = value, .standard_error = standard_error});
}

void Optimizer::tell(TrialId id, const OutcomeValues& values, const OutcomeValues& standard_errors) {
  state_->tell(id, {.values = at_least_one(values, space()), .standard_errors = standard_errors});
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

Trial Optimizer::add(const Params& params, const OutcomeValues& values,
                     const OutcomeValues& standard_errors) {
  const Experiment experiment{
      .params = params, .values = at_least_one(values, space()), .standard_errors = standard_errors};
  return trial(add({experiment}).front());
}

std::vector<TrialId> Optimizer::add(const std::vector<Experiment>& experiments) {
  std::unique_lock lock(state_->mutex);
  std::vector<TrialId> ids;
  std::vector<Diagnostic> remarks;
  std::vector<Change> changes;
  changes.reserve(experiments.size());
  for (const Experiment& experiment : experiments) {
    const TrialId id = state_->ledger.trials().size() + ids.size();
    std::vector<Diagnostic> warnings;
    try {
      changes.push_back({{Event::Kind::added, with_result({.id = id}, experiment, space())}});
      Change& change = changes.back();
      change.trial.params = locating("", experiments.size() == 1 ? "" : "params", [&] {
        state_->encoding.fidelities().require_in(experiment.params);
        return state_->encoding.checked(experiment.params, warnings, experiment.earlier);
      });
      check_computed_values(experiment, change.trial.params, state_->encoding);
      // A range says where to search, and a result a little beyond it counts. A constraint says what may be
      // done.
      const auto is_of_constraint = [](const Diagnostic& warning) {
        return warning.code == codes::broken_constraint;
      };
      const bool may_be_outside = experiment.earlier || state_->ledger.epoch() ||
                                  std::any_of(warnings.begin(), warnings.end(), is_of_constraint);
      change.earlier =
          !warnings.empty() && may_be_outside && state_->encoding.fit_of(change.trial.params) == Fit::outside;
      if (change.earlier)
        change.trial.params = state_->encoding.checked(experiment.params, warnings = {}, true);
    } catch (const Error& error) {
      if (experiments.size() == 1) throw;
      throw in_element("experiments", ids.size(), error);
    }
    ids.push_back(id);
    if (const auto remark = remark_on_bare_value(experiment, changes.back().trial, space()))
      warnings.push_back(*remark);
    for (Diagnostic& warning : warnings) remarks.push_back(on_trial(id, std::move(warning)));
  }
  state_->record(changes);
  for (Diagnostic& remark : remarks) state_->notifier->warn(std::move(remark));
  lock.unlock();
  state_->notifier->deliver();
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

const Options& Optimizer::options() const { return state_->options; }

Subscription Optimizer::subscribe(Subscriber subscriber) {
  return state_->notifier->subscribe(std::move(subscriber));
}

Subscription Optimizer::subscribe(Subscriber subscriber, Executor executor) {
  return Notifier::subscribe(state_->notifier, std::move(subscriber), std::move(executor));
}

Feed Optimizer::follow(std::function<void()> wake) const {
  const auto queue = std::make_shared<EventQueue>();
  const std::scoped_lock lock(state_->mutex);
  const Ledger& ledger = state_->ledger;
  return {state_->encoding.space(),
          {ledger.trials().begin(), ledger.trials().end()},
          ledger.comparisons(),
          queue,
          state_->notifier->follow(queue, std::move(wake))};
}

std::vector<Diagnostic> Optimizer::take_diagnostics() { return state_->notifier->take_warnings(); }
std::vector<std::string> Optimizer::take_warnings() { return messages_of(take_diagnostics()); }

}  // namespace nninf
