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
  const std::scoped_lock lock(original.state_->mutex);
  original.state_->warn_if_network_is_absent();
  return Optimizer(std::make_unique<Optimizer::State>(*original.state_));
}

const Encoding& Snapshot::encoding() const { return copy_.state_->encoding; }

bool Snapshot::is_noisy(std::size_t outcome) const { return copy_.state_->current_data().noisy(outcome); }

bool Snapshot::has_tried(std::span<const double> point) const {
  return copy_.state_->current_data().contains(point);
}

std::vector<RatedResult> Snapshot::feasible_results() const {
  const Verdict& verdict = copy_.state_->current_verdict();
  const Dataset& data = copy_.state_->current_data();
  std::vector<RatedResult> results;
  for (const std::size_t row : verdict.feasible) {
    results.push_back({.id = data.ids()[row]});
    for (std::size_t k = 0; k < verdict.believed.size(); ++k)
      results.back().values.push_back(data.columns()[k].sign * verdict.believed[k][row]);
  }
  return results;
}

std::string Snapshot::shortfall() const { return copy_.state_->current_verdict().shortfall; }

Vector Snapshot::medians(const Tensor& points, std::size_t outcome) const {
  Vector all = copy_.state_->current_model(outcome).medians(points);
  const double sign = copy_.state_->current_data().columns()[outcome].sign;
  for (double& median : all) median *= sign;
  return all;
}

Tensor Snapshot::draws(const Tensor& points, std::size_t outcome, std::size_t count) const {
  Random random = copy_.state_->random(Stream::advice, outcome);
  Tensor all = copy_.state_->current_model(outcome).draws(points, count, random);
  const double sign = copy_.state_->current_data().columns()[outcome].sign;
  for (double& value : all.values()) value *= sign;
  return all;
}

double Snapshot::scatter_at(std::span<const double> point, std::size_t outcome) const {
  return copy_.state_->current_model(outcome).scatter_at(point);
}

std::vector<HeldOut> Snapshot::leave_one_out(std::size_t outcome, std::size_t most) const {
  return copy_.state_->leave_one_out(outcome, most);
}

}  // namespace nninf
