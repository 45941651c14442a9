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

double beta_for(Scope scope, bool noisy, const Options& options, std::size_t step) {
  if (options.ablation == "no-sigma") return 0;
  if (options.schedule == Schedule::growing) return growing_beta(options.beta.value_or(0.01), step + 1);
  // Under noise, results on the slopes say more about where the bottom is than results at the bottom do.
  return options.beta.value_or(scope == Scope::region && !noisy ? 1.5 : 4);
}

}  // namespace

Acquisition acquisition_on(const Fit& fit, Scope scope, bool noisy, const Options& options,
                           std::size_t step) {
  const bool bound_asked_for =
      options.beta || options.schedule == Schedule::growing || options.ablation == "no-sigma";
  Fit::Criterion criterion = [beta = beta_for(scope, noisy, options, step)](double mean, double sigma) {
    return lower_confidence_bound(mean, sigma, beta);
  };
  if (scope == Scope::listed && !noisy && !bound_asked_for) criterion = improvement_on(fit);
  const Fit::Sigma sigma = options.ablation == "paper-sigma" ? Fit::Sigma::residual : Fit::Sigma::damped;
  return [&fit, criterion, sigma](const Tensor& points, Tensor* gradients) {
    return fit.score(points, criterion, sigma, gradients);
  };
}

}  // namespace nninf
