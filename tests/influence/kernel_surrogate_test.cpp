#include <catch2/catch.hpp>
#include <cmath>
#include <cstddef>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "support/models.hpp"

using namespace nninf;
using namespace nninf::testing;

namespace {

/// A wave along the first coordinate, with noise.
TrainingSet noisy_wave(const Encoding& encoding, std::size_t count, double noise) {
  Random random(7);
  TrainingSet set{
      .points = random_points(encoding, count, random), .errors = Vector(count), .study_size = count};
  for (std::size_t i = 0; i < count; ++i)
    set.values.push_back(std::sin(9 * set.points(i, 0)) + (noise * random.normal()));
  return set;
}

std::shared_ptr<const Posterior> first_fit(const Encoding& encoding, const KernelSettings& settings,
                                           const TrainingSet& set) {
  Random random(0);
  return kernel_surrogate(ModelInputs(encoding), settings)(set, random);
}

/// Every hyperparameter is fixed, so that a refit differs only by its data.
Hyperpriors fixed_hyperpriors(bool /*noisy*/) {
  Hyperpriors priors{.noise = {.centre = -3}, .inverse_lengthscales = {{}}, .feature_gains = {{}}};
  for (Hyperprior* prior : priors.members()) prior->variance = 0;
  return priors;
}

}  // namespace

TEST_CASE("a fit's predictions have the gradients that finite differences give") {
  const Encoding encoding = numbers_around_a_choice();
  KernelSettings settings{.sigma = GENERATE(Sigma::damped, Sigma::residual), .cold_steps = 4};
  if (GENERATE(false, true))
    settings.features = combined(features_of(tanh_network(5), encoding), wave_features(encoding));
  TrainingSet set = noisy_wave(encoding, 12, 0.1);
  Random random(1);
  if (GENERATE(false, true)) {  // as a trust region's model is in a batch
    set.pending = random_points(encoding, 2, random);
    set.centre = encoding.sample(random);
    set.radius = 0.3;
  }
  check_pullback(*first_fit(encoding, settings, set), random_points(encoding, 3, random), encoding, 1e-5);
}

TEST_CASE("a fit's influence and leave-one-out agree with refitting, beside features with a prior mean") {
  const Encoding encoding = numbers_around_a_choice();
  const KernelSettings settings{.hyperpriors = fixed_hyperpriors,
                                .features = wave_features(encoding),
                                .harshest_warp = 0,
                                .cold_steps = 0};
  TrainingSet set = noisy_wave(encoding, 8, 0.1);
  set.errors.assign(8, 1e-9);  // which fixes the amplitude too
  const auto whole = first_fit(encoding, settings, set);
  const Tensor query({1, 3}, {0.3, 0.5, 0.6});
  const Vector influence = whole->influence(query.row(0));
  const std::vector<Prediction> held_out = whole->leave_one_out();
  for (std::size_t i = 0; i < 8; ++i) {
    TrainingSet doubted = set;
    doubted.errors[i] = 1e5;
    const auto without = first_fit(encoding, settings, doubted);
    CHECK(influence[i] ==
          Approx(whole->predict(query)[0].mean - without->predict(query)[0].mean).margin(1e-7));
    const Prediction others = without->predict(set.points)[i];
    CHECK(held_out[i].mean == Approx(others.mean));
    CHECK(held_out[i].sigma == Approx(std::hypot(others.sigma, whole->noise())));
    CHECK(whole->fitted()[i] == Approx(whole->predict(set.points)[i].mean));
  }
}

TEST_CASE("a covariance is how far one more result there would move the mean") {
  const Encoding encoding = numbers_around_a_choice();
  const KernelSettings settings{.hyperpriors = fixed_hyperpriors,
                                .features = GENERATE(false, true) ? wave_features(encoding) : FeatureMap(),
                                .harshest_warp = 0,
                                .cold_steps = 0};
  TrainingSet set = noisy_wave(encoding, 8, 0.1);
  set.errors.assign(8, 1e-9);  // which fixes the amplitude
  const auto whole = first_fit(encoding, settings, set);
  Random random(3);
  Tensor points = set.points.select_rows(Rows{7});
  points.append_rows(random_points(encoding, 3, random));
  set.errors[7] = 1e5;
  const auto without = first_fit(encoding, settings, set);
  const Tensor covariance = without->covariance(points);
  const std::vector<Prediction> before = without->predict(points);
  const double surprise =
      (whole->warp().targets()[7] - before[0].mean) / (covariance(0, 0) + std::pow(whole->noise(), 2));
  for (std::size_t i = 0; i < points.rows(); ++i) {
    CHECK(covariance(i, i) == Approx(std::pow(before[i].sigma, 2)));
    CHECK(covariance(i, 0) * surprise == Approx(whole->means(points)[i] - before[i].mean).margin(1e-7));
  }
}

TEST_CASE("a pending point lowers σ where it is, and leaves the mean alone") {
  const KernelSettings settings{.features =
                                    GENERATE(false, true) ? wave_features(unit_square()) : FeatureMap()};
  TrainingSet set = noisy_wave(unit_square(), 8, 0.1);
  const Tensor corner({1, 2}, {1, 1});
  const Prediction before = first_fit(unit_square(), settings, set)->predict(corner)[0];
  set.pending = corner;
  const Prediction after = first_fit(unit_square(), settings, set)->predict(corner)[0];
  CHECK(after.mean == Approx(before.mean));
  CHECK(after.sigma < before.sigma / 2);
}

TEST_CASE("tuning finds the input that matters, and the noise") {
  const auto check_tuning = [](const KernelSettings& settings, const TrainingSet& set, double noise,
                               double ratio) {
    const auto posterior =
        first_fit(Encoding(Space{array("x", {set.points.columns()}, 0, 1)}), settings, set);
    Posterior::Pullback pullback;
    static_cast<void>(posterior->predict_batch(set.points, &pullback));
    const Tensor slopes = pullback(std::vector(set.points.rows(), Prediction{.mean = 1}));
    const Tensor squares = multiply(slopes, slopes, Transpose::left);
    for (std::size_t j = 1; j < squares.rows(); ++j)
      CHECK(squares(0, 0) > std::pow(5 * ratio, 2) * squares(j, j));
    CHECK(posterior->noise() / posterior->warp().slope(0) == Approx(noise).epsilon(0.35));
  };
  Random random(7);
  TrainingSet around{.errors = Vector(60), .study_size = 60, .centre = Vector(3, 0.5), .radius = 0.1};
  while (around.values.size() < 60) {
    const Vector z{random.normal(), random.normal(), random.normal()};
    around.points.append_row(Vector{0.5 + (0.1 * z[0]), 0.5 + (0.1 * z[1]), 0.5 + (0.1 * z[2])});
    around.values.push_back(std::sin(2 * z[0]) + (0.1 * random.normal()));
  }
  check_tuning({.hyperpriors = smooth_hyperpriors, .harshest_warp = 0, .cold_steps = 30}, around, 0.1, 2);
  check_tuning({.hyperpriors = matern_hyperpriors, .harshest_warp = 0, .cold_steps = 60},
               noisy_wave(unit_square(), 40, 0.2), 0.2, 4);
}

TEST_CASE("the marginal likelihood takes a warp for values that span decades, unless it may not") {
  TrainingSet set = noisy_wave(unit_square(), 25, 0);
  for (double& value : set.values) value = std::exp(6 * value);
  CHECK_FALSE(first_fit(unit_square(), {}, set)->warp().linear());
  CHECK(first_fit(unit_square(), {.harshest_warp = 0}, set)->warp().linear());
}
