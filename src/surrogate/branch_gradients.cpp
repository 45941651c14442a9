// The tangent kernel's derivatives, as matrix products with no tape.
module;

#include <cmath>
#include <cstddef>
#include <numeric>
#include <optional>
#include <span>
#include <utility>
#include <vector>

module nninf.surrogate;

import nninf.space;
import nninf.tensor_autodiff;

namespace nninf {

// The kernel is a function of z_p · z_q, |z_p|² and |z_q|².
Tensor BranchNetwork::through_products(const Activations& p, const Activations& q, const Similarity& between,
                                       const Tensor& weights) const {
  Tensor by_products = weights;
  for (std::size_t k = 0; k < weights.size(); ++k) {
    by_products[k] *=
        (2 * pair_gain_ * (between.products[k] + pair_offset)) + tilt_gain_ - (2 * between.dense_slope[k]);
  }
  Tensor gradient = multiply(by_products, q.inputs);
  Vector bowls = q.squares;
  for (double& bowl : bowls) bowl = bowl_gain_ * (bowl - typical_square);
  for (std::size_t i = 0; i < gradient.rows(); ++i) {
    const double by_square = dot(weights.row(i), between.dense_slope.row(i)) + dot(weights.row(i), bowls);
    add_scaled(gradient.row(i), 2 * by_square, p.inputs.row(i));
  }
  return gradient;
}

Tensor BranchNetwork::through_singles(const Activations& p, const Tensor& by_singles) const {
  const std::vector<ModelInputs::Input>& inputs = inputs_.all();
  const std::size_t waves = frequencies_.size() * numbers_;
  const double gain = std::sqrt(single_gain_);
  Tensor gradient(p.inputs.shape());
  for (std::size_t i = 0; i < gradient.rows(); ++i) {
    const auto units = p.singles.row(i);
    const auto by_units = by_singles.row(i);
    std::size_t sine = 0;
    std::size_t linear = 2 * waves;
    for (std::size_t j = 0; j < inputs.size(); ++j) {
      if (inputs[j].of_choice) {
        gradient(i, j) = gain * by_units[linear++];
        continue;
      }
      double sum = 0;
      for (const double frequency : frequencies_) {
        sum += frequency * ((by_units[sine] * units[waves + sine]) - (by_units[waves + sine] * units[sine]));
        ++sine;
      }
      gradient(i, j) = sum;
    }
  }
  return gradient;
}

Hyperparameters BranchNetwork::through_labels(const Activations& p, const Similarity& gram,
                                              const Tensor& weights) const {
  Hyperparameters gradient{.facets = Vector(inputs_.facets())};
  for (std::size_t k = 0; k < label_gains_.size(); ++k) {
    double by_gain = 0;
    for (std::size_t i = 0; i < weights.rows(); ++i) {
      const double own = label_product(k, p.labels(i, k), p.labels(i, k));
      for (std::size_t j = 0; j < weights.rows(); ++j) {
        const double product = label_product(k, p.labels(i, k), p.labels(j, k));
        const double by_product = single_gain_ + (2 * pair_gain_ * (gram.products(i, j) + pair_offset)) +
                                  tilt_gain_ - (2 * gram.dense_slope(i, j));
        const double by_square = gram.dense_slope(i, j) + (bowl_gain_ * (p.squares[j] - typical_square));
        by_gain += weights(i, j) * ((product * by_product) + (2 * own * by_square));
        gradient.single_gain += weights(i, j) * single_gain_ * label_gains_[k] * product;
      }
    }
    gradient.facets[inputs_.described()[k].first_facet] = 2 * label_gains_[k] * by_gain;
  }
  return gradient;
}

Tensor BranchNetwork::point_gradient(const Activations& p, const Activations& q, const Similarity& between,
                                     const Tensor& weights, std::span<const double> self_weights) const {
  Tensor gradient = through_products(p, q, between, weights);
  add_scaled(gradient.values(), 1, through_singles(p, multiply(weights, q.singles)).values());
  for (std::size_t i = 0; i < gradient.rows(); ++i) {
    const double square = p.squares[i];  // the sines and cosines add a constant to the self-similarity
    const double by_square =
        (2 * pair_gain_ * (square + pair_offset)) + (2 * bowl_gain_ * (square - typical_square)) + tilt_gain_;
    add_scaled(gradient.row(i), 2 * self_weights[i] * by_square, p.inputs.row(i));
    for (std::size_t j = 0; j < scales_.size(); ++j) gradient(i, j) *= scales_[j];
  }
  return inputs_.by_coordinates(axes_.rows() > 0 ? multiply(gradient, axes_) : gradient);
}

Hyperparameters BranchNetwork::hyper_gradient(const Activations& p, const Similarity& gram,
                                              const Tensor& weights) const {
  const Tensor by_singles = multiply(weights, p.singles);
  Hyperparameters gradient{.dense_gain = dot(weights.values(), gram.dense.values()),
                           .single_gain = dot(by_singles.values(), p.singles.values()),
                           .bowl_gain = tilt_gain_ * dot(weights.values(), gram.products.values()),
                           .inverse_lengthscales = Vector(inputs_.groups())};
  Vector bowls = p.squares;
  for (double& bowl : bowls) bowl -= typical_square;
  gradient.bowl_gain += bowl_gain_ * dot(bowls, multiply(weights, bowls));
  Vector pairs(bowls.size());
  Vector stretches(bowls.size());
  for (std::size_t i = 0; i < bowls.size(); ++i) {
    for (std::size_t j = 0; j < bowls.size(); ++j) {
      pairs[j] = (gram.products(i, j) + pair_offset) * (gram.products(i, j) + pair_offset);
      stretches[j] = gram.dense_slope(i, j) * (p.squares[i] + p.squares[j] - (2 * gram.products(i, j)));
    }
    gradient.pair_gain += pair_gain_ * dot(weights.row(i), pairs);
    gradient.dense_scale += 2 * dot(weights.row(i), stretches);
  }

  Hyperparameters of_labels = through_labels(p, gram, weights);
  gradient.single_gain += of_labels.single_gain;
  Vector& by_facets = of_labels.facets;
  for (const ModelInputs::Described& choice : inputs_.described())
    gradient.inverse_lengthscales[choice.group] += by_facets[choice.first_facet];

  // Raising an input's log scale multiplies z on both sides of the Gram matrix, hence the 2.
  const Tensor products = through_products(p, p, gram, weights);
  const Tensor singles = through_singles(p, by_singles);
  const std::vector<ModelInputs::Input>& inputs = inputs_.all();
  for (std::size_t i = 0; i < bowls.size(); ++i) {
    for (std::size_t j = 0; j < inputs.size(); ++j) {
      const double twice = 2 * p.inputs(i, j);
      if (!inputs[j].of_choice) gradient.single_scale += twice * singles(i, j);
      gradient.inverse_lengthscales[inputs[j].group] += twice * (products(i, j) + singles(i, j));
      if (const auto facet = inputs[j].facet) by_facets[*facet] += twice * (products(i, j) + singles(i, j));
    }
  }
  gradient.facets = facets_.gradient(inputs_, std::move(by_facets));

  // Raising one inverse lengthscale lowers all, through their norm.
  const double by_all =
      std::accumulate(gradient.inverse_lengthscales.begin(), gradient.inverse_lengthscales.end(), 0.0);
  for (std::size_t j = 0; j < inputs.size(); ++j) {
    if (j > 0 && inputs[j].coordinate == inputs[j - 1].coordinate) continue;
    gradient.inverse_lengthscales[inputs[j].group] -=
        by_all * inverse_lengthscales_[j] * inverse_lengthscales_[j];
  }
  return gradient;
}

}  // namespace nninf
