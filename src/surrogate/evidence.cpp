module;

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

}  // namespace

Evidence::Evidence(const BranchNetwork& network, const Tensor& points, std::span<const double> known_noise)
    : network_(&network),
      activations_(network.forward(points)),
      gram_(network.similarity(activations_, activations_)),
      factor_(factor_with_noise(gram_.value, network.hyperparameters()[Hyperparameters::noise], known_noise)),
      free_amplitude_(dot(known_noise, known_noise) == 0) {}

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

}  // namespace nninf
