// The network's forward pass, and the similarities of its output gradients.
module;

#include <cmath>
#include <cstddef>
#include <span>
#include <vector>

module nninf.surrogate;

import nninf.tensor_autodiff;

namespace nninf {

double BranchNetwork::relevance_norm() const {
  double squares = 0;
  for (std::size_t i = Hyperparameters::first_relevance; i < hyper_.logs.size(); ++i)
    squares += std::pow(hyper_[i], 2);
  return std::sqrt(squares);
}

void BranchNetwork::scale_by_relevance(Tensor& rows) const {
  const double norm = relevance_norm();
  for (std::size_t j = 0; j < roles_.size(); ++j) {
    const double scale = hyper_[Hyperparameters::first_relevance + roles_[j].group] / norm;
    for (std::size_t i = 0; i < rows.rows(); ++i) rows(i, j) *= scale;
  }
}

Activations BranchNetwork::forward(const Tensor& points) const {
  Activations p;
  p.inputs = points;
  scale_by_relevance(p.inputs);
  p.readout = Tensor::zeros(points.rows(), bowl_start() + 1 + roles_.size());
  forward_bowl(p);
  forward_dense(p);
  forward_singles(p);
  return p;
}

// The prior deviation of t, relative to that of a. It puts the bowl's bottom about as far out as the data.
double BranchNetwork::bowl_tilt() const { return 1.2 / std::sqrt(group_count()); }

void BranchNetwork::forward_bowl(Activations& p) const {
  constexpr double typical_square = 0.3;
  const double gain = std::sqrt(hyper_[Hyperparameters::bowl_gain]);
  for (std::size_t i = 0; i < p.inputs.rows(); ++i) {
    const std::span<double> units = p.readout.row(i).subspan(bowl_start());
    units[0] = gain * (dot(p.inputs.row(i), p.inputs.row(i)) - typical_square);
    add_scaled(units.subspan(1), gain * bowl_tilt(), p.inputs.row(i));
  }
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
  const std::size_t waves = wave_count();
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

}  // namespace nninf
