/// The search loop, around a surrogate whose predictions the test dictates.
#include <catch2/catch.hpp>
#include <cmath>
#include <cstddef>
#include <deque>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string_view>
#include <utility>
#include <vector>

#include "support/models.hpp"

import nninf.strategy;
import nninf.study;

using namespace nninf;
using namespace nninf::testing;

namespace {

/// Its mean is `slope` times the first coordinate.
class SlopePosterior final : public Posterior {
 public:
  SlopePosterior(const Vector& values, double slope) : Posterior(Warp(values, 0)), slope_(slope) {}

  [[nodiscard]] std::vector<Prediction> predict_batch(const Tensor& points,
                                                      Pullback* pullback) const override {
    std::vector<Prediction> predictions;
    for (std::size_t i = 0; i < points.rows(); ++i) predictions.push_back({slope_ * points(i, 0), 1});
    if (pullback == nullptr) return predictions;
    *pullback = [this](const std::vector<Prediction>& weights) {
      Tensor gradient;
      for (const Prediction& weight : weights) gradient.append_row(Vector{weight.mean * slope_, 0});
      return gradient;
    };
    return predictions;
  }
  [[nodiscard]] Vector fitted() const override { return warp().targets(); }
  [[nodiscard]] double noise() const override { return 0; }
  [[nodiscard]] Vector influence(std::span<const double> /*point*/) const override { return {}; }
  [[nodiscard]] std::vector<Prediction> leave_one_out() const override { return {}; }

 private:
  double slope_;
};

Dataset results_on_a_diagonal(std::size_t count) {
  Ledger ledger;
  for (std::size_t id = 0; id < count; ++id) {
    const double x = 0.3 + (0.05 * static_cast<double>(id));
    const Trial trial = with_result({id, {{"x", x}, {"y", x}}}, {.value = x}, unit_square().space());
    ledger.apply({{Event::Kind::added, trial}});
  }
  Dataset data(unit_square(), Goal::minimize);
  data.follow(ledger, ledger.entries().size());
  return data;
}

Proposal proposal_under_slope(double slope, const Dataset& data, const Tensor* candidates) {
  const Surrogate surrogate = [slope](const TrainingSet& set, Random&) {
    return std::make_shared<const SlopePosterior>(set.values, slope);
  };
  const Method method{
      .global = surrogate, .local = surrogate, .criterion = default_rule(), .settings = {.opening_size = 0}};
  Random random(1);
  Request request{.candidates = std::span(candidates, candidates != nullptr ? 1 : 0)};
  return Strategy(method, unit_square(), 0).propose(data, request, random);
}

}  // namespace

TEST_CASE("an ask follows a sound model, and is random and says so if no score is finite") {
  const Dataset data = results_on_a_diagonal(GENERATE(range(2, 10)));  // local and global asks
  const Tensor listed({3, 2}, {0.9, 0.1, 0.2, 0.8, 0.7, 0.4});
  const Tensor* candidates = GENERATE(false, true) ? &listed : nullptr;

  const Proposal sound = proposal_under_slope(1, data, candidates);
  CHECK_FALSE(sound.model_failed);
  CHECK(sound.reason != "at random");
  CHECK(sound.point.value_or(Vector{1})[0] < 0.3);

  const Proposal broken = proposal_under_slope(std::nan(""), data, candidates);
  CHECK(broken.model_failed);
  CHECK(broken.reason == "at random");
  const Vector point = broken.point.value_or(Vector{});
  REQUIRE(point.size() == 2);
  CHECK_FALSE(data.contains(point));
  for (const double coordinate : point) CHECK((coordinate >= 0 && coordinate <= 1));
  if (candidates != nullptr)
    CHECK((point == Vector{0.9, 0.1} || point == Vector{0.2, 0.8} || point == Vector{0.7, 0.4}));
}
