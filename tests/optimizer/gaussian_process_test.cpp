#include <catch2/catch.hpp>
#include <cmath>
#include <functional>
#include <numbers>
#include <optional>
#include <span>
#include <vector>

#include "support/reference_values.hpp"

#include "support/derivatives.hpp"

import nninf.optimizer;
import nninf.surrogate;
import nninf.tensor_autodiff;

using namespace nninf;
using namespace nninf::testing;

namespace {

using Sigma = KernelPosterior::Sigma;

const Covariance covariance{.lengths = {0.3, 0.8}, .variance = 1.7, .noise = 0.02};

Tensor queries() { return {{3, 2}, reference::gp_queries}; }

TrainingSet results() {
  return {
      .points = Tensor({7, 2}, reference::gp_points), .values = reference::gp_values, .errors = Vector(7)};
}

KernelPosterior fitted(const TrainingSet& set, Sigma sigma = Sigma::damped) {
  const Prior prior = smooth_prior(covariance, set.points);
  return {prior, prior(Variable(set.points)), set, covariance.noise, sigma};
}

/// Refits with result `i` weighted by `weight`, which divides its noise.
Estimate refitted(std::size_t i, double weight, const Tensor& points) {
  TrainingSet set = results();
  set.errors[i] = (covariance.noise / weight) - covariance.noise;
  return fitted(set).estimate(points);
}

}  // namespace

TEST_CASE("the GP has scikit-learn's predictions and evidence") {
  const TrainingSet set = results();
  const Estimate estimate = fitted(set).estimate(queries());
  check_close(estimate.mean, reference::gp_means, 1e-9);
  check_close(estimate.sigma, reference::gp_sigmas, 1e-9);
  Vector gradient;
  const double cost = negative_log_evidence(covariance, {set.points, set.values, set.errors}, gradient);
  CHECK(-cost - (3.5 * std::log(2 * std::numbers::pi)) == Approx(reference::gp_log_evidence[0]));
}

TEST_CASE("GP-INF's sigma is the root mean squared influence found by refitting") {
  const Vector sigmas = fitted(results(), Sigma::influence).estimate(queries()).sigma;
  for (std::size_t q = 0; q < sigmas.size(); ++q) {
    double mean_square = 0;
    for (std::size_t i = 0; i < 7; ++i) {  // weight ν beside the mean loss is 7 ν beside the sum
      const double change =
          refitted(i, 1 + 7e-5, queries()).mean[q] - refitted(i, 1 - 7e-5, queries()).mean[q];
      mean_square += std::pow(change / 2e-5, 2) / 7;
    }
    CHECK(sigmas[q] == Approx(std::sqrt(mean_square)));
  }
}

TEST_CASE("the GP's influence and leave-one-out agree with dropping each result") {
  const TrainingSet set = results();
  const KernelPosterior whole = fitted(set);
  const Vector influence = whole.influence(queries().row(0));
  const Forecast held_out = whole.leave_one_out();
  for (std::size_t i = 0; i < 7; ++i) {
    CHECK(influence[i] == Approx(whole.estimate(queries()).mean[0] - refitted(i, 1e-12, queries()).mean[0]));
    const Estimate without = refitted(i, 1e-12, set.points);
    CHECK(held_out.mean[i] == Approx(without.mean[i]));
    CHECK(held_out.sigma[i] == Approx(std::hypot(without.sigma[i], std::sqrt(covariance.noise))));
  }
}

TEST_CASE("the GP's gradients by the point agree with finite differences") {
  const KernelPosterior posterior = fitted(results(), GENERATE(Sigma::damped, Sigma::influence));
  const Vector by_mean{1, 0, 2};
  const Vector by_sigma{0, 1, -3};
  const auto total = [&](const Tensor& points) {
    const Estimate estimate = posterior.estimate(points);
    return dot(by_mean, estimate.mean) + dot(by_sigma, estimate.sigma);
  };
  check_close(posterior.estimate(queries()).gradient(by_mean, by_sigma), finite_differences(total, queries()),
              1e-6);
}

TEST_CASE("the gradient of the GP's evidence agrees with finite differences") {
  const TrainingSet set = results();
  const CovarianceData data{set.points, set.values, set.errors, {gram(set.points)}};
  Vector gradient;
  const auto cost = [&](const Tensor& logs) {
    const auto at = [&](std::size_t k) { return std::exp(logs[k]); };
    return negative_log_evidence({{at(0), at(1)}, at(2), at(3), {at(4)}}, data, gradient);
  };
  const Tensor logs({1, 5}, {-1, -0.5, 0.3, -3, 0.2});
  const Tensor expected = finite_differences(cost, logs);
  cost(logs);
  check_close(gradient, expected, 1e-6);
}

TEST_CASE("fitted hyperparameters find the noise and the input that matters") {
  Random random(1);
  CovarianceData data{.points = random_tensor({40, 2}, random, 0, 1), .errors = Vector(40)};
  for (std::size_t i = 0; i < 40; ++i)
    data.values.push_back(std::sin(9 * data.points(i, 0)) + (0.2 * random.normal()));
  const Covariance found = fit_covariance(Covariance::typical(2, 0), data, 60);
  CHECK(found.lengths[1] > 4 * found.lengths[0]);
  CHECK(std::sqrt(found.noise) == Approx(0.2).margin(0.07));
}

TEST_CASE("a prior extended by new rows equals one computed whole") {
  const Tensor all = results().points;
  const Tensor first = in_batches(all, 4)[0];
  TrainedPrior trained;
  trained.update(covariance, first, smooth_prior(covariance, first)(Variable(first)));
  CHECK_FALSE(trained.added(Covariance::typical(2, 0), all));
  CHECK_FALSE(trained.added(covariance, all.select_rows(Shape{1, 0, 2, 3, 4})));
  const Prior prior = smooth_prior(covariance, all);
  const PriorRows& grown =
      trained.update(covariance, all, prior(Variable(trained.added(covariance, all).value())));
  check_close(grown.covariances.value(), prior(Variable(all)).covariances.value(), 1e-12);
  check_close(grown.variance.value(), Vector(7, covariance.variance), 0);
}
