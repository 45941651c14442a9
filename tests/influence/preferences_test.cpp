/// The posterior from choices, against Monte Carlo, finite differences and refitting.
#include <catch2/catch.hpp>
#include <cmath>
#include <cstddef>
#include <memory>
#include <numeric>
#include <span>
#include <vector>

#include "support/models.hpp"

import nninf.hessian_lowrank;

using namespace nninf;
using namespace nninf::testing;

namespace {

/// Among points 2k and 2k + 1, the one with the lower first coordinate wins.
std::vector<Choice> choices_for_low(const Tensor& points) {
  std::vector<Choice> choices;
  for (std::size_t i = 0; i + 1 < points.rows(); i += 2) {
    const bool first_wins = points(i, 0) < points(i + 1, 0);
    choices.push_back({first_wins ? i : i + 1, {first_wins ? i + 1 : i}});
  }
  return choices;
}

}  // namespace

TEST_CASE("the sites of choices give the posterior that sampling gives") {
  constexpr double noise = 0.3;
  constexpr double lapse = 0.02;
  const Tensor loadings({3, 3}, {1, 0, 0, 0.6, 0.8, 0, -0.5, 0.2, 0.7});  // the third contradicts the first
  const Tensor prior = gram(loadings);
  const Vector means{0.2, -0.4, 0.1};
  ChoiceSites sites;
  for (int sweep = 0; sweep < 50; ++sweep) sites.refine(prior, means, noise, lapse);
  const GaussNewtonCurvature curvature = sites.curvature(prior, noise);
  Vector surprises = sites.targets;
  add_scaled(surprises, -1, means);
  const Vector shifts = multiply(prior, curvature.dual(surprises));
  const Vector explained = curvature.explained(prior);

  Random random(1);
  double total = 0;
  Vector sums(3);
  Vector squares(3);
  for (int sample = 0; sample < 60'000; ++sample) {
    const Vector draw = multiply(loadings, Vector{random.normal(), random.normal(), random.normal()});
    double weight = 1;
    for (std::size_t i = 0; i < 3; ++i)
      weight *= (lapse / 2) + ((1 - lapse) * std::erfc(-(means[i] + draw[i]) / std::sqrt(2 * noise)) / 2);
    total += weight;
    for (std::size_t i = 0; i < 3; ++i) {
      sums[i] += weight * draw[i];
      squares[i] += weight * draw[i] * draw[i];
    }
  }
  for (std::size_t i = 0; i < 3; ++i) {
    const double shift = sums[i] / total;
    CHECK(shifts[i] == Approx(shift).margin(0.025));
    CHECK(prior(i, i) - explained[i] == Approx((squares[i] / total) - (shift * shift)).margin(0.04));
  }
}

TEST_CASE("the posterior from choices has the gradient that finite differences give") {
  const Encoding encoding = numbers_around_a_choice();
  Random random(2);
  const Tensor points = random_points(encoding, 10, random);
  const Preferences preferences(ModelInputs(encoding), points, choices_for_low(points));
  for (const Rows& baseline : {Rows{3}, Rows{0, 1, 4}})
    check_pullback(*preferences.relative_to(baseline), random_points(encoding, 3, random), encoding, 1e-5);
}

TEST_CASE("a baseline is certain, and other points are measured from it") {
  Random random(3);
  const Tensor points = random_points(unit_square(), 10, random);
  const Preferences preferences(ModelInputs(unit_square()), points, choices_for_low(points));
  const std::vector<Prediction> from_first = preferences.relative_to({0})->predict(points);
  const std::vector<Prediction> from_second = preferences.relative_to({1})->predict(points);
  CHECK(from_first[0].mean == Approx(0).margin(1e-9));
  CHECK(from_first[0].sigma == Approx(0).margin(1e-4));
  CHECK(from_first[1].sigma == Approx(from_second[0].sigma));
  CHECK(from_first[5].mean == Approx(from_second[5].mean - from_second[0].mean));
}

TEST_CASE("a choice's influence is about what refitting without it shows") {
  const ModelInputs inputs(unit_square());
  Random random(4);
  Vector influences;
  Vector changes;
  for (int study = 0; study < 4; ++study) {
    const Tensor points = random_points(unit_square(), 12, random);
    std::vector<Choice> choices = choices_for_low(points);
    choices[0].losers.push_back(choices[1].losers[0]);  // one among three
    const Vector point = unit_square().sample(random);
    const auto mean_from = [&](const std::vector<Choice>& some) {
      return Preferences(inputs, points, some).relative_to({0})->predict(Tensor::from_row(point))[0].mean;
    };
    const Vector predicted = Preferences(inputs, points, choices).relative_to({0})->influence(point);
    const double with_all = mean_from(choices);
    REQUIRE(predicted.size() == choices.size());
    for (std::size_t i = 0; i < choices.size(); ++i) {
      std::vector<Choice> others = choices;
      others.erase(others.begin() + static_cast<std::ptrdiff_t>(i));
      influences.push_back(predicted[i]);
      changes.push_back(with_all - mean_from(others));
    }
  }
  // A refit also tunes again, and moves the other sites.
  CHECK(dot(influences, changes) / std::sqrt(dot(influences, influences) * dot(changes, changes)) > 0.85);
}
