module;

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <utility>
#include <vector>

module nninf.optimizer;

import nninf.error;
import nninf.space;
import nninf.tensor_autodiff;
import :ledger;
import :state;
import :study_text;

namespace nninf {

Optimizer::State::State(Space space, Options given)
    : encoding(std::move(space)),
      options(std::move(given)),
      ledger(encoding, options.goal.value_or(encoding.space().objective().goal)) {
  options.goal = ledger.sign() < 0 ? Goal::maximize : Goal::minimize;
  method = make_method(encoding, options);
  lifetime = std::max<std::size_t>(method->lifetime(), 1);
}

Random Optimizer::State::random(Stream stream, std::size_t ask) const {
  // The high bits keep clear of the small stream numbers that a method may use with the same seed.
  return Random(options.seed, ((static_cast<std::uint64_t>(stream) + 1) << 48U) + ask);
}

Method& Optimizer::State::current_method() {
  if (method) return *method;
  auto rebuilt = make_method(encoding, options);
  const std::size_t last = std::max<std::size_t>(ledger.asks(), 1) - 1;
  ledger.replay(last - (last % lifetime), [&](std::size_t ask, const History& history) {
    Random stream = random(Stream::learn, ask);
    rebuilt->learn(history, stream);
  });
  method = std::move(rebuilt);
  return *method;
}

const Method& Optimizer::State::learn() {
  const std::size_t ask = ledger.asks();
  if (ask > 0 && ask % lifetime == 0) method = make_method(encoding, options);
  Random stream = random(Stream::learn, ask);
  current_method().learn(ledger.history(), stream);
  return *method;
}

const Model& Optimizer::State::current_model() {
  if (ledger.history().size() == 0)
    throw Error("the study has no result yet, and a model needs at least one");
  if (!model) {
    Random stream = random(Stream::model, 0);
    model = current_method().model(ledger.history(), stream);
    modelled_best.reset();
  }
  return *model;
}

void Optimizer::State::change(Event event) {
  {
    const std::scoped_lock lock(mutex);
    ledger.check_change(event);
    record({std::move(event)});
  }
  audience.deliver();
}

void Optimizer::State::record(const std::vector<Event>& events) {
  text.append(events, encoding.space(), journal);
  model.reset();
  for (const Event& event : events) {
    ledger.apply(event);
    const Trial& trial = ledger.trial(event.trial.id);
    audience.post(event.kind, trial);
    if (ledger.findings().leader() == trial.id) audience.post(Event::Kind::improved, trial);
  }
}

void Optimizer::State::warn_if_outside(const Trial& trial) {
  std::vector<std::string> warnings;
  static_cast<void>(encoding.checked(trial.params, warnings));
  for (const auto& warning : warnings) audience.warn("trial " + std::to_string(trial.id) + ": " + warning);
}

}  // namespace nninf
