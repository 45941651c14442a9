module;

#include <algorithm>
#include <cmath>
#include <functional>
#include <optional>

module nninf.strategy;

import nninf.acquisition;
import nninf.influence;
import nninf.study;

namespace nninf {
namespace {

Criterion bound(double beta) {
  return [beta](Prediction at) { return lower_confidence_bound(at, beta); };
}

/// Under a normal tail, the logarithm falls so fast that no weight could turn a confident model away from its
/// favourite. So the model is given a chance of being wrong.
Criterion heavy_tailed_improvement(double incumbent) {
  static constexpr double chance_of_surprise = 1e-3;
  return [incumbent](Prediction at) {
    const Merit gain = expected_improvement(at, incumbent, chance_of_surprise);
    return Merit{-std::log(gain.value), -gain.by_mean / gain.value, -gain.by_sigma / gain.value};
  };
}

}  // namespace

CriterionRule default_rule() {
  // Under noise, results on the slopes say more about where the bottom is than results at the bottom do.
  static constexpr double exact_beta = 3;
  static constexpr double noisy_beta = 16;
  static constexpr double heavy_noise = 0.3;  // against the spread of the results
  static constexpr double first_try_beta = 0.5;
  return [](const Situation& now) {
    if (now.first_try) return bound(first_try_beta);
    if (!now.local) return with_detail(heavy_tailed_improvement(now.incumbent), now.noisy ? 0 : now.noise);
    return bound(std::lerp(exact_beta, noisy_beta, now.noisy ? std::min(now.noise / heavy_noise, 1.0) : 0));
  };
}

CriterionRule bound_rule(const Options& options, double constant_beta, double growing_scale) {
  const bool grows = options.schedule == Schedule::growing;
  return [grows, beta = options.beta.value_or(grows ? growing_scale : constant_beta)](const Situation& now) {
    return bound(grows ? growing_beta(beta, now.step) : beta);
  };
}

CriterionRule expected_improvement_rule() {
  return [](const Situation& now) -> Criterion {
    return [best = now.incumbent](Prediction at) { return negative_log_expected_improvement(at, best); };
  };
}

CriterionRule probability_of_improvement_rule() {
  // Without a margin, the likeliest improvement is an infinitely short step.
  static constexpr double margin = 0.01;
  return [](const Situation& now) -> Criterion {
    return [goal = now.incumbent - margin](Prediction at) {
      return negative_log_probability_of_improvement(at, goal);
    };
  };
}

}  // namespace nninf
