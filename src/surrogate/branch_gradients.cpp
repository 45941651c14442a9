// The network's fused derivatives: matrix products over its layer factors, with no tape.
module;

#include <cmath>
#include <cstddef>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

module nninf.surrogate;

import nninf.tensor_autodiff;

namespace nninf {

/// A scalar's gradients by the members of `Activations`.
struct BranchNetwork::Cotangents {
  Tensor inputs;  // except through the sine units
  Tensor readout;
  Tensor slopes;
};

BranchNetwork::Cotangents BranchNetwork::pull_back(const Activations& p, const Activations& q,
                                                   const Similarity& between, const Sensitivity& by) const {
  const double pair_gain = hyper_[Hyperparameters::pair_gain];
  const double turning = frequency_gain();
  const auto by_input_product = [&](double inputs, double slopes) {
    return (turning * slopes) + (2 * pair_gain * (inputs + pair_offset));
  };
  Tensor by_inputs = by.similarity;
  Tensor by_slopes = by.similarity;
  for (std::size_t i = 0; i < by_inputs.size(); ++i) {
    by_inputs[i] *= by_input_product(between.inputs[i], between.slopes[i]);
    by_slopes[i] *= 1 + (turning * between.inputs[i]);
  }
  Cotangents result{.inputs = multiply(by_inputs, q.inputs),
                    .readout = multiply(by.similarity, q.readout),
                    .slopes = multiply(by_slopes, q.slopes)};
  for (std::size_t i = 0; i < by.self.size(); ++i) {
    const double inputs = dot(p.inputs.row(i), p.inputs.row(i));
    const double slopes = dot(p.slopes.row(i), p.slopes.row(i));
    add_scaled(result.inputs.row(i), 2 * by.self[i] * by_input_product(inputs, slopes), p.inputs.row(i));
    add_scaled(result.readout.row(i), 2 * by.self[i], p.readout.row(i));
    add_scaled(result.slopes.row(i), 2 * by.self[i] * (1 + (turning * inputs)), p.slopes.row(i));
  }
  const double bowl = std::sqrt(hyper_[Hyperparameters::bowl_gain]);
  for (std::size_t i = 0; i < p.inputs.rows(); ++i) {
    const auto by_units = result.readout.row(i).subspan(bowl_start());
    add_scaled(result.inputs.row(i), 2 * bowl * by_units[0], p.inputs.row(i));
    add_scaled(result.inputs.row(i), bowl * bowl_tilt(), by_units.subspan(1));
  }
  return result;
}

// By z, through the dense units.
Tensor BranchNetwork::dense_gradient(const Activations& p, const Cotangents& by,
                                     const Vector& by_bend) const {
  const double gain = unit_gain();
  const double scale = hyper_[Hyperparameters::dense_scale];
  Tensor by_angle(p.slopes.shape());
  for (std::size_t i = 0; i < by_angle.rows(); ++i) {
    for (std::size_t k = 0; k < width_; ++k) {
      by_angle(i, k) = (by.readout(i, k) * gain * p.cosines(i, k)) -
                       (by.slopes(i, k) * layer_.outputs[k] * p.readout(i, k));
    }
  }
  Tensor gradient(p.inputs.shape());
  if (!at_anchor_ && !by_bend.empty()) {
    Tensor by_anchor(by_angle.shape());
    for (std::size_t i = 0; i < by_angle.rows(); ++i) {
      add_scaled(by_angle.row(i), by_bend[i], p.bend_by_angle.row(i));
      add_scaled(by_anchor.row(i), by_bend[i], p.bend_by_anchor.row(i));
    }
    multiply_into(gradient, by_anchor, anchor_.frequencies, Transpose::right, scale, 1);
  }
  multiply_into(gradient, by_angle, layer_.frequencies, Transpose::right, scale, 1);
  return gradient;
}

// By z, through the units that see one input.
Tensor BranchNetwork::singles_gradient(const Activations& p, const Tensor& by_readout) const {
  const double scale = hyper_[Hyperparameters::single_scale];
  const double gain = std::sqrt(hyper_[Hyperparameters::single_gain]);
  const std::size_t waves = wave_count();
  Tensor gradient(p.inputs.shape());
  for (std::size_t i = 0; i < gradient.rows(); ++i) {
    const auto units = p.readout.row(i).subspan(width_);
    const auto by_units = by_readout.row(i).subspan(width_);
    std::size_t wave = 0;
    std::size_t indicator = 2 * waves;
    for (std::size_t j = 0; j < roles_.size(); ++j) {
      if (roles_[j].indicator) {
        gradient(i, j) = gain * by_units[indicator++];
        continue;
      }
      double sum = 0;
      for (const double frequency : single_frequencies_) {
        sum += frequency * ((by_units[wave] * units[waves + wave]) - (by_units[waves + wave] * units[wave]));
        ++wave;
      }
      gradient(i, j) = scale * sum;
    }
  }
  return gradient;
}

Tensor BranchNetwork::input_gradient(const Activations& p, const Activations& q, const Similarity& between,
                                     const Sensitivity& by) const {
  Cotangents factors = pull_back(p, q, between, by);
  add_scaled(factors.inputs.values(), 1, dense_gradient(p, factors, by.bend).values());
  add_scaled(factors.inputs.values(), 1, singles_gradient(p, factors.readout).values());
  scale_by_relevance(factors.inputs);
  return std::move(factors.inputs);
}

Vector BranchNetwork::hyper_gradient(const Activations& p, const Similarity& gram, Tensor weights) const {
  using Index = Hyperparameters::Index;
  Vector gradient(hyper_.logs.size());
  double pairs = 0;
  double turns = 0;
  for (std::size_t i = 0; i < weights.size(); ++i) {
    const double pair = gram.inputs[i] + pair_offset;
    pairs += weights[i] * pair * pair;
    turns += weights[i] * gram.slopes[i] * gram.inputs[i];
  }
  gradient[Index::pair_gain] = hyper_[Index::pair_gain] * pairs;
  gradient[Index::dense_scale] = 2 * frequency_gain() * turns;

  // These cotangents cover one side of J Jᵀ. The other side doubles them, and a gain's root halves them.
  const Cotangents by = pull_back(p, p, gram, {.similarity = std::move(weights)});
  const Tensor dense = dense_gradient(p, by, {});
  const Tensor singles = singles_gradient(p, by.readout);
  gradient[Index::dense_gain] = dot(by.slopes.values(), p.slopes.values());
  gradient[Index::dense_scale] += 2 * dot(dense.values(), p.inputs.values());
  for (std::size_t i = 0; i < p.inputs.rows(); ++i) {
    gradient[Index::dense_gain] += dot(by.readout.row(i).first(width_), p.readout.row(i));
    gradient[Index::single_gain] +=
        dot(by.readout.row(i).first(bowl_start()).subspan(width_), p.readout.row(i).subspan(width_));
    gradient[Index::bowl_gain] +=
        dot(by.readout.row(i).subspan(bowl_start()), p.readout.row(i).subspan(bowl_start()));
    for (std::size_t j = 0; j < roles_.size(); ++j) {
      const double twice = 2 * p.inputs(i, j);
      if (!roles_[j].indicator) gradient[Index::single_scale] += twice * singles(i, j);
      gradient[Index::first_relevance + roles_[j].group] +=
          twice * (by.inputs(i, j) + dense(i, j) + singles(i, j));
    }
  }

  // Raising one relevance lowers all, through their norm.
  const auto by_relevance = std::span(gradient).subspan(Index::first_relevance);
  const double by_all = std::accumulate(by_relevance.begin(), by_relevance.end(), 0.0);
  const double norm = relevance_norm();
  for (std::size_t i = Index::first_relevance; i < gradient.size(); ++i)
    gradient[i] -= by_all * std::pow(hyper_[i] / norm, 2);
  return gradient;
}

}  // namespace nninf
