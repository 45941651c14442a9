#include <catch2/catch.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <limits>
#include <optional>
#include <span>
#include <vector>

#include "support/derivatives.hpp"

import nninf.acquisition;
import nninf.influence;
import nninf.space;
import nninf.surrogate;
import nninf.tensor_autodiff;

using namespace nninf;

namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();

/// Whole numbers below `levels`, so that ties are common.
std::vector<Vector> lattice_points(std::size_t count, std::size_t objectives, std::size_t levels,
                                   Random& random) {
  std::vector<Vector> points(count, Vector(objectives));
  for (Vector& point : points) {
    for (double& loss : point) loss = static_cast<double>(random.index(levels));
  }
  return points;
}

Front front_of(const std::vector<Vector>& points) {
  Front front;
  for (std::size_t i = 0; i < points.size(); ++i) front.offer(points[i], i);
  return front;
}

bool no_worse(const Vector& a, const Vector& b) {
  for (std::size_t m = 0; m < a.size(); ++m) {
    if (a[m] > b[m]) return false;
  }
  return true;
}

bool is_dominated(const Vector& place, const std::vector<Vector>& points) {
  return std::any_of(points.begin(), points.end(),
                     [&](const Vector& point) { return no_worse(point, place); });
}

/// The volume below `reference` that `added` dominates and `points` do not, by inclusion and exclusion.
double added_volume(const Vector& added, const std::vector<Vector>& points, const Vector& reference) {
  double total = 0;
  for (std::size_t subset = 0; subset < (std::size_t{1} << points.size()); ++subset) {
    double volume = 1;
    for (std::size_t m = 0; m < added.size(); ++m) {
      double corner = added[m];
      for (std::size_t i = 0; i < points.size(); ++i) {
        if (((subset >> i) & 1U) == 0) continue;
        corner = std::max(corner, points[i][m]);
        if (m == 0) volume = -volume;
      }
      volume *= std::max(reference[m] - corner, 0.0);
    }
    total += volume;
  }
  return total;
}

/// A few results, models of them in three kinds of scale, and a prediction.
struct Prospect {
  Prospect(std::size_t objectives, Random& random) : reference(objectives, 4.5) {
    points = lattice_points(3, objectives, 5, random);
    for (std::size_t m = 0; m < objectives; ++m) {
      const int level = static_cast<int>(random.index(3)) * 2 - 2;
      LossScale& scale = scales.emplace_back(LossScale{Warp(Vector{-1, 0, 0.5, 2, 6}, level)});
      const std::size_t kind = random.index(3);
      if (kind == 1) scale.target = 1.5;
      if (kind == 2) scale.least = -1;
      predictions.push_back({random.uniform(-1, 0), random.uniform(0.3, 0.8)});
    }
    const auto cells = undominated_cells(front_of(points), reference, 1000);
    criterion = negative_log_hypervolume_improvement(cells.value_or(std::vector<Cell>()), scales);
  }

  /// The loss that has this target, found without the warp's inverse.
  [[nodiscard]] double loss_at(std::size_t m, double target) const {
    double low = -100;
    double high = 100;
    for (int step = 0; step < 20; ++step) {
      const double middle = (low + high) / 2;
      (scales[m].warp.target(middle) < target ? low : high) = middle;
    }
    const std::optional<double> aim = scales[m].target;
    return aim ? std::abs(low - *aim) : std::max(low, scales[m].least);
  }

  Vector reference;
  std::vector<Vector> points;
  std::vector<LossScale> scales;
  std::vector<Prediction> predictions;
  JointCriterion criterion;
};

}  // namespace

TEST_CASE("a front holds exactly the points that no other dominates") {
  Random random(GENERATE(range(0, 20)));
  const std::vector<Vector> points = lattice_points(30, 1 + random.index(5), 5, random);
  Rows expected;
  for (std::size_t i = 0; i < points.size(); ++i) {
    bool beaten = false;
    for (std::size_t j = 0; j < points.size(); ++j)
      beaten = beaten || (no_worse(points[j], points[i]) && (points[j] != points[i] || j < i));
    if (!beaten) expected.push_back(i);
  }
  CHECK(front_of(points).labels() == expected);
}

TEST_CASE("each undominated place lies in exactly one cell, and no other place in any") {
  Random random(GENERATE(range(0, 24)));
  const std::size_t objectives = 1 + random.index(5);
  const std::vector<Vector> points = lattice_points(4 * objectives, objectives, 6, random);
  const Vector reference(objectives, 4);
  const auto cells = undominated_cells(front_of(points), reference, 1000).value_or(std::vector<Cell>());
  const auto sampled = sampled_cells(front_of(points), reference, 20, random);
  for (Vector place : lattice_points(150, objectives, 6, random)) {
    for (double& loss : place) loss -= 0.5;
    const auto holds = [&](const Cell& cell) {
      return no_worse(cell.low, place) && no_worse(place, cell.high);
    };
    const bool open = no_worse(place, reference) && !is_dominated(place, points);
    REQUIRE(std::count_if(cells.begin(), cells.end(), holds) == (open ? 1 : 0));
    REQUIRE((open || std::none_of(sampled.begin(), sampled.end(), holds)));
  }
  // A sampled cell cannot grow in any objective.
  REQUIRE(!sampled.empty());
  for (const Cell& cell : sampled) {
    for (std::size_t m = 0; m < objectives; ++m) {
      Vector beyond = cell.high;
      for (double& loss : beyond) loss -= 0.25;
      beyond[m] += 0.5;
      REQUIRE((beyond[m] > reference[m] || is_dominated(beyond, points)));
    }
  }
}

