#include <catch2/catch.hpp>

#include <cmath>
#include <numbers>

import nninf.acquisition;
import nninf.influence;

using namespace nninf;

TEST_CASE("improvement criteria agree with numerical integration") {
  const double mean = GENERATE(-1.0, 0.3, 2.4, 2.6, 6.0);
  constexpr double sigma = 0.5;
  constexpr double width = 1e-4;
  double probability = 0;
  double improvement = 0;
  for (int i = 0; i < 50000; ++i) {
    const double y = -(i + 0.5) * width;
    const double z = (y - mean) / sigma;
    const double mass = width * std::exp(-z * z / 2) / (sigma * std::sqrt(2 * std::numbers::pi));
    probability += mass;
    improvement -= y * mass;
  }
  CHECK(negative_log_expected_improvement({mean, sigma}, 0).value ==
        Approx(-std::log(improvement)).margin(1e-5));
  CHECK(expected_improvement({mean, sigma}, 0, 0).value == Approx(improvement).margin(1e-7));
  CHECK(negative_log_probability_of_improvement({mean, sigma}, 0).value ==
        Approx(-std::log(probability)).margin(1e-5));
}

TEST_CASE("criteria have the derivatives that finite differences give") {
  const auto criterion = GENERATE(
      &lower_confidence_bound, &negative_log_expected_improvement, &negative_log_probability_of_improvement,
      +[](Prediction at, double best) { return expected_improvement(at, best, 0.01); },
      +[](Prediction lead, double) { return negative_log_information_of_choice(lead); });
  const double mean = GENERATE(0.0, 1.5, 5.0, 400.0);
  constexpr double h = 1e-6;
  const Merit merit = criterion({mean, 0.7}, 1);
  CHECK(merit.by_mean ==
        Approx((criterion({mean + h, 0.7}, 1).value - criterion({mean - h, 0.7}, 1).value) / (2 * h)));
  CHECK(merit.by_sigma ==
        Approx((criterion({mean, 0.7 + h}, 1).value - criterion({mean, 0.7 - h}, 1).value) / (2 * h)));
  CHECK(std::isfinite(criterion({mean, 1e-9}, 1).value));
}

TEST_CASE("a result that is certain has a finite score") {
  const auto criterion =
      GENERATE(&negative_log_expected_improvement, &negative_log_probability_of_improvement);
  for (const double mean : {0.0, 1.5, 400.0}) CHECK(std::isfinite(criterion({mean, 0}, 1).value));
}

TEST_CASE("the growing schedule follows the paper's formula") {
  CHECK(growing_beta(0.01, 100) == Approx(4.7717083));
}
