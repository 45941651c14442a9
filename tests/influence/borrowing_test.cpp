#include <algorithm>
#include <catch2/catch.hpp>
#include <cmath>
#include <cstddef>
#include <functional>
#include <memory>
#include <numeric>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "support/models.hpp"

using namespace nninf;
using namespace nninf::testing;

namespace {

double wave(std::span<const double> x) { return std::sin(3 * x[0]) + (x[1] * x[1]); }

TrainingSet noisy_results(const std::function<double(std::span<const double>)>& truth, std::size_t count,
                          Random& random) {
  TrainingSet set{.points = random_points(unit_square(), count, random),
                  .errors = Vector(count),
                  .noisy = true,
                  .study_size = count};
  for (std::size_t i = 0; i < count; ++i)
    set.values.push_back(truth(set.points.row(i)) + (0.1 * random.normal()));
  return set;
}

Surrogate unwarped_surrogate() { return kernel_surrogate(ModelInputs(unit_square()), {.harshest_warp = 0}); }

std::shared_ptr<const Lender> lender_from(const TrainingSet& set, Surrogate surrogate, bool is_proxy) {
  Random random(0);
  return std::make_shared<const Lender>(
      Lender{"lender", surrogate(set, random), set.points, Rows(set.values.size()), is_proxy});
}

/// `inner`, with its mean moved by a small `step` along the influence of one result.
class Nudged final : public Posterior {
 public:
  Nudged(std::shared_ptr<const Posterior> inner, std::size_t result, double step)
      : Posterior(inner->warp()), inner_(std::move(inner)), result_(result), step_(step) {}

  [[nodiscard]] std::vector<Prediction> predict_batch(const Tensor& points,
                                                      Pullback* /*pullback*/) const override {
    std::vector<Prediction> all = inner_->predict(points);
    for (std::size_t i = 0; i < all.size(); ++i)
      all[i].mean += step_ * inner_->influence(points.row(i))[result_];
    return all;
  }
  [[nodiscard]] Vector fitted() const override { return inner_->fitted(); }
  [[nodiscard]] double noise() const override { return inner_->noise(); }
  [[nodiscard]] Vector influence(std::span<const double> point) const override {
    return inner_->influence(point);
  }
  [[nodiscard]] std::vector<Prediction> leave_one_out() const override { return inner_->leave_one_out(); }

 private:
  std::shared_ptr<const Posterior> inner_;
  std::size_t result_;
  double step_;
};

}  // namespace

TEST_CASE("a model with lenders and blocks has the gradients that finite differences give") {
  Random random(GENERATE(1, 2, 3));
  TrainingSet set = noisy_results(wave, 8, random);
  set.pending = random_points(unit_square(), 1, random);
  set.blockings = {{{0, 0, 0, 1, 1, 1, 2, 2}}};
  set.lenders = {lender_from(noisy_results(wave, 20, random), unwarped_surrogate(), false),
                 lender_from(noisy_results(wave, 10, random), unwarped_surrogate(), GENERATE(false, true))};
  const auto posterior = unwarped_surrogate()(set, random);
  const Tensor points = random_points(unit_square(), 3, random);
  check_pullback(*posterior, points, unit_square(), 1e-5);
  CHECK(posterior->covariance(points)(1, 1) == Approx(std::pow(posterior->predict(points)[1].sigma, 2)));
}

TEST_CASE("a few results show which way a lender points") {
  Random random(GENERATE(1, 2, 3, 4, 5));
  const double sign = GENERATE(1.0, -1.0);
  TrainingSet set =
      noisy_results([&](std::span<const double> x) { return 40 + (sign * 7 * wave(x)); }, 8, random);
  set.lenders = {lender_from(noisy_results(wave, 40, random), unwarped_surrogate(), false)};
  CHECK(sign * trust_in(*set.lenders.front(), *unwarped_surrogate()(set, random)) > 0.8);
}

TEST_CASE("the influence of a lender's result is what a finite difference gives") {
  Random random(GENERATE(1, 2, 3));
  TrainingSet set = noisy_results(wave, 8, random);
  const auto lender = lender_from(noisy_results(wave, 15, random), unwarped_surrogate(), false);
  set.lenders = {lender};
  Surrogate tuned = unwarped_surrogate();
  static_cast<void>(tuned(set, random));  // with no new result, a copy keeps its hyperparameters
  const auto posterior = Surrogate(tuned)(set, random);
  const Tensor point = random_points(unit_square(), 1, random);
  const Vector stated = posterior->borrowing()->influence(point, {1}).front().by_point;

  constexpr double step = 1e-4;
  Vector measured;
  for (std::size_t j = 0; j < stated.size(); ++j) {
    set.lenders = {std::make_shared<const Lender>(
        Lender{.model = std::make_shared<const Nudged>(lender->model, j, step)})};
    measured.push_back((Surrogate(tuned)(set, random)->means(point)[0] - posterior->means(point)[0]) / step);
  }
  // The terms' scale follows the lender's spread over the results. An influence holds it, as it does the
  // hyperparameters, so the two may differ along the gradient of that spread.
  const Vector means = lender->model->means(set.points);
  const double centre = std::accumulate(means.begin(), means.end(), 0.0) / static_cast<double>(means.size());
  Vector along(stated.size());
  for (std::size_t i = 0; i < means.size(); ++i)
    add_scaled(along, means[i] - centre, lender->model->influence(set.points.row(i)));
  add_scaled(measured, (dot(stated, along) - dot(measured, along)) / dot(along, along), along);
  CHECK(squared_distance(stated, measured) < 1e-4 * dot(measured, measured));
}

TEST_CASE("offsets are found beside the function, and sum to nothing") {
  Random random(GENERATE(1, 2, 3));
  const bool drifts = GENERATE(false, true);
  TrainingSet set = noisy_results(wave, 60, random);
  Blocking& blocking = set.blockings.emplace_back(Blocking{.is_time = drifts});
  Vector truth;
  for (std::size_t i = 0; i < 60; ++i) {
    blocking.labels.push_back(static_cast<double>(drifts ? i : i % 3));
    truth.push_back(drifts ? (blocking.labels[i] - 29.5) / 30 : blocking.labels[i] - 1);
    set.values[i] += truth[i];
  }
  const auto posterior = unwarped_surrogate()(set, random);
  const Vector offsets = posterior->offsets();
  CHECK(std::accumulate(offsets.begin(), offsets.end(), 0.0) == Approx(0).margin(1e-6));
  for (std::size_t i = 0; i < 60; ++i)
    CHECK(offsets[i] / posterior->warp().slope(0) == Approx(truth[i]).margin(0.2));
  const Vector middle{0.5, 0.5};
  CHECK(posterior->warp().inverse(posterior->means(Tensor::from_row(middle))[0]) ==
        Approx(wave(middle)).margin(0.15));
}