TEST_CASE("a front with too many cells gives none") {
  const Front front = front_of({{0, 3}, {1, 2}, {2, 1}, {3, 0}});
  CHECK(undominated_cells(front, {4, 4}, 5));
  CHECK(!undominated_cells(front, {4, 4}, 4));
}

TEST_CASE("a certain prediction gains the volume that it adds") {
  Random random(GENERATE(range(0, 20)));
  const std::size_t objectives = 1 + random.index(4);
  const std::vector<Vector> points = lattice_points(6, objectives, 5, random);
  const Vector reference(objectives, 4.5);
  const Warp warp(Vector{0, 4}, 0);
  Vector losses;
  std::vector<Prediction> certain;
  for (std::size_t m = 0; m < objectives; ++m) {
    losses.push_back(random.uniform(-1, 2));
    certain.push_back({warp.target(losses.back()), 0});
  }
  const auto cells = undominated_cells(front_of(points), reference, 1000).value_or(std::vector<Cell>());
  const auto criterion =
      negative_log_hypervolume_improvement(cells, std::vector(objectives, LossScale{warp}));
  CHECK(std::exp(-criterion(certain, {})) == Approx(added_volume(losses, points, reference)).margin(1e-7));
}

TEST_CASE("expected hypervolume improvement agrees with Monte Carlo") {
  Random random(GENERATE(range(0, 9)));
  const Prospect prospect(1 + random.index(3), random);
  constexpr int draws = 3000;
  double sum = 0;
  double squares = 0;
  for (int draw = 0; draw < draws; ++draw) {
    Vector losses;
    for (const auto [mean, sigma] : prospect.predictions)
      losses.push_back(prospect.loss_at(losses.size(), mean + (sigma * random.normal())));
    const double gain = added_volume(losses, prospect.points, prospect.reference);
    sum += gain / draws;
    squares += gain * gain / draws;
  }
  const double standard_error = std::sqrt((squares - (sum * sum)) / draws);
  CHECK(std::exp(-prospect.criterion(prospect.predictions, {})) ==
        Approx(sum).margin((4 * standard_error) + 1e-9));
}

TEST_CASE("hypervolume improvement has the derivatives that finite differences give, far away too") {
  Random random(GENERATE(range(0, 12)));
  Prospect prospect(1 + random.index(4), random);
  prospect.predictions.front().mean += GENERATE(0, 30);
  std::vector<Prediction> slopes(prospect.predictions.size());
  REQUIRE(std::isfinite(prospect.criterion(prospect.predictions, slopes)));
  for (std::size_t m = 0; m < slopes.size(); ++m) {
    for (double Prediction::* part : {&Prediction::mean, &Prediction::sigma}) {
      constexpr double h = 1e-4;
      const auto moved = [&](double step) {
        std::vector<Prediction> at = prospect.predictions;
        at[m].*part += step;
        return prospect.criterion(at, {});
      };
      CHECK(slopes[m].*part == Approx((moved(h) - moved(-h)) / (2 * h)).epsilon(1e-3).margin(1e-5));
    }
  }
}

TEST_CASE("the chance of lying between two bounds, and its derivatives") {
  const double mean = GENERATE(-1.5, 0.2, 0.9, 3.0);
  const double low = GENERATE(as<double>(), -infinity, 0);
  const double high = GENERATE(as<double>(), 1, infinity);
  if (std::isinf(low) && std::isinf(high)) return;
  const auto at = [&](double m, double s) { return negative_log_probability_between({m, s}, low, high); };
  const auto below = [&](double bound) { return std::erfc((mean - bound) / 0.7 / std::sqrt(2.0)) / 2; };
  constexpr double h = 1e-6;
  const Merit merit = at(mean, 0.7);
  CHECK(std::exp(-merit.value) == Approx(below(high) - below(low)));
  CHECK(merit.by_mean == Approx((at(mean + h, 0.7).value - at(mean - h, 0.7).value) / (2 * h)).margin(1e-7));
  CHECK(merit.by_sigma == Approx((at(mean, 0.7 + h).value - at(mean, 0.7 - h).value) / (2 * h)).margin(1e-7));
  CHECK(std::isfinite(at(1000 * mean, 0.7).value));
}

TEST_CASE("a criterion of several models has the gradient that finite differences give") {
  Random random(3);
  const ModelInputs inputs(Encoding(Space{real("x", 0, 1), real("y", 0, 1)}));
  TrainingSet set{.errors = Vector(8), .study_size = 8};
  for (int i = 0; i < 8; ++i) set.points.append_row(inputs.encoding().sample(random));
  Posteriors posteriors;
  std::vector<LossScale> scales;
  for (const double pace : {3.0, -5.0}) {
    set.values.clear();
    for (std::size_t i = 0; i < 8; ++i)
      set.values.push_back(std::sin(pace * set.points(i, 0)) + set.points(i, 1));
    posteriors.push_back(kernel_surrogate(inputs, {})(set, random));
    scales.push_back({posteriors.back()->warp()});
  }
  const auto cells =
      undominated_cells(front_of({{1, 0}, {0.5, 1}}), {2, 2}, 10).value_or(std::vector<Cell>());
  const Acquisition acquisition =
      acquisition_of(posteriors, negative_log_hypervolume_improvement(cells, scales));
  const Tensor point = Tensor::from_row(Vector{0.35, 0.3});
  Tensor gradient;
  acquisition(point, &gradient);
  const auto score = [&](const Tensor& at) { return acquisition(at, nullptr).front(); };
  testing::check_close(gradient, testing::finite_differences(score, point), 1e-4);
}
