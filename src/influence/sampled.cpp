module;

#include <cstddef>
#include <span>
#include <utility>
#include <vector>

module nninf.influence;

import nninf.hessian_lowrank;
import nninf.surrogate;
import nninf.tensor_autodiff;

namespace nninf {
namespace {

using autodiff::Variable;

/// ∂L/∂g for observation i.
double loss_slope(const Tangents& tangents, std::span<const double> targets, std::size_t i) {
  return 2 * (tangents.outputs().value()[i] - targets[i]);
}

}  // namespace

Tensor loss_gradients(const Sequential& network, const Tensor& inputs, std::span<const double> targets) {
  const Tangents tangents(network, inputs);
  Tensor rows = tangents.rows();
  for (std::size_t i = 0; i < rows.rows(); ++i) {
    const double slope = loss_slope(tangents, targets, i);
    for (double& value : rows.row(i)) value *= slope;
  }
  return rows;
}

Estimate sampled_estimate(const Sequential& network, const Tensor& directions, const Tensor& points) {
  constexpr double least_variance = 1e-24;  // the square root has no slope at zero
  const Variable x(points);
  const Tangents tangents(network, x);
  const Variable influences = tangents.along(directions);
  const Variable sum = sum_to(influences * influences, points.rows(), 1);
  const Variable sigma = power(affine(sum, 1 / static_cast<double>(directions.rows()), least_variance), 0.5);
  const Variable& mean = tangents.outputs();
  return {.mean = concatenate({mean}),
          .sigma = concatenate({sigma}),
          .gradient = [x, mean, sigma](const Vector& by_mean, const Vector& by_sigma) {
            return autodiff::gradients(
                       {{mean, split(by_mean, {mean})[0]}, {sigma, split(by_sigma, {sigma})[0]}}, {x})[0]
                .value();
          }};
}

Vector influences_on(std::span<const double> point, const Sequential& network, const PseudoInverse& inverse,
                     const Tensor& inputs, std::span<const double> targets) {
  const Tangents observed(network, inputs);
  Vector result =
      concatenate({observed.along(inverse.apply(Tangents(network, Tensor::from_row(point)).rows()))});
  for (std::size_t i = 0; i < result.size(); ++i) result[i] *= -loss_slope(observed, targets, i);
  return result;
}

Vector self_influences(const Sequential& network, const PseudoInverse& inverse, const Tensor& inputs,
                       std::span<const double> targets) {
  const Tangents observed(network, inputs);
  const Tensor whitened = observed.along(inverse.root()).value();
  Vector result(targets.size());
  for (std::size_t i = 0; i < result.size(); ++i) {
    result[i] = -loss_slope(observed, targets, i) * dot(whitened.row(i), whitened.row(i));
  }
  return result;
}

}  // namespace nninf
