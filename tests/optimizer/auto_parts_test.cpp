/// The parts of the default method. They are internal, so this is a unit of their module.
module;

#include <catch2/catch.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <set>
#include <span>
#include <vector>

module nninf.optimizer;

import nninf.acquisition;
import nninf.space;
import nninf.surrogate;
import nninf.tensor_autodiff;
import :fit;
import :learner;
import :trust_region;
import :working_set;

namespace nninf {
namespace {

Encoding square() { return Encoding(Space{real("x", 0, 1), real("y", 0, 1)}); }

History noisy_waves(std::size_t count, Random random) {
  History history;
  for (std::size_t i = 0; i < count; ++i) {
    const Vector point{random.uniform(), random.uniform()};
    history.add_result(point, std::sin(5 * point[0]) + point[1] + (0.1 * random.normal()));
  }
  return history;
}

Fit fit_of(const History& history) {
  Random random(0);
  const Rows rows = representative_rows(history.points(), history.values(), 100, random);
  return Learner(square(), Learner::Role::region, 0)
      .refit(observations_of(history, rows, Frame::whole(square())), 1);
}

TEST_CASE("a fit's score has the gradient that finite differences give") {
  History history = noisy_waves(14, Random(1));
  if (GENERATE(false, true)) history.add_pending(Vector{0.2, 0.9});
  const Fit fit = fit_of(history);
  const Fit::Sigma sigma = GENERATE(Fit::Sigma::damped, Fit::Sigma::residual);
  const auto bound = [](double mean, double deviation) { return lower_confidence_bound(mean, deviation, 4); };
  const Tensor points({2, 2}, {0.31, 0.77, 0.95, 0.02});
  Tensor gradients;
  fit.score(points, bound, sigma, &gradients);
  for (std::size_t i = 0; i < points.size(); ++i) {
    const auto score_at = [&](double shift) {
      Tensor moved = points;
      moved[i] += shift;
      return fit.score(moved, bound, sigma, nullptr)[i / 2];
    };
    CHECK(gradients[i] == Approx((score_at(1e-5) - score_at(-1e-5)) / 2e-5).epsilon(1e-4));
  }
}

TEST_CASE("a pending point lowers σ where it is, and leaves the mean alone") {
  History history = noisy_waves(8, Random(2));
  const Tensor corner({1, 2}, {1, 1});
  const Fit::Moments before = fit_of(history).predict(corner);
  history.add_pending(corner.row(0));
  const Fit::Moments after = fit_of(history).predict(corner);
  CHECK(after.mean[0] == Approx(before.mean[0]));
  CHECK(after.sigma[0] < before.sigma[0] / 2);
}

TEST_CASE("the trust region shrinks on losses inside it, and forgets a retracted result") {
  History history;
  history.add_result(Vector{0.1, 0.1}, 1);
  for (int i = 0; i < 8; ++i) history.add_result(Vector{0.9, 0.1 * i}, 5);
  TrustRegion region(square());
  region.follow(history);
  const double first = region.reach();
  for (int i = 1; i <= 4; ++i) history.add_result(Vector{0.1, 0.1 + (0.01 * i)}, 2);
  region.follow(history);
  CHECK(region.reach() == first / 2);
  CHECK(region.centre() == 0);

  history.erase_result(0);
  region.follow(history);
  TrustRegion fresh(square());
  fresh.follow(history);
  CHECK(history.values()[region.centre()] == 2);
  CHECK(region.reach() == fresh.reach());
}

TEST_CASE("the trust region leaves an exhausted basin for the best result outside it") {
  History history;
  history.add_result(Vector{0.1, 0.1}, 1);
  history.add_result(Vector{0.9, 0.1}, 4);
  history.add_result(Vector{0.9, 0.9}, 3);
  for (int i = 1; i <= 3; ++i) history.add_result(Vector{0.1, 0.1 + (1e-5 * i)}, 1 + (1e-9 * i));
  TrustRegion region(square());
  region.follow(history);
  CHECK(region.away());
  CHECK(region.centre() == 2);

  history.add_result(Vector{0.12, 0.1}, 0.5);  // the old basin had more to give
  region.follow(history);
  CHECK_FALSE(region.away());
}

TEST_CASE("a working set is bounded, keeps the best and the latest, and thins out a cluster") {
  const std::size_t count = GENERATE(90, 1000);
  History history = noisy_waves(count / 2, Random(3));
  while (history.size() < count) history.add_result(Vector{0.5, 0.5}, 9);
  Random random(4);
  const Rows rows = representative_rows(history.points(), history.values(), 32, random);
  const std::set<std::size_t> chosen(rows.begin(), rows.end());
  const Vector& values = history.values();
  CHECK(chosen.size() == 32);
  CHECK(chosen.contains(
      static_cast<std::size_t>(std::min_element(values.begin(), values.end()) - values.begin())));
  CHECK(chosen.contains(count - 1));
  CHECK(std::count_if(rows.begin(), rows.end(), [&](std::size_t row) { return row >= count / 2; }) == 4);
  CHECK(nearest_rows(history.points(), Vector{0.5, 0.5}, Vector{1, 1}, 0.1, 5, 20).rows.size() == 20);
}

}  // namespace
}  // namespace nninf
