// The network's weights: their anchor, their prior and their training.
module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <span>
#include <utility>
#include <vector>

module nninf.surrogate;

import nninf.tensor_autodiff;

namespace nninf {
namespace {

/// The `k`th of `count` evenly spaced quantiles of a log-logistic law with median 1. Its heavy tail lets a
/// few units resolve fine detail while most follow the trend.
double heavy_tailed(std::size_t k, std::size_t count, double spread) {
  const double share = (static_cast<double>(k) + 0.5) / static_cast<double>(count);
  return std::pow(share / (1 - share), spread);
}

/// inputs × width. Directions are orthogonal within each run of `inputs` units, so that few cover many.
Tensor draw_frequencies(std::size_t inputs, std::size_t width, Random& random) {
  const auto size = static_cast<double>(inputs);
  const double spread = std::sqrt(0.1 + (0.2 / size));
  const std::vector<std::size_t> ranks = random.choose(width, width);
  Tensor directions = Tensor::zeros(width, inputs);
  Tensor frequencies = Tensor::zeros(inputs, width);
  for (std::size_t k = 0; k < width; ++k) {
    const std::span<double> direction = directions.row(k);
    for (double& component : direction) component = random.normal();
    for (std::size_t other = k - (k % inputs); other < k; ++other) {
      add_scaled(direction, -dot(direction, directions.row(other)), directions.row(other));
    }
    const double norm = std::sqrt(dot(direction, direction));
    const double length = std::sqrt(size) * heavy_tailed(ranks[k], width, spread);
    for (std::size_t j = 0; j < inputs; ++j) {
      direction[j] /= norm;
      frequencies(j, k) = length * direction[j];
    }
  }
  return frequencies;
}

}  // namespace

BranchNetwork::BranchNetwork(std::vector<InputRole> roles, std::size_t width, Random& random)
    : roles_(std::move(roles)),
      hyper_{Vector(Hyperparameters::first_relevance + roles_.back().group + 1)},
      width_(width),
      smooth_inputs_(static_cast<std::size_t>(
          std::count_if(roles_.begin(), roles_.end(), [](InputRole role) { return !role.indicator; }))) {
  // Ten for each input, and fewer where that would make the readout unwieldy.
  const auto frequencies_per_input = std::clamp<std::size_t>(2560 / roles_.size(), 1, 10);
  for (std::size_t f = 0; f < frequencies_per_input; ++f) {
    single_frequencies_.push_back(0.75 * std::sqrt(group_count()) *
                                  heavy_tailed(f, frequencies_per_input, 0.7));
  }
  anchor_.frequencies = draw_frequencies(roles_.size(), width, random);
  for (std::size_t k = 0; k < width; ++k) anchor_.phases.push_back(random.uniform(0, 2 * std::numbers::pi));
  // With |v| = 1, the gradients by v and b add up to cos(w · (z − z′)), the same all over the space.
  anchor_.outputs.assign(width, 1);
  layer_ = anchor_;
}

void BranchNetwork::set_hyperparameters(Hyperparameters hyper) {
  hyper_ = std::move(hyper);
  if (!at_anchor_) layer_ = anchor_;
  at_anchor_ = true;
}

double BranchNetwork::unit_gain() const {
  return std::sqrt(hyper_[Hyperparameters::dense_gain] / static_cast<double>(width_));
}

// The prior variance of the frequencies w, in terms of z.
double BranchNetwork::frequency_gain() const {
  return 0.2 * std::pow(hyper_[Hyperparameters::dense_scale], 2);
}

Tensor BranchNetwork::angles(const DenseLayer& layer, const Tensor& inputs) const {
  Tensor result = Tensor::zeros(inputs.rows(), width_);
  for (std::size_t i = 0; i < inputs.rows(); ++i)
    std::copy_n(layer.phases.data(), width_, result.row(i).data());
  multiply_into(result, inputs, layer.frequencies, Transpose::neither, hyper_[Hyperparameters::dense_scale],
                1);
  return result;
}

void BranchNetwork::train_step(const Activations& p, std::span<const double> dual) {
  Tensor weighted = p.slopes;
  for (std::size_t i = 0; i < weighted.rows(); ++i) {
    for (double& slope : weighted.row(i)) slope *= dual[i];
  }
  DenseLayer step = anchor_;
  multiply_into(step.frequencies, p.inputs, weighted, Transpose::left,
                frequency_gain() / hyper_[Hyperparameters::dense_scale], 1);
  add_scaled(step.phases, 1, multiply(p.slopes, dual, Transpose::left));
  add_scaled(step.outputs, 1, multiply(p.readout, dual, Transpose::left));
  add_scaled(step.frequencies.values(), -1, layer_.frequencies.values());
  add_scaled(step.phases, -1, layer_.phases);
  add_scaled(step.outputs, -1, layer_.outputs);

  constexpr double longest_turn = 0.3;  // radians
  const Tensor turns = angles(step, p.inputs);
  const double typical_turn =
      std::sqrt(dot(turns.values(), turns.values()) / static_cast<double>(turns.size()));
  const double length = std::min(1.0, longest_turn / typical_turn);
  add_scaled(layer_.frequencies.values(), length, step.frequencies.values());
  add_scaled(layer_.phases, length, step.phases);
  add_scaled(layer_.outputs, length, step.outputs);
  at_anchor_ = false;
}

}  // namespace nninf
