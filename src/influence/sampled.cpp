module;

#include <cstddef>
#include <functional>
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

std::vector<Prediction> sampled_predictions(const Sequential& network, const Tensor& directions,
                                            const Tensor& points, Posterior::Pullback* pullback) {
  constexpr double least_variance = 1e-24;  // the square root has no slope at zero
  const Variable x(points);
  const Tangents tangents(network, x);
  const Variable influences = tangents.along(directions);
  const Variable sum = sum_to(influences * influences, points.rows(), 1);
  const Variable sigma = power(affine(sum, 1 / static_cast<double>(directions.rows()), least_variance), 0.5);
  const Variable& mean = tangents.outputs();
  if (pullback != nullptr) {
    *pullback = [x, mean, sigma](const std::vector<Prediction>& weights) {
      Tensor by_mean = Tensor::zeros(weights.size(), 1);
      Tensor by_sigma = by_mean;
      for (std::size_t i = 0; i < weights.size(); ++i) {
        by_mean[i] = weights[i].mean;
        by_sigma[i] = weights[i].sigma;
      }
      return autodiff::gradients({{mean, Variable(by_mean)}, {sigma, Variable(by_sigma)}}, {x})[0].value();
    };
  }
  std::vector<Prediction> predictions(points.rows());
  for (std::size_t i = 0; i < points.rows(); ++i) predictions[i] = {mean.value()[i], sigma.value()[i]};
  return predictions;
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
