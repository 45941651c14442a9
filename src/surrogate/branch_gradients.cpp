// The tangent kernel's derivatives, as matrix products with no tape.
module;

#include <cmath>
#include <cstddef>
#include <numeric>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "../tensor_autodiff/xtensor_view.hpp"

module nninf.surrogate;

import nninf.space;
import nninf.tensor_autodiff;

namespace nninf {

BranchNetwork::ByGeometry BranchNetwork::by_geometry(const Activations& q, const Similarity& between,
                                                     const Tensor& weights) const {
  ByGeometry by{.products = Tensor(weights.shape()), .squares = Vector(weights.rows())};
  assign(matrix_view(by.products),
         matrix_view(weights) * (2 * pair_gain_ * (matrix_view(between.products) + pair_offset) + tilt_gain_ -
                                 2.0 * matrix_view(between.dense_slope)));
  Vector bowls = q.squares;
  assign(row_view(bowls), bowl_gain_ * (row_view(bowls) - typical_square));
  for (std::size_t i = 0; i < weights.rows(); ++i)
    by.squares[i] = dot(weights.row(i), between.dense_slope.row(i)) + dot(weights.row(i), bowls);
  return by;
}

Tensor BranchNetwork::through_geometry(const Activations& p, const Activations& q, const ByGeometry& by) {
  Tensor gradient = multiply(by.products, q.inputs);
  assign(matrix_view(gradient),
         matrix_view(gradient) + 2.0 * column_view(by.squares) * matrix_view(p.inputs));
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

Tensor BranchNetwork::point_gradient(const Activations& p, const Activations& q, const Similarity& between,
                                     const Tensor& weights, std::span<const double> self_weights) const {
  ByGeometry by = by_geometry(q, between, weights);
  const auto square = row_view(p.squares);  // the sines and cosines add a constant to the self-similarity
  assign(
      row_view(by.squares),
      row_view(by.squares) + row_view(self_weights) * (2 * pair_gain_ * (square + pair_offset) + tilt_gain_ +
                                                       2 * bowl_gain_ * (square - typical_square)));
  Tensor gradient = through_geometry(p, q, by);
  const Tensor singles = through_singles(p, multiply(weights, q.singles));
  assign(matrix_view(gradient), (matrix_view(gradient) + matrix_view(singles)) * row_view(scales_));
  return inputs_.by_coordinates(axes_.rows() > 0 ? multiply(gradient, axes_) : gradient);
}

Hyperparameters BranchNetwork::hyper_gradient(const Activations& p, const Similarity& gram,
                                              const Tensor& weights) const {
  const auto weighted_sum = [&](const Tensor& term) { return dot(weights.values(), term.values()); };
  const Tensor by_singles = multiply(weights, p.singles);
  Vector bowls = p.squares;
  assign(row_view(bowls), row_view(bowls) - typical_square);
  Hyperparameters gradient{.dense_gain = weighted_sum(gram.dense),
                           .single_gain = dot(by_singles.values(), p.singles.values()),
                           .bowl_gain = (tilt_gain_ * weighted_sum(gram.products)) +
                                        (bowl_gain_ * dot(bowls, multiply(weights, bowls))),
                           .inverse_lengthscales = Vector(inputs_.groups())};
  Vector term(bowls.size());
  for (std::size_t i = 0; i < bowls.size(); ++i) {
    const auto product = row_view(gram.products.row(i));
    assign(row_view(term), xt::square(product + pair_offset));
    gradient.pair_gain += pair_gain_ * dot(weights.row(i), term);
    assign(row_view(term),
           row_view(gram.dense_slope.row(i)) * (p.squares[i] + row_view(p.squares) - 2.0 * product));
    gradient.dense_scale += 2 * dot(weights.row(i), term);
  }

  // Raising a log scale multiplies z on both sides of the Gram matrix, hence each 2.
  const ByGeometry by = by_geometry(p, gram, weights);
  Vector by_facets(inputs_.facets());
  for (std::size_t k = 0; k < label_gains_.size(); ++k) {
    const Tensor labels = label_products(k, p, p);
    const double as_singles = single_gain_ * weighted_sum(labels);
    double by_gain = as_singles + dot(by.products.values(), labels.values());
    for (std::size_t i = 0; i < labels.rows(); ++i) by_gain += 2 * by.squares[i] * labels(i, i);
    gradient.single_gain += as_singles;
    gradient.inverse_lengthscales[inputs_.described()[k].group] += 2 * by_gain;
    by_facets[inputs_.described()[k].first_facet] = 2 * by_gain;
  }
  const Tensor products = through_geometry(p, p, by);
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
