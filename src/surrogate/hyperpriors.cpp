// What is expected of the branch network's hyperparameters. Targets have variance 1.
module;

#include <limits>
#include <vector>

module nninf.surrogate;

namespace nninf {
namespace {

constexpr Hyperprior absent_branch{.centre = -std::numeric_limits<double>::infinity(), .variance = 0};
/// Given features come scaled to about the size that they should have. Inside a small region they vary far
/// less than over the space, so their gain may rise far.
constexpr Hyperprior given_features{.variance = 6, .high = 14};

Hyperprior scale_prior(double centre, double variance) {
  return {.centre = centre, .variance = variance, .freedom = 30, .low = -3, .high = 4, .stride = 0.4};
}

}  // namespace

Hyperpriors smooth_hyperpriors(bool noisy) {
  const Hyperprior minor_branch{.centre = -1.5, .variance = 3};
  return {.dense_scale = scale_prior(0, 1),
          .single_scale = scale_prior(0, 1),
          .dense_gain = {.centre = -0.75, .variance = 3},
          .pair_gain = minor_branch,
          .single_gain = minor_branch,
          .bowl_gain = {.centre = 0, .variance = 3, .high = 8},
          .noise = noisy ? Hyperprior{.centre = -3, .variance = 2} : Hyperprior{.centre = -6, .variance = 8},
          // Lengthscales stay alike until the data insist, and the heavy tail then lets one go far. Under
          // noise, chance alone would make some input seem to matter.
          .inverse_lengthscales =
              {{.variance = noisy ? 0.03 : 0.25, .freedom = 8, .low = -4, .high = 4, .stride = 0.2}},
          .feature_gains = {given_features}};
}

// Real tables of options have strong, smooth main effects under a rough remainder. A search among them has
// few results, so the priors are firm.
Hyperpriors rough_hyperpriors(bool noisy) {
  return {.dense_scale = scale_prior(0, 0.1),
          .single_scale = scale_prior(-0.5, 0.1),
          .dense_gain = {.centre = 0},
          .pair_gain = {.centre = -3},
          .single_gain = {.centre = 1},
          .bowl_gain = {.centre = -2},
          .noise = {.centre = noisy ? -2.0 : -6.0, .variance = 2, .freedom = 30},
          .inverse_lengthscales = {{.variance = 0.1, .freedom = 8, .low = -4, .high = 4, .stride = 0.3}},
          .feature_gains = {given_features}};
}

// Lengths near half the diagonal of the space, and a noise variance near 0.001 and above 10⁻⁶.
Hyperpriors matern_hyperpriors(bool /*noisy*/) {
  return {.dense_scale = scale_prior(-0.2, 1),
          .single_scale = {.variance = 0},
          .dense_gain = {.variance = 6},
          .pair_gain = absent_branch,
          .single_gain = absent_branch,
          .bowl_gain = absent_branch,
          .noise = {.centre = -7, .variance = 6, .low = -14},
          .inverse_lengthscales = {{.low = -4, .high = 4, .stride = 0.3}},
          .feature_gains = {given_features}};
}

}  // namespace nninf
