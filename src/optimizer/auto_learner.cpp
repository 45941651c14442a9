module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

module nninf.optimizer;

import nninf.space;
import nninf.surrogate;
import nninf.tensor_autodiff;
import :fit;
import :learner;

namespace nninf {
namespace {

using Role = Learner::Role;

constexpr std::size_t challenge_steps = 3;

std::vector<InputRole> inputs_of(const Encoding& encoding) {
  std::vector<InputRole> inputs;
  std::size_t group = 0;
  for (const Block& block : encoding.blocks()) {
    const bool choice = block.kind == Block::Kind::one_hot;
    for (std::size_t j = 0; j < block.width; ++j) {
      inputs.push_back({.group = choice ? group : group + j, .indicator = choice});
    }
    group = inputs.back().group + 1;
  }
  return inputs;
}

// With few units the evidence is ragged, and one more result can move the whole fit. A search shrugs that
// off, and prefers the speed.
std::size_t width_for(Role role) {
  if (role == Role::forecast) return 256;
  return role == Role::whole ? 128 : 64;
}

BranchNetwork network_for(const std::vector<InputRole>& inputs, Role role, std::uint64_t seed) {
  const bool wide = role == Role::whole || role == Role::forecast;
  Random random(seed, ~std::uint64_t{wide ? 1U : 0U});  // streams that no ask reaches
  return {inputs, width_for(role), random};
}

// A harsh warp resolves the best values at the cost of the rest, which suits a search but not a forecast.
int highest_rung(Role role) {
  if (role == Role::failures) return 0;
  return role == Role::forecast ? Warp::highest_rung / 2 : Warp::highest_rung;
}

double price_of_rung(Role role) { return role == Role::forecast ? 4 : 0.5; }  // in log evidence

}  // namespace

Learner::Learner(const Encoding& encoding, Role role, std::uint64_t seed)
    : role_(role),
      inputs_(inputs_of(encoding)),
      network_(network_for(inputs_, role, seed)),
      tuner_(network_.hyperparameters().logs.size(),
             {.local = role == Role::region || role == Role::failures,
              .noisy = role == Role::failures || encoding.space().objective().noisy}),
      highest_rung_(highest_rung(role)) {}

void Learner::forbid_warps() { highest_rung_ = rung_ = 0; }

// Walks the ladder of warps from the last rung, while the evidence rises by more than each rung's price.
Learner::Assessment Learner::assess(const Observations& data) {
  network_.set_hyperparameters(tuner_.current());
  Warp best(data.values, rung_);
  Evidence evidence(network_, data.frame.apply(data.points), known_noise(data, best));
  const auto cost_of = [&](const Warp& warp, int rung) {
    return evidence.cost(warp.targets()) - warp.log_jacobian() + (price_of_rung(role_) * std::abs(rung));
  };
  double least = cost_of(best, rung_);
  const int start = rung_;
  for (const int direction : {-1, 1}) {
    for (int rung = start + direction; std::abs(rung) <= highest_rung_; rung += direction) {
      Warp warp(data.values, rung);
      const double cost = cost_of(warp, rung);
      if (!(cost < least)) break;
      best = std::move(warp);
      least = cost;
      rung_ = rung;
    }
  }
  return {.evidence = std::move(evidence), .warp = std::move(best), .cost = least + tuner_.prior_cost()};
}

void Learner::tune(const Observations& data, std::size_t steps) {
  for (std::size_t step = 0; step < steps; ++step) {
    const Assessment now = assess(data);
    if (now.warp.flat()) return;
    tuner_.step(now.evidence.gradient(now.warp.targets()));
  }
}

Fit Learner::fit(const Observations& data, bool advance) {
  Assessment now = assess(data);
  if (advance && !now.warp.flat()) tuner_.step(now.evidence.gradient(now.warp.targets()));
  return {network_, data, std::move(now.warp), now.evidence};
}

// Few rows are cheap to tune on, and each new one moves the optimum far. With many it is the reverse.
Fit Learner::refit(const Observations& data, std::size_t study_size) {
  const std::size_t news = std::max(study_size, study_size_) - std::min(study_size, study_size_);
  const std::size_t rows = data.values.size();
  if (news > 0)
    tune(data, study_size_ == 0 ? cold_steps : std::min((100 / rows) + (20 * news / rows), cold_steps));
  study_size_ = study_size;
  return fit(data, news > 0);
}

void Learner::challenge(const Observations& data, Hypothesis hypothesis) {
  // Scales (dense, single), gains (dense, pair, single, bowl) and noise. The relevances are equal.
  Hyperparameters start{hypothesis == Hypothesis::quadratic ? Vector{0, 0, -7, 0, -7, -2, -10}
                                                            : Vector{0, 1.5, -2, -2, -1, 0, -4}};
  start.logs.resize(tuner_.current().logs.size());
  challenge(data, std::move(start), 0);
}

void Learner::challenge(const Observations& data, const Learner& with_relevances_of) {
  Hyperparameters start = with_relevances_of.tuner_.current();
  std::copy_n(tuner_.current().logs.begin(), Hyperparameters::first_relevance, start.logs.begin());
  challenge(data, std::move(start), rung_);
}

void Learner::challenge(const Observations& data, Hyperparameters start, int rung) {
  Learner rival = *this;
  rival.tuner_.restart(std::move(start));
  rival.rung_ = rung;
  rival.tune(data, challenge_steps);
  const Assessment theirs = rival.assess(data);
  if (!theirs.warp.flat() && theirs.cost < assess(data).cost) *this = std::move(rival);
}

Vector Learner::relevances() const {
  Vector result;
  double mean = 0;
  for (const InputRole input : inputs_) {
    result.push_back(tuner_.current().logs[Hyperparameters::first_relevance + input.group]);
    mean += result.back() / static_cast<double>(inputs_.size());
  }
  for (double& relevance : result) relevance = std::exp(relevance - mean);
  return result;
}

}  // namespace nninf
