/// The dense branch alone, at fixed hyperparameters, is a Gaussian process.
#include <catch2/catch.hpp>
#include <cmath>
#include <functional>
#include <limits>
#include <memory>
#include <numbers>
#include <span>
#include <vector>

#include "support/reference_values.hpp"

#include "support/models.hpp"

import nninf.hessian_lowrank;

using namespace nninf;
using namespace nninf::testing;

namespace {

constexpr double gp_noise = 0.02;

Tensor gp_points() { return {{7, 2}, reference::gp_points}; }
Tensor gp_queries() { return {{3, 2}, reference::gp_queries}; }

/// Lengths 0.3 and 0.8, and variance 1.7.
Kernel matern_kernel() {
  constexpr double off = -std::numeric_limits<double>::infinity();
  const ModelInputs inputs(unit_square());
  return {inputs,
          inputs.frame(Vector{0.5, 0.5}, 1),
          {.dense_scale = std::log(std::hypot(1 / 0.3, 1 / 0.8)),
           .dense_gain = std::log(1.7),
           .pair_gain = off,
           .single_gain = off,
           .bowl_gain = off,
           .inverse_lengthscales = {-std::log(0.3), -std::log(0.8)}},
          std::make_shared<const FeatureTable>(FeatureTable{}.moved_to(gp_points()))};
}

KernelPosterior fitted_gp(Sigma sigma = Sigma::damped, const Vector& noise = Vector(7, gp_noise)) {
  const Warp warp(reference::gp_values, 0);
  const Kernel kernel = matern_kernel();
  const GaussNewtonCurvature curvature(kernel.gram(), noise);
  return {
      warp,
      std::make_shared<const KernelPosterior::Solution>(KernelPosterior::Solution{
          .kernel = kernel, .curvature = curvature, .dual = curvature.dual(warp.targets()), .sigma = sigma})};
}

/// Refits with result `i` weighted by `weight`, which divides its noise.
std::vector<Prediction> refitted_gp(std::size_t i, double weight, const Tensor& points) {
  Vector noise(7, gp_noise);
  noise[i] /= weight;
  return fitted_gp(Sigma::damped, noise).predict(points);
}

}  // namespace

TEST_CASE("the GP has scikit-learn's predictions and marginal likelihood") {
  const auto posterior = std::shared_ptr<const Posterior>(new KernelPosterior(fitted_gp()));
  Vector means;
  Vector sigmas;
  for (const auto [mean, sigma] :
       Model(posterior, {0, 1, 2, 3, 4, 5, 6}, gp_points()).predict(gp_queries(), false)) {
    means.push_back(mean);
    sigmas.push_back(sigma);
  }
  check_close(means, reference::gp_means, 1e-9);
  check_close(sigmas, reference::gp_sigmas, 1e-9);
  const MarginalLikelihood likelihood({matern_kernel().gram(), Vector(7, gp_noise)},
                                      posterior->warp().targets(), false);
  CHECK(-likelihood.cost - (3.5 * std::log(2 * std::numbers::pi)) == Approx(reference::gp_log_evidence[0]));
}

TEST_CASE("GP-INF's sigma is the root mean squared influence found by refitting") {
  const std::vector<Prediction> predictions = fitted_gp(Sigma::residual).predict(gp_queries());
  for (std::size_t q = 0; q < predictions.size(); ++q) {
    double mean_square = 0;
    for (std::size_t i = 0; i < 7; ++i) {  // weight ν beside the mean loss is 7 ν beside the sum
      const double change =
          refitted_gp(i, 1 + 7e-5, gp_queries())[q].mean - refitted_gp(i, 1 - 7e-5, gp_queries())[q].mean;
      mean_square += std::pow(change / 2e-5, 2) / 7;
    }
    CHECK(predictions[q].sigma == Approx(std::sqrt(mean_square)));
  }
}

TEST_CASE("the GP's influence and leave-one-out agree with dropping each result") {
  const KernelPosterior whole = fitted_gp();
  const Vector influence = whole.influence(gp_queries().row(0));
  const std::vector<Prediction> held_out = whole.leave_one_out();
  for (std::size_t i = 0; i < 7; ++i) {
    CHECK(influence[i] ==
          Approx(whole.predict(gp_queries())[0].mean - refitted_gp(i, 1e-12, gp_queries())[0].mean));
    const Prediction without = refitted_gp(i, 1e-12, gp_points())[i];
    CHECK(held_out[i].mean == Approx(without.mean));
    CHECK(held_out[i].sigma == Approx(std::hypot(without.sigma, std::sqrt(gp_noise))));
  }
}

TEST_CASE("the GP's gradients by the point agree with finite differences") {
  check_pullback(fitted_gp(GENERATE(Sigma::damped, Sigma::residual)), gp_queries(), unit_square(), 1e-6);
}
