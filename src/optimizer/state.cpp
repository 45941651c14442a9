module;

#include <fmt/core.h>

#include <cstddef>
#include <cstdint>
#include <deque>
#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <utility>
#include <vector>

module nninf.optimizer;

import nninf.error;
import nninf.influence;
import nninf.space;
import nninf.strategy;
import nninf.study;
import nninf.tensor_autodiff;
import nninf.text;
import :state;

namespace nninf {
namespace {

Options with_goal(Options options, const Space& space) {
  options.goal = options.goal.value_or(space.objective().goal);
  return options;
}

Strategy strategy_for(const Encoding& encoding, const Options& options, Notifier& notifier) {
  std::vector<std::string> warnings;
  Strategy strategy(make_method(encoding, options, warnings), encoding, options.seed);
  for (std::string& warning : warnings) notifier.warn(std::move(warning));
  return strategy;
}

}  // namespace

Optimizer::State::State(Space space, Options given)
    : encoding(std::move(space)),
      options(with_goal(std::move(given), encoding.space())),
      new_strategy(strategy_for(encoding, options, notifier)) {}

Random Optimizer::State::random(Stream stream, std::size_t ask) const {
  // The high bits keep clear of the small stream numbers that a method may use with the same seed.
  return Random(options.seed, ((static_cast<std::uint64_t>(stream) + 1) << 48U) + ask);
}

const Dataset& Optimizer::State::current_data() {
  if (!data) data.emplace(encoding, *options.goal);
  data->follow(ledger, ledger.entries().size());
  return *data;
}

const Dataset& Optimizer::State::data_with_results() {
  if (current_data().size() == 0) throw Error("the study has no result yet, and a model needs at least one");
  return current_data();
}

Strategy& Optimizer::State::current_strategy() {
  if (strategy) return *strategy;
  const std::vector<Ledger::Ask>& asks = ledger.asks();
  Strategy replayed = new_strategy;
  Dataset past(encoding, *options.goal);
  for (std::size_t ask = asks.size() - (asks.size() % replayed.method().settings.lifetime); ask < asks.size();
       ++ask) {
    past.follow(ledger, asks[ask].entry);
    Random stream = random(Stream::propose, ask);
    replayed.replay(past, asks[ask].among_candidates, stream);
  }
  return strategy.emplace(std::move(replayed));
}

const Doubts& Optimizer::State::current_doubts() {
  constexpr std::size_t judged_rows = 500;  // and every value that is far out
  Random stream = random(Stream::screening);
  if (!doubts) doubts = Screening(encoding).doubts(data_with_results(), judged_rows, true, stream);
  return *doubts;
}

const Model& Optimizer::State::current_model() {
  if (!model) {
    Random stream = random(Stream::model);
    model =
        (new_strategy.method().answers ? new_strategy : current_strategy())
            .model(data_with_results(), new_strategy.method().screens ? current_doubts() : Doubts(), stream);
    modelled_best.reset();
  }
  return *model;
}

void Optimizer::State::change(Event event) {
  {
    const std::scoped_lock lock(mutex);
    const Change change{std::move(event)};
    ledger.check(change);
    record({change});
  }
  notifier.deliver();
}

void Optimizer::State::record(const std::vector<Change>& changes) {
  text.append(changes, encoding.space(), journal);
  doubts.reset();
  model.reset();
  for (const Change& change : changes) {
    ledger.apply(change);
    const Trial& trial = ledger.trial(change.trial.id);
    notifier.post(change.kind, trial);
    const Dataset& now = current_data();
    if (trial.value && now.excess(now.size() - 1) > 0) {
      const auto [low, high] = encoding.space().objective().range;
      notifier.warn(fmt::format("trial {}: {} is {}, outside its range {} to {}; it is kept, {}", trial.id,
                                in_quotes(encoding.space().objective().name), *trial.value, low, high,
                                now.impossible(now.size() - 1) ? "but does not count" : "and still counts"));
    }
    if (trial.value && now.ids()[now.best_row()] == trial.id) notifier.post(Event::Kind::improved, trial);
  }
}

void Optimizer::State::warn_if_outside(const Trial& trial) {
  std::vector<std::string> warnings;
  static_cast<void>(encoding.checked(trial.params, warnings));
  for (const auto& warning : warnings) notifier.warn("trial " + std::to_string(trial.id) + ": " + warning);
}

}  // namespace nninf
