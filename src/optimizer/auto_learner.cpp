module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>
#include <utility>
#include <vector>

module nninf.optimizer;

import nninf.space;
import nninf.surrogate;
import nninf.tensor_autodiff;
import :fit;

namespace nninf {
namespace {

std::vector<InputRole> roles_in(const Encoding& encoding) {
  std::vector<InputRole> roles;
  std::size_t group = 0;
  for (const Block& block : encoding.blocks()) {
    const bool choice = block.kind == Block::Kind::one_hot;
    for (std::size_t j = 0; j < block.width; ++j)
      roles.push_back({.group = choice ? group : group + j, .indicator = choice});
    group = roles.back().group + 1;
  }
  return roles;
}

}  // namespace

Frame Frame::whole(const Encoding& encoding) { return around(encoding, Vector(encoding.width(), 0.5), 0.4); }

Frame Frame::around(const Encoding& encoding, std::span<const double> point, double radius) {
  Frame frame{.centre = Vector(point.begin(), point.end()), .scale = Vector(point.size(), 1 / radius)};
  for (const Block& block : encoding.blocks()) {
    if (block.kind != Block::Kind::one_hot) continue;
    std::fill_n(&frame.centre[block.offset], block.width, 1 / block.levels);
    std::fill_n(&frame.scale[block.offset], block.width, 1);
  }
  return frame;
}

Tensor Frame::apply(Tensor points) const {
  for (std::size_t i = 0; i < points.rows(); ++i) {
    for (std::size_t j = 0; j < centre.size(); ++j) points(i, j) = (points(i, j) - centre[j]) * scale[j];
  }
  return points;
}

Learner::Learner(const Encoding& encoding, const Settings& settings, Random& random)
    : settings_(settings),
      roles_(roles_in(encoding)),
      network_(roles_, settings.width, random),
      tuner_(network_.hyperparameters().logs.size(), settings.noisy) {}

void Learner::tune(const Observations& data, std::size_t steps) {
  const Tensor points = data.frame.apply(data.points);
  for (std::size_t step = 0; step < steps; ++step) {
    const Warp last(data.values, rung_);
    if (last.flat()) return;
    network_.set_hyperparameters(tuner_.current());
    const Evidence evidence(network_, points, known_noise(data, last));
    tuner_.step(evidence.gradient(best_warp(evidence, data).targets()));
  }
}

Fit Learner::fit(const Observations& data, bool advance) {
  network_.set_hyperparameters(tuner_.current());
  const Evidence evidence(network_, data.frame.apply(data.points),
                          known_noise(data, Warp(data.values, rung_)));
  Warp warp = best_warp(evidence, data);
  if (advance && !warp.flat()) tuner_.step(evidence.gradient(warp.targets()));
  return {network_, data, std::move(warp), evidence};
}

// Walks the ladder of warps from the last rung, while the evidence rises by more than each rung's price.
Warp Learner::best_warp(const Evidence& evidence, const Observations& data) {
  const auto cost = [&](const Warp& warp, int rung) {
    return evidence.cost(warp.targets()) - warp.log_jacobian() + ((rung > 0 ? 0.5 : 0.5) * std::abs(rung));
  };
  Warp best(data.values, rung_);
  double least = cost(best, rung_);
  const int start = rung_;
  for (const int direction : {-1, 1}) {
    for (int rung = start + direction; rung >= settings_.lowest_rung && rung <= settings_.highest_rung;
         rung += direction) {
      Warp warp(data.values, rung);
      const double price = cost(warp, rung);
      if (!(price < least)) break;
      best = std::move(warp);
      least = price;
      rung_ = rung;
    }
  }
  return best;
}

Vector Learner::relevances() const {
  Vector result;
  for (const InputRole role : roles_)
    result.push_back(tuner_.current()[Hyperparameters::first_relevance + role.group]);
  return result;
}

}  // namespace nninf
