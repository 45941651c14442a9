module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <string>
#include <utility>
#include <vector>

module nninf.hessian_lowrank;

import nninf.tensor_autodiff;

namespace nninf {
namespace {

/// A choice that is a surprise or a certainty may teach less than nothing, or nothing. It keeps this share of
/// the precision that the others give its gap.
constexpr double least_precision = 1e-3;

/// The mean and variance of N(mean, variance) times the chance of the choice.
std::pair<double, double> tilted_moments(double mean, double variance, double lapse) {
  const double sigma = std::sqrt(variance);
  const double z = mean / sigma;
  const double density = std::exp(-z * z / 2) / std::sqrt(2 * std::numbers::pi);
  const double chance = (lapse / 2) + ((1 - lapse) * std::erfc(-z / std::numbers::sqrt2) / 2);
  const double ratio = (1 - lapse) * density / chance;
  return {mean + (sigma * ratio), variance * (1 - (ratio * (ratio + z)))};
}

}  // namespace

double ChoiceSites::refine(const Tensor& gram, const Vector& means, double noise, double lapse) {
  constexpr double step = 0.6;  // all move at once, which overshoots when they say the same
  const std::size_t count = means.size();
  if (precisions.empty()) {
    targets = means;
    for (std::size_t i = 0; i < count; ++i) precisions.push_back(least_precision / (gram(i, i) + noise));
  }
  const Tensor inverse = curvature(gram, noise).inverse();
  Vector surprises = targets;
  add_scaled(surprises, -1, means);
  const Vector dual = multiply(inverse, surprises);
  double largest_move = 0;
  for (std::size_t i = 0; i < count; ++i) {
    // What the other choices say of this noisy gap: its leave-one-out prediction.
    const double mean = targets[i] - (dual[i] / inverse(i, i));
    const double variance = std::max((1 / inverse(i, i)) - (1 / precisions[i]), noise);
    const auto [new_mean, new_variance] = tilted_moments(mean, variance, lapse);
    const double precision = std::max((1 / new_variance) - (1 / variance), least_precision / variance);
    const double weighted_target = (new_mean * (precision + (1 / variance))) - (mean / variance);
    const double old_mean = targets[i] - (dual[i] / precisions[i]);
    largest_move = std::max(largest_move, std::abs(new_mean - old_mean) / std::sqrt(variance));
    const double mixed = precisions[i] + (step * (precision - precisions[i]));
    targets[i] = (((1 - step) * precisions[i] * targets[i]) + (step * weighted_target)) / mixed;
    precisions[i] = mixed;
  }
  return largest_move;
}

GaussNewtonCurvature ChoiceSites::curvature(const Tensor& gram, double noise) const {
  Vector variances;
  for (const double precision : precisions) variances.push_back(noise + (1 / precision));
  return {gram, std::move(variances)};
}

}  // namespace nninf
