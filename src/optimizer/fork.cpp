module;

#include <algorithm>
#include <cstddef>
#include <deque>
#include <memory>
#include <mutex>
#include <optional>
#include <string_view>
#include <utility>
#include <vector>

module nninf.optimizer;

import nninf.space;
import nninf.study;
import :state;

namespace nninf {

Fork::Mark Fork::mark_of(const Optimizer& study) {
  Optimizer::State& state = *study.state_;
  const std::scoped_lock lock(state.mutex);
  return {state.ledger.entries().size(),
          state.generation,
          {state.to_offer_again.begin(), state.to_offer_again.end()}};
}

bool Fork::catch_up(Optimizer& copy, const Mark& mark, std::string_view lines) {
  Optimizer::State& state = *copy.state_;
  const std::scoped_lock lock(state.mutex);
  const std::optional<std::vector<Change>> changes = StudyText::changes_in(lines, state.encoding.space());
  if (!changes ||
      std::any_of(changes->begin(), changes->end(), [](const Change& change) { return change.earlier; }))
    return false;
  for (const Change& change : *changes) state.restore(change);
  state.text.append_sealed(lines);
  state.to_offer_again.assign(mark.waiting.begin(), mark.waiting.end());
  return true;
}

std::optional<std::vector<Trial>> Fork::merge(Optimizer& study, const Mark& mark, std::string_view lines) {
  Optimizer::State& state = *study.state_;
  std::unique_lock lock(state.mutex);
  if (mark.generation != state.generation) return std::nullopt;
  Planned planned{
      .offered = mark.waiting,
      .changes = StudyText::changes_in(lines, state.encoding.space()).value_or(std::vector<Change>()),
      .saw = mark.entries,
      .generation = mark.generation};
  for (Change& change : planned.changes)
    change.trial.params = state.encoding.checked(change.trial.params, true);
  std::optional<std::vector<Trial>> trials = state.commit(planned);
  lock.unlock();
  state.notifier->deliver();
  return trials;
}

}  // namespace nninf
