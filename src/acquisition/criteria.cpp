module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <numbers>
#include <utility>

module nninf.acquisition;

import nninf.influence;

namespace nninf {
namespace {

constexpr double least_sigma = 1e-100;

double log_density(double z) { return (-z * z / 2) - (std::log(2 * std::numbers::pi) / 2); }

/// The normal tail at z, in terms that neither underflow nor cancel.
struct Tail {
  double log_probability;  // log Φ(z)
  double hazard;           // φ(z) / Φ(z)
  double excess;           // z + φ(z) / Φ(z)
};

Tail tail_at(double z) {
  if (z > -5) {
    const double log_probability = std::log(std::erfc(-z / std::numbers::sqrt2) / 2);
    const double hazard = std::exp(log_density(z) - log_probability);
    return {.log_probability = log_probability, .hazard = hazard, .excess = z + hazard};
  }
  // Laplace's continued fraction: φ/Φ = t + 1/(t + 2/(t + 3/(t + …))), with t = −z.
  double excess = 0;
  for (int k = 24; k > 0; --k) excess = k / (excess - z);
  return {.log_probability = log_density(z) - std::log(excess - z), .hazard = excess - z, .excess = excess};
}

}  // namespace

Merit lower_confidence_bound(Prediction prediction, double beta) {
  return {.value = prediction.mean - (std::sqrt(beta) * prediction.sigma),
          .by_mean = 1,
          .by_sigma = -std::sqrt(beta)};
}

Merit expected_improvement(Prediction prediction, double best, double trace) {
  constexpr double normal_reach = 9;  // in σ; beyond it the normal tail is far below the trace
  const double z = (best - prediction.mean) / prediction.sigma;
  const bool near = std::abs(z) < normal_reach;
  const double far_probability = z > 0 ? 1 : 0;
  const double probability = near ? std::erfc(-z / std::numbers::sqrt2) / 2 : far_probability;
  const double density = near ? std::exp(-z * z / 2) / std::sqrt(2 * std::numbers::pi) : 0;
  const double root = std::sqrt(2 + (z * z));
  const double heavy = z > 0 ? (root + z) / 2 : 1 / (root - z);
  return {.value = prediction.sigma * ((z * probability) + density + (trace * heavy)),
          .by_mean = -probability - (trace * heavy / root),
          .by_sigma = density + (trace / root)};
}

// EI = σ (z Φ + φ) = σ Φ · excess, with z = (best − μ) / σ; ∂EI/∂μ = −Φ and ∂EI/∂σ = φ.
Merit negative_log_expected_improvement(Prediction prediction, double best) {
  const double sigma = std::max(prediction.sigma, least_sigma);
  const Tail tail = tail_at((best - prediction.mean) / sigma);
  const double gain = sigma * tail.excess;
  return {
      .value = -tail.log_probability - std::log(gain), .by_mean = 1 / gain, .by_sigma = -tail.hazard / gain};
}

Merit negative_log_probability_of_improvement(Prediction prediction, double best) {
  const double sigma = std::max(prediction.sigma, least_sigma);
  const double z = (best - prediction.mean) / sigma;
  const Tail tail = tail_at(z);
  return {
      .value = -tail.log_probability, .by_mean = tail.hazard / sigma, .by_sigma = tail.hazard * z / sigma};
}

// With A the tail that holds the interval and B the tail beyond it, P = A (1 − B / A).
Merit negative_log_probability_between(Prediction prediction, double low, double high) {
  const double turn = std::isinf(high) || prediction.mean < (low + high) / 2 ? -1 : 1;
  const Prediction turned{turn * prediction.mean, prediction.sigma};
  Merit merit = negative_log_probability_of_improvement(turned, std::max(turn * low, turn * high));
  if (std::isfinite(low) && std::isfinite(high)) {
    const Merit beyond = negative_log_probability_of_improvement(turned, std::min(turn * low, turn * high));
    const double share = std::max(-std::expm1(merit.value - beyond.value), 1e-16);
    const double odds = (1 - share) / share;
    merit = {.value = merit.value - std::log(share),
             .by_mean = merit.by_mean + (odds * (merit.by_mean - beyond.by_mean)),
             .by_sigma = merit.by_sigma + (odds * (merit.by_sigma - beyond.by_sigma))};
  }
  merit.by_mean *= turn;
  return merit;
}

Merit negative_log_information_of_choice(Prediction lead) {
  const auto [mean, sigma] = lead;
  const double total = (sigma * sigma) + 1;
  return {.value = (mean * mean / total) - std::log(sigma * sigma / total),
          .by_mean = 2 * mean / total,
          .by_sigma = (2 * sigma * (total - (mean * mean)) / (total * total)) - (2 / sigma)};
}

Criterion with_detail(Criterion criterion, double detail) {
  return [criterion = std::move(criterion), detail](Prediction at) {
    const double total = std::hypot(at.sigma, detail);
    Merit merit = criterion({at.mean, total});
    merit.by_sigma *= at.sigma / total;
    return merit;
  };
}

double growing_beta(double scale, std::size_t step) {
  const auto t = static_cast<double>(step);
  return scale * std::sqrt(t) * std::pow(std::log(10 * t), 2);
}

}  // namespace nninf
