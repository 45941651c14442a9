/// Going on in another space.
module;

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <deque>
#include <functional>
#include <memory>
#include <mutex>
#include <string>
#include <utility>
#include <variant>
#include <vector>

module nninf.optimizer;

import nninf.error;
import nninf.space;
import nninf.study;
import nninf.text;
import :state;

namespace nninf {
namespace {

/// Results are stored under their outcomes' names, and judged by their goals.
void check_same_outcomes(const Space& present, const Space& next) {
  if (next.objectives().size() != present.objectives().size()) {
    throw refusal(codes::invalid_value, "objectives",
                  fmt::format("the new space has {} objectives, but must keep the study's {}",
                              next.objectives().size(), present.objectives().size()));
  }
  if (is_compared(next) != is_compared(present))
    throw refusal(codes::invalid_value, "objectives[0].compared",
                  fmt::format("the new space has compared: {}, but it must stay {}", is_compared(next),
                              is_compared(present)));
  for (std::size_t k = 0; k < present.outcomes().size(); ++k) {
    const std::string& name = present.outcomes()[k];
    if (k >= next.outcomes().size() || next.outcomes()[k] != name) {
      throw refusal(codes::invalid_value, "objectives",
                    fmt::format("the new space has the outcomes {}, but must begin with the study's: {}",
                                listed_outcomes(next), listed_outcomes(present)));
    }
    const auto is_measured = [&](const Space& space) {
      return std::count(space.measured().begin(), space.measured().end(), name) > 0;
    };
    if (is_measured(next) != is_measured(present)) {
      throw refusal(codes::invalid_value, "objectives",
                    fmt::format("the new space gives {} {} formula, but it must stay {}", in_quotes(name),
                                is_measured(next) ? "no" : "a", is_measured(next) ? "computed" : "measured"));
    }
    if (k < present.objectives().size() && next.objectives()[k].goal != present.objectives()[k].goal) {
      throw refusal(codes::invalid_value, fmt::format("objectives[{}].goal", k),
                    fmt::format("the new space gives {} the goal {}, but it must stay {}", in_quotes(name),
                                name_of(next.objectives()[k].goal, direction_names),
                                name_of(present.objectives()[k].goal, direction_names)));
    }
  }
}

/// Otherwise cheap results would pass for the real thing.
void check_same_fidelity(const Space& present, const Space& next) {
  const std::string name = Fidelities(present).name();
  if (name.empty() || Fidelities(next).name() == name) return;
  throw refusal(codes::invalid_value, "parameters",
                fmt::format("the new space has no fidelity {}, but must keep the study's", in_quotes(name)));
}

}  // namespace

void Optimizer::State::change_space(const SpaceChange& change, const std::function<void()>& store) {
  check_same_outcomes(encoding.space(), change.space);
  check_same_fidelity(encoding.space(), change.space);
  std::vector<Params> carried = ledger.carried_over(change);
  Setup setup = setup_for(change.space, carried, change.so_far);
  store();
  ledger.change_space(std::move(carried));
  adopt(std::move(setup));
  std::erase_if(to_offer_again,
                [&](TrialId id) { return encoding.fit_of(ledger.trial(id).params) != Fit::inside; });
  std::vector<Params::Entry> values = so_far.entries();
  values.insert(values.end(), change.so_far.entries().begin(), change.so_far.entries().end());
  so_far = Params(std::move(values));
  const std::scoped_lock lock(spaces_mutex);
  spaces.push_back(change.space);
}

void Optimizer::change_space(Space space, const Params& so_far) {
  std::unique_lock lock(state_->mutex);
  if (space == state_->encoding.space()) return;
  const SpaceChange change{std::move(space), so_far};
  for (const auto& [name, value] : so_far.entries()) {
    const auto* number = std::get_if<double>(&value);
    if (number != nullptr && !std::isfinite(*number))
      throw refusal(codes::invalid_value, "so_far." + name,
                    fmt::format("so_far: {} is {}, but must be finite", in_quotes(name), *number));
  }
  const std::deque<Trial> before = state_->ledger.trials();
  state_->change_space(change, [&] { state_->text.append(change, state_->journal); });
  state_->notifier->post(
      {.kind = Event::Kind::space_changed, .space = std::make_shared<const Space>(change.space)});
  for (const Trial& trial : state_->ledger.trials()) {
    if (trial != before[trial.id]) state_->notifier->post(Event::Kind::updated, trial);
  }
  lock.unlock();
  state_->notifier->deliver();
}

Encoding encoding_of(const Optimizer& optimizer) {
  const std::scoped_lock lock(optimizer.state_->mutex);
  return optimizer.state_->encoding;
}

const Space& Optimizer::space() const {
  const std::scoped_lock lock(state_->spaces_mutex);
  return state_->spaces.back();
}

}  // namespace nninf
