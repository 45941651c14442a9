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

/// β as the noise vanishes, and under heavy noise. There, results on the slopes say more about where the
/// bottom is than results at the bottom do.
struct BetaRange {
  double exact;
  double noisy;
};

constexpr BetaRange local_beta{1.5, 16};
constexpr BetaRange cycle_end_beta{1.5,
                                   0};  // one ask goes to the bottom, to give `best` a point to recommend
constexpr BetaRange global_beta{4, 8};
constexpr BetaRange listed_beta{4, 4};
constexpr double heavy_noise = 0.3;  // against the spread of the results

Criterion bound(double beta) {
  return [beta](Prediction at) { return lower_confidence_bound(at, beta); };
}

/// Detail that the fit has missed is a chance to improve, so it counts toward σ.
Criterion improvement(double incumbent, double detail) {
  return [=](Prediction at) {
    const double total = std::hypot(at.sigma, detail);
    Merit merit = negative_log_expected_improvement({at.mean, total}, incumbent);
    merit.by_sigma *= at.sigma / total;
    return merit;
  };
}

/// Far in its tail, expected improvement seeks only the largest σ. So points that are hardly likely to
/// improve come after all others, in the order of a confidence bound: the user may have to run one of them
/// all the same.
Criterion improvement_if_plausible(double incumbent, double detail) {
  constexpr double plausible_deviations = 3;
  constexpr double after_all_others = 50;  // above −log of any plausible improvement
  return [=, plausible = improvement(incumbent, detail)](Prediction at) {
    if (at.mean - incumbent < plausible_deviations * std::hypot(at.sigma, detail)) return plausible(at);
    Merit merit = lower_confidence_bound(at, 1);
    merit.value += after_all_others;
    return merit;
  };
}

}  // namespace

CriterionRule default_rule() {
  return [](const Situation& now) {
    if (now.scope == SearchScope::listed && !now.noisy)
      return improvement_if_plausible(now.incumbent, now.noise);
    if (now.scope == SearchScope::global && !now.noisy) return improvement(now.incumbent, 0);
    BetaRange range = now.scope == SearchScope::listed ? listed_beta : global_beta;
    if (now.scope == SearchScope::local) range = now.ends_cycle ? cycle_end_beta : local_beta;
    return bound(std::lerp(range.exact, range.noisy, now.noisy ? std::min(now.noise / heavy_noise, 1.0) : 0));
  };
}

CriterionRule bound_rule(const Options& options, double constant_beta, double growing_scale) {
  const bool grows = options.schedule == Schedule::growing;
  return [grows, beta = options.beta.value_or(grows ? growing_scale : constant_beta)](const Situation& now) {
    return bound(grows ? growing_beta(beta, now.step) : beta);
  };
}

CriterionRule expected_improvement_rule() {
  return [](const Situation& now) { return improvement(now.incumbent, 0); };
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
