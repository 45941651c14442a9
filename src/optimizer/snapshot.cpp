module;

#include <cstddef>
#include <memory>
#include <mutex>
#include <span>
#include <string>
#include <vector>

module nninf.optimizer;

import nninf.influence;
import nninf.space;
import nninf.strategy;
import nninf.study;
import nninf.tensor_autodiff;
import :state;

namespace nninf {

Snapshot::Snapshot(const Optimizer& original) : copy_(copied(original)) {}

Optimizer Snapshot::copied(const Optimizer& original) {
  using State = Optimizer::State;
  State& study = *original.state_;
  const auto silent = std::make_shared<Notifier>();
  std::shared_ptr<State> copy;
  {
    const std::scoped_lock lock(study.mutex);
    study.warn_if_network_is_absent();
    copy = std::make_shared<State>(study, silent);
  }
  // What the original has worked out is spared, unless it is busy, or has moved on.
  for (const auto follower : {&State::asker, &State::answerer}) {
    const std::unique_lock lock((study.*follower).mutex, std::try_to_lock);
    const State* known = lock.owns_lock() ? (study.*follower).state.get() : nullptr;
    if (known != nullptr && known->asks_ahead == 0 && known->revision <= copy->revision &&
        known->ledger.entries().size() <= copy->ledger.entries().size())
      ((*copy).*follower).state = std::make_unique<State>(*known, silent);
  }
  return Optimizer(copy, original.watcher_);
}

const Encoding& Snapshot::encoding() const { return copy_.state_->encoding; }

bool Snapshot::is_noisy(std::size_t outcome) const {
  const Optimizer::Thinking study(copy_);
  return study->current_data().noisy(outcome);
}

bool Snapshot::has_tried(std::span<const double> point) const {
  const Optimizer::Thinking study(copy_);
  return study->current_data().contains(point);
}

std::vector<RatedResult> Snapshot::feasible_results() const {
  const Optimizer::Thinking study(copy_);
  const Verdict& verdict = study->current_verdict();
  const Dataset& data = study->current_data();
  std::vector<RatedResult> results;
  for (const std::size_t row : verdict.feasible) {
    results.push_back({.id = data.ids()[row]});
    for (std::size_t k = 0; k < verdict.believed.size(); ++k)
      results.back().values.push_back(data.columns()[k].sign * verdict.believed[k][row]);
  }
  return results;
}

std::string Snapshot::shortfall() const {
  const Optimizer::Thinking study(copy_);
  return study->current_verdict().shortfall;
}

Vector Snapshot::medians(const Tensor& points, std::size_t outcome) const {
  const Optimizer::Thinking study(copy_);
  Vector all = study->current_model(outcome).medians(points);
  const double sign = study->current_data().columns()[outcome].sign;
  for (double& median : all) median *= sign;
  return all;
}

Tensor Snapshot::draws(const Tensor& points, std::size_t outcome, std::size_t count) const {
  const Optimizer::Thinking study(copy_);
  Random random = study->random(Stream::advice, outcome);
  Tensor all = study->current_model(outcome).draws(points, count, random);
  const double sign = study->current_data().columns()[outcome].sign;
  for (double& value : all.values()) value *= sign;
  return all;
}

double Snapshot::scatter_at(std::span<const double> point, std::size_t outcome) const {
  const Optimizer::Thinking study(copy_);
  return study->current_model(outcome).scatter_at(point);
}

std::vector<HeldOut> Snapshot::leave_one_out(std::size_t outcome, std::size_t most) const {
  const Optimizer::Thinking study(copy_);
  return study->leave_one_out(outcome, most);
}

}  // namespace nninf
