module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>
#include <utility>
#include <vector>

module nninf.surrogate;

import nninf.tensor_autodiff;

namespace nninf {
namespace {

Cholesky factor_with_noise(Tensor gram, double noise, std::span<const double> known_noise) {
  for (std::size_t i = 0; i < gram.rows(); ++i) gram(i, i) += noise + known_noise[i];
  return Cholesky::with_jitter(gram);
}

/// A Student-t prior on a log hyperparameter, with its limits and its longest step.
struct Prior {
  double centre;
  double variance;
  double freedom;
  double low;
  double high;
  double stride;

  [[nodiscard]] double slope(double x) const {
    return (x - centre) / (variance + ((x - centre) * (x - centre) / freedom));
  }
};

Prior prior_of(std::size_t index, bool noisy) {
  constexpr double normal = 1e9;
  switch (index) {
    case Hyperparameters::dense_scale:
      return {.centre = 0, .variance = 1, .freedom = normal, .low = -3, .high = 4, .stride = 0.4};
    case Hyperparameters::single_scale:
      return {.centre = 0, .variance = 1, .freedom = normal, .low = -3, .high = 4, .stride = 0.4};
    case Hyperparameters::dense_gain:
      return {.centre = -1.5, .variance = 3, .freedom = normal, .low = -20, .high = 6, .stride = 1};
    case Hyperparameters::pair_gain:
      return {.centre = -1.5, .variance = 3, .freedom = normal, .low = -20, .high = 6, .stride = 1};
    case Hyperparameters::single_gain:
      return {.centre = -1.5, .variance = 3, .freedom = normal, .low = -20, .high = 6, .stride = 1};
    case Hyperparameters::noise:
      return {.centre = noisy ? -3.0 : -6.0,
              .variance = noisy ? 2.0 : 8.0,
              .freedom = normal,
              .low = -20,
              .high = 4,
              .stride = 1};
    default:  // Relevances stay alike until the data insist; the heavy tail then lets one go far.
      return {.centre = 0, .variance = 0.08, .freedom = 8, .low = -4, .high = 3, .stride = 0.2};
  }
}

}  // namespace

Evidence::Evidence(const BranchNetwork& network, const Tensor& points, std::span<const double> known_noise)
    : network_(&network),
      activations_(network.forward(points)),
      gram_(network.similarity(activations_, activations_)),
      factor_(factor_with_noise(gram_.value, network.hyperparameters()[Hyperparameters::noise], known_noise)),
      free_amplitude_(dot(known_noise, known_noise) == 0 && 1 > 0) {}

double Evidence::amplitude(std::span<const double> targets, std::span<const double> dual) const {
  const double best = dot(targets, dual) / static_cast<double>(targets.size());
  return free_amplitude_ && best > 0 ? best : 1;
}

double Evidence::cost(std::span<const double> targets) const {
  const Vector solved = dual(targets);
  const double scale = amplitude(targets, solved);
  const auto count = static_cast<double>(targets.size());
  return ((dot(targets, solved) / scale) + (count * std::log(scale)) + factor_.log_determinant()) / 2;
}

// d cost = Σ W ∘ dK, with W = (K⁻¹ − α αᵀ / a) / 2 and α = K⁻¹ y.
Vector Evidence::gradient(std::span<const double> targets) const {
  const Vector solved = dual(targets);
  const double scale = amplitude(targets, solved);
  Tensor weights = factor_.inverse();
  double trace = 0;
  for (std::size_t i = 0; i < weights.rows(); ++i) {
    add_scaled(weights.row(i), -solved[i] / scale, solved);
    trace += weights(i, i);
  }
  Vector result = network_->hyper_gradient(activations_, gram_, std::move(weights));
  result[Hyperparameters::noise] = trace * network_->hyperparameters()[Hyperparameters::noise];
  for (double& slope : result) slope /= 2;
  return result;
}

Tuner::Tuner(std::size_t count, bool noisy) : noisy_(noisy), last_slopes_(count) {
  for (std::size_t i = 0; i < count; ++i) {
    current_.logs.push_back(prior_of(i, noisy).centre);
    strides_.push_back(prior_of(i, noisy).stride / 2);
  }
  current_.logs[Hyperparameters::noise] = -4;  // from near zero, the noise has no gradient to climb
}

void Tuner::step(std::span<const double> gradient) {
  for (std::size_t i = 0; i < gradient.size(); ++i) {
    const Prior prior = prior_of(i, noisy_);
    double& value = current_.logs[i];
    const double slope = gradient[i] + prior.slope(value);
    if (slope == 0 || !std::isfinite(slope)) continue;
    const double agreement = slope * last_slopes_[i];
    if (agreement != 0) {
      strides_[i] = std::clamp(strides_[i] * (agreement > 0 ? 1.4 : 0.5), prior.stride * 0.15, prior.stride);
    }
    value = std::clamp(value - std::copysign(strides_[i], slope), prior.low, prior.high);
    last_slopes_[i] = agreement < 0 ? 0 : slope;
  }
}

}  // namespace nninf
