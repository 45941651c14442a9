// The network's weights and its forward pass.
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
  const double spread = std::sqrt(0.05 + (0.2 / size));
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
  const std::size_t frequencies_per_input = 8;
  for (std::size_t f = 0; f < frequencies_per_input; ++f) {
    single_frequencies_.push_back(0.75 * std::sqrt(group_count()) *
                                  heavy_tailed(f, frequencies_per_input, 0.6));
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
double BranchNetwork::frequency_gain() const { return 1 * std::pow(hyper_[Hyperparameters::dense_scale], 2); }

Tensor BranchNetwork::angles(const DenseLayer& layer, const Tensor& inputs) const {
  Tensor result = Tensor::zeros(inputs.rows(), width_);
  for (std::size_t i = 0; i < inputs.rows(); ++i)
    std::copy_n(layer.phases.data(), width_, result.row(i).data());
  multiply_into(result, inputs, layer.frequencies, Transpose::neither, hyper_[Hyperparameters::dense_scale],
                1);
  return result;
}

void BranchNetwork::scale_by_relevance(Tensor& rows) const {
  for (std::size_t j = 0; j < roles_.size(); ++j) {
    const double scale =
        hyper_[Hyperparameters::first_relevance + roles_[j].group] / std::sqrt(group_count());
    for (std::size_t i = 0; i < rows.rows(); ++i) rows(i, j) *= scale;
  }
}

Activations BranchNetwork::forward(const Tensor& points) const {
  Activations p;
  p.inputs = points;
  scale_by_relevance(p.inputs);
  const std::size_t singles =
      (2 * single_frequencies_.size() * smooth_inputs_) + roles_.size() - smooth_inputs_;
  p.readout = Tensor::zeros(points.rows(), width_ + singles);
  forward_dense(p);
  forward_singles(p);
  return p;
}

void BranchNetwork::forward_dense(Activations& p) const {
  const std::size_t count = p.inputs.rows();
  const double gain = unit_gain();
  const Tensor angle = angles(layer_, p.inputs);
  Tensor sines(angle.shape());
  p.cosines = Tensor(angle.shape());
  p.slopes = Tensor(angle.shape());
  p.bend.assign(count, 0);
  sine_and_cosine(angle.values(), sines.values(), p.cosines.values());
  for (std::size_t i = 0; i < count; ++i) {
    for (std::size_t k = 0; k < width_; ++k) {
      p.readout(i, k) = gain * sines(i, k);
      p.slopes(i, k) = gain * layer_.outputs[k] * p.cosines(i, k);
    }
  }
  if (at_anchor_) return;

  // With angles a, and a₀ at the anchor: bend = Σ_k sin a − sin a₀ − v (a − a₀) cos a.
  Tensor start = angles(anchor_, p.inputs);
  Tensor start_sines(angle.shape());
  p.bend_by_angle = Tensor(angle.shape());
  p.bend_by_anchor = Tensor(angle.shape());
  sine_and_cosine(start.values(), start_sines.values(), p.bend_by_anchor.values());
  for (std::size_t i = 0; i < count; ++i) {
    for (std::size_t k = 0; k < width_; ++k) {
      const double turn = angle(i, k) - start(i, k);
      start_sines(i, k) = p.readout(i, k) - (gain * start_sines(i, k)) - (turn * p.slopes(i, k));
      p.bend_by_angle(i, k) =
          (gain * p.cosines(i, k)) - p.slopes(i, k) + (turn * layer_.outputs[k] * p.readout(i, k));
      p.bend_by_anchor(i, k) = p.slopes(i, k) - (gain * p.bend_by_anchor(i, k));
    }
    p.bend[i] = dot(start_sines.row(i), anchor_.outputs);
  }
}

// A row of the readout continues with every sine, every cosine, then the indicators as they are.
void BranchNetwork::forward_singles(Activations& p) const {
  const double scale = hyper_[Hyperparameters::single_scale];
  const double gain = std::sqrt(hyper_[Hyperparameters::single_gain]);
  const double wave_gain = gain / std::sqrt(group_count() * static_cast<double>(single_frequencies_.size()));
  const std::size_t waves = single_frequencies_.size() * smooth_inputs_;
  for (std::size_t i = 0; i < p.inputs.rows(); ++i) {
    const std::span<double> units = p.readout.row(i).subspan(width_);
    std::size_t wave = 0;
    std::size_t indicator = 2 * waves;
    for (std::size_t j = 0; j < roles_.size(); ++j) {
      if (roles_[j].indicator) {
        units[indicator++] = gain * p.inputs(i, j);
      } else {
        const double input = scale * p.inputs(i, j);
        for (const double frequency : single_frequencies_) units[wave++] = frequency * input;
      }
    }
    sine_and_cosine(units.first(waves), units.first(waves), units.subspan(waves, waves));
    for (double& unit : units.first(2 * waves)) unit *= wave_gain;
  }
}

Similarity BranchNetwork::similarity(const Activations& p, const Activations& q) const {
  const auto products = [&](Tensor Activations::* factor) {
    return &p == &q ? gram(p.*factor) : multiply(p.*factor, q.*factor, Transpose::right);
  };
  Similarity result{.value = products(&Activations::readout),
                    .inputs = products(&Activations::inputs),
                    .slopes = products(&Activations::slopes)};
  const double pair_gain = hyper_[Hyperparameters::pair_gain];
  const double turning = frequency_gain();
  for (std::size_t i = 0; i < result.value.size(); ++i) {
    const double pair = result.inputs[i] + pair_offset;
    result.value[i] +=
        1 + (result.slopes[i] * (1 + (turning * result.inputs[i]))) + (pair_gain * pair * pair);
  }
  return result;
}

Vector BranchNetwork::self_similarity(const Activations& p) const {
  const double pair_gain = hyper_[Hyperparameters::pair_gain];
  const double turning = frequency_gain();
  Vector result(p.inputs.rows());
  for (std::size_t i = 0; i < result.size(); ++i) {
    const double inputs = dot(p.inputs.row(i), p.inputs.row(i));
    const double pair = inputs + pair_offset;
    result[i] = dot(p.readout.row(i), p.readout.row(i)) + 1 +
                (dot(p.slopes.row(i), p.slopes.row(i)) * (1 + (turning * inputs))) +
                (pair_gain * pair * pair);
  }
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

  const Tensor turns = angles(step, p.inputs);
  const double typical_turn =
      std::sqrt(dot(turns.values(), turns.values()) / static_cast<double>(turns.size()));
  const double length = std::min(1.0, 0.3 / typical_turn);
  add_scaled(layer_.frequencies.values(), length, step.frequencies.values());
  add_scaled(layer_.phases, length, step.phases);
  add_scaled(layer_.outputs, length, step.outputs);
  at_anchor_ = false;
}

}  // namespace nninf
