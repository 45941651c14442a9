module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <memory>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

module nninf.influence;

import nninf.hessian_lowrank;
import nninf.surrogate;
import nninf.tensor_autodiff;
import :tuning;

namespace nninf {

Tensor with_offsets(Tensor gram, const Observations& data, const Hyperparameters& hyper) {
  for (std::size_t k = 0; k < data.offset_covariances.size(); ++k) {
    for (std::size_t i = 0; i < data.values.size(); ++i) {
      add_scaled(gram.row(i).first(data.values.size()), std::exp(hyper.offset_gains[k]),
                 data.offset_covariances[k].row(i));
    }
  }
  return gram;
}

Frame Tuning::frame(const Observations& data) const {
  Frame frame = data.frame;
  if (axes.rows() == 0) return frame;
  Tensor offsets = data.table->points;
  for (std::size_t i = 0; i < offsets.rows(); ++i) add_scaled(offsets.row(i), -1, frame.centre);
  const Tensor turned = multiply(offsets, axes, Transpose::right);
  const double factor =
      std::sqrt(dot(offsets.values(), offsets.values()) / dot(turned.values(), turned.values()));
  frame.axes = axes;
  for (double& entry : frame.axes.values()) entry *= std::isfinite(factor) ? factor : 1;
  return frame;
}

Assessment Tuning::assess(const Observations& data) {
  // In targets. Such a result counts for nothing, and its square is still finite.
  constexpr double largest_error = 1e6;
  const Hyperparameters& hyper = rprop.current();
  Warp warp(data.values, warp_level);
  Vector noise(data.values.size(), std::exp(hyper.noise));
  bool free_amplitude = true;  // unless standard errors fix the scale
  for (std::size_t i = 0; i < noise.size(); ++i) {
    noise[i] *= data.noise_shares[i];
    if (data.errors[i] == 0) continue;
    noise[i] += std::pow(std::min(data.errors[i] * warp.slope(data.values[i]), largest_error), 2);
    free_amplitude = false;
  }
  Kernel kernel(data.inputs, frame(data), hyper, data.table);
  GaussNewtonCurvature curvature(with_offsets(kernel.gram(), data, hyper), std::move(noise));

  const Vector& means = kernel.means();
  const double level = -std::accumulate(means.begin(), means.end(), 0.0) / static_cast<double>(means.size());
  const auto likelihood_of = [&](const Warp& tried) {
    Vector targets = tried.targets();
    for (std::size_t i = 0; i < targets.size(); ++i) targets[i] -= level + means[i];
    return MarginalLikelihood(curvature, targets, free_amplitude);
  };
  MarginalLikelihood likelihood = likelihood_of(warp);
  double least = likelihood.cost - warp.log_jacobian() + (data.warp_cost * std::abs(warp_level));
  const int start = warp_level;
  for (const int direction : {-1, 1}) {
    for (int next = start + direction; std::abs(next) <= data.harshest_warp; next += direction) {
      Warp tried(data.values, next);
      MarginalLikelihood under_tried = likelihood_of(tried);
      const double cost = under_tried.cost - tried.log_jacobian() + (data.warp_cost * std::abs(next));
      if (!(cost < least)) break;
      warp = std::move(tried);
      likelihood = std::move(under_tried);
      least = cost;
      warp_level = next;
    }
  }
  const double cost = least + prior_cost(hyper, data.priors);
  return {std::move(warp), std::move(kernel), std::move(curvature), std::move(likelihood), level, cost};
}

void Tuning::step(const Assessment& now, const Observations& data) {
  if (now.warp.flat()) return;
  const Tensor by_gram = now.likelihood.gradient(now.curvature);
  Hyperparameters gradient = now.kernel.hyper_gradient(by_gram);
  const double noise = std::exp(rprop.current().noise);
  for (std::size_t i = 0; i < by_gram.rows(); ++i)
    gradient.noise += noise * data.noise_shares[i] * by_gram(i, i);
  for (std::size_t k = 0; k < data.offset_covariances.size(); ++k) {
    gradient.offset_gains.push_back(std::exp(rprop.current().offset_gains[k]) *
                                    dot(by_gram.values(), data.offset_covariances[k].values()));
  }
  rprop.step(std::move(gradient), data.priors);
}

void Tuning::tune(const Observations& data, std::size_t steps) {
  for (std::size_t k = 0; k < steps; ++k) step(assess(data), data);
}

Tensor principal_axes(const Posterior& posterior, const Tensor& points) {
  // An axis should go as the curvature's root, and an eigenvalue goes as its first or second power.
  constexpr double length_power = 0.3;
  constexpr double flattest = 1e-4;  // of the largest eigenvalue, so that no direction is lost
  Posterior::Pullback pullback;
  static_cast<void>(posterior.predict_batch(points, &pullback));
  Tensor slopes = pullback(std::vector(points.rows(), Prediction{.mean = 1}));
  for (std::size_t i = 0; i < slopes.rows(); ++i) {
    const double norm = std::sqrt(dot(slopes.row(i), slopes.row(i)));
    for (double& slope : slopes.row(i)) slope = norm > 0 ? slope / norm : 0;
  }
  Svd parts = svd(multiply(slopes, slopes, Transpose::left));
  for (std::size_t k = 0; k < parts.values.size(); ++k) {
    const double length = std::pow(std::max(flattest, parts.values[k] / parts.values[0]), length_power);
    for (double& entry : parts.vt.row(k)) entry *= length;
  }
  return std::move(parts.vt);
}

}  // namespace nninf
