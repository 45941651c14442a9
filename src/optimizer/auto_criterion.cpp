module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <optional>
#include <string>
#include <vector>

module nninf.optimizer;

import nninf.acquisition;
import nninf.surrogate;
import nninf.tensor_autodiff;
import :criterion;
import :fit;

namespace nninf {
namespace {

double least_of(const Vector& values) { return *std::min_element(values.begin(), values.end()); }

// Of a noise-free objective, what the fit calls noise is detail that it has missed. That is a chance to
// improve, so it counts toward σ.
Fit::Criterion improvement_on(const Fit& fit) {
  const double best = std::min(least_of(fit.fitted()), least_of(fit.warp().targets()));
  return [best, detail = fit.noise()](double mean, double sigma) {
    const double total = std::hypot(sigma, detail);
    Merit merit = negative_log_expected_improvement(mean, total, best);
    merit.by_sigma *= sigma / total;
    return merit;
  };
}

// Under noise, results on the slopes say more about where the bottom is than results at the bottom do. So β
// rises with the noise, and one trial in four goes to the bottom, to give `best` a point to recommend.
double default_beta(Scope scope, double noise, std::size_t step) {
  constexpr double heavy_noise = 0.3;  // against the spread of the results
  const double share = std::min(noise / heavy_noise, 1.0);
  if (scope == Scope::listed) return 4;
  if (scope == Scope::whole) return std::lerp(4.0, 8.0, share);
  return std::lerp(1.5, step % 4 == 3 ? 0.0 : 16.0, share);
}

double beta_for(Scope scope, double noise, const Options& options, std::size_t step) {
  if (options.ablation == "no-sigma") return 0;
  if (options.schedule == Schedule::growing) return growing_beta(options.beta.value_or(0.01), step + 1);
  return options.beta.value_or(default_beta(scope, noise, step));
}

}  // namespace

Acquisition acquisition_on(const Fit& fit, Scope scope, bool noisy, const Options& options,
                           std::size_t step) {
  const bool bound_asked_for =
      options.beta || options.schedule == Schedule::growing || options.ablation == "no-sigma";
  const double beta = beta_for(scope, noisy ? fit.noise() : 0, options, step);
  Fit::Criterion criterion = [beta](double mean, double sigma) {
    return lower_confidence_bound(mean, sigma, beta);
  };
  if (scope == Scope::listed && !noisy && !bound_asked_for) criterion = improvement_on(fit);
  const Fit::Sigma sigma = options.ablation == "paper-sigma" ? Fit::Sigma::residual : Fit::Sigma::damped;
  return [&fit, criterion, sigma](const Tensor& points, Tensor* gradients) {
    return fit.score(points, criterion, sigma, gradients);
  };
}

}  // namespace nninf
