module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>
#include <utility>
#include <vector>

module nninf.hessian_lowrank;

import nninf.surrogate;
import nninf.tensor_autodiff;

namespace nninf {

using autodiff::Variable;

Tensor hessian_products(const Variable& loss, const std::vector<Variable>& weights, const Tensor& vectors) {
  const std::vector<Variable> slopes = gradients(loss, weights);
  Tensor products = Tensor::zeros(vectors.rows(), vectors.columns());
  std::vector<autodiff::Seed> seeds(slopes.size());
  for (std::size_t i = 0; i < vectors.rows(); ++i) {
    const std::vector<Variable> parts = split(vectors.row(i), weights);
    for (std::size_t k = 0; k < slopes.size(); ++k) seeds[k] = {slopes[k], parts[k]};
    add_scaled(products.row(i), 1, concatenate(gradients(seeds, weights)));
  }
  return products;
}

PseudoInverse::PseudoInverse(const Tensor& factor) {
  constexpr double negligible = 1e-7;  // of the largest singular value: its square is lost to rounding
  Svd parts = svd(factor);
  root_ = std::move(parts.vt);
  for (std::size_t k = 0; k < root_.rows(); ++k) {
    const double inverse = parts.values[k] > negligible * parts.values[0] ? 1 / parts.values[k] : 0;
    for (double& value : root_.row(k)) value *= inverse;
  }
}

Tensor PseudoInverse::apply(const Tensor& vectors) const {
  return multiply(multiply(vectors, root_, Transpose::right), root_);
}

LowRankHessian::LowRankHessian(std::size_t size, std::size_t rank, Random& random)
    : factor_(Tensor::zeros(std::min(rank, size), size)) {
  // Adam grows a small P quickly, but is slow to shrink a large one.
  for (double& value : factor_.values())
    value = 0.01 * random.normal() / std::sqrt(static_cast<double>(size));
}

void LowRankHessian::train(Tensor vectors, Tensor products, std::size_t steps) {
  // H is linear, so each pair may be scaled to |v| = 1. Small residuals then teach as much as large ones.
  for (std::size_t i = 0; i < vectors.rows(); ++i) {
    const double length = std::sqrt(dot(vectors.row(i), vectors.row(i))) + 1e-100;
    for (double& value : vectors.row(i)) value /= length;
    for (double& value : products.row(i)) value /= length;
  }
  // An element of P is about √(|H v| / |θ|). A step is a tenth of that at first, and shrinks to nothing.
  const double gain =
      std::sqrt(dot(products.values(), products.values()) / static_cast<double>(products.rows()));
  const double rate = 0.1 * std::sqrt(gain / static_cast<double>(factor_.columns()));

  Tensor errors;
  for (std::size_t step = 0; step < steps; ++step) {
    // With E = V P Pᵀ − V H, the gradient of |E|² / 2 by Pᵀ is (V P)ᵀ E + (E P)ᵀ V.
    const Tensor codes = multiply(vectors, factor_, Transpose::right);
    errors = products;
    multiply_into(errors, codes, factor_, Transpose::neither, 1, -1);
    Tensor gradient = multiply(codes, errors, Transpose::left);
    multiply_into(gradient, multiply(errors, factor_, Transpose::right), vectors, Transpose::left, 1, 1);
    adam_.step(factor_.values(), gradient.values(),
               rate * static_cast<double>(steps - step) / static_cast<double>(steps));
  }
}

Tensor LowRankHessian::apply(const Tensor& vectors) const {
  return multiply(multiply(vectors, factor_, Transpose::right), factor_);
}

}  // namespace nninf
