#include <catch2/catch.hpp>

#include <cmath>
#include <cstddef>
#include <functional>
#include <limits>
#include <optional>
#include <span>
#include <vector>

import nninf.acquisition;
import nninf.space;
import nninf.tensor_autodiff;

using namespace nninf;

namespace {

/// Σ (j + 1)² (x_j − target_j)².
Acquisition bowl_at(const Vector& target) {
  return [target](const Tensor& points, Tensor* gradients) {
    Vector scores(points.rows());
    if (gradients != nullptr) *gradients = Tensor(points.shape());
    for (std::size_t i = 0; i < points.rows(); ++i) {
      for (std::size_t j = 0; j < target.size(); ++j) {
        const auto weight = static_cast<double>((j + 1) * (j + 1));
        const double offset = points(i, j) - target[j];
        scores[i] += weight * offset * offset;
        if (gradients != nullptr) (*gradients)(i, j) = 2 * weight * offset;
      }
    }
    return scores;
  };
}

Vector found(const Encoding& encoding, const Vector& target, const SearchPlan& plan = {}) {
  Random random(1);
  return search(bowl_at(target), encoding, plan, random).value_or(Optimum{}).point;
}

}  // namespace

TEST_CASE("the search finds a minimum inside the box, or on its wall") {
  const Encoding cube(Space{real("a", 0, 1), real("b", 0, 1), real("c", 0, 1)});
  CHECK_THAT(found(cube, {0.3, 0.8, 1.4}), Catch::Matchers::Approx(Vector{0.3, 0.8, 1}).margin(1e-5));
  CHECK_THAT(found(cube, {0.3, 0.8, 0.5}, {.low = {0.4, 0.4, 0.4}, .high = {0.6, 0.6, 0.6}}),
             Catch::Matchers::Approx(Vector{0.4, 0.6, 0.5}).margin(1e-5));
}

TEST_CASE("the search finds the minimum on a mixture's plane") {
  const Constraint total{
      .terms = {{"a", 1}, {"b", 1}, {"c", 1}}, .relation = Constraint::Relation::equal, .value = 1};
  const Encoding mixture(Space({real("a", 0, 1), real("b", 0, 1), real("c", 0, 1)}, {total}));
  // Lagrange: each part is inversely proportional to its weight.
  CHECK_THAT(found(mixture, {0, 0, 0}),
             Catch::Matchers::Approx(Vector{36.0 / 49, 9.0 / 49, 4.0 / 49}).margin(1e-4));
}

TEST_CASE("the search rounds integers and picks choices") {
  const Encoding mixed(Space{integer("n", 0, 50000), choice("c", {"x", "y", "z"}), real("r", 0, 1)});
  const Params best = mixed.decode(found(mixed, {0.246802, 1, 0.5}));
  CHECK(best.number("n") == 12340);
  CHECK(best.label("c") == "z");
}

TEST_CASE("the search passes over excluded points, and gives nothing if all are") {
  const Encoding line(Space{integer("n", 0, 4)});
  const auto first_two = [&](std::span<const double> point) { return line.decode(point).number("n") < 2; };
  CHECK(line.decode(found(line, {0}, {.excluded = first_two})).number("n") == 2);
  CHECK(found(line, {0}, {.excluded = [](std::span<const double>) { return true; }}).empty());
}

TEST_CASE("the best candidate is an exact copy of its row, and never an excluded one") {
  const auto best = [](const Exclusion& excluded) {
    return best_among(bowl_at({0.4}), Tensor({3, 1}, {0.1, 0.37, 0.9}), excluded).value_or(Optimum{}).point;
  };
  CHECK(best({}) == Vector{0.37});
  CHECK(best([](std::span<const double> point) { return point[0] == 0.37; }) == Vector{0.1});
  CHECK(best([](std::span<const double>) { return true; }).empty());
}

TEST_CASE("the search passes over scores that are not finite, and says so if all are") {
  const double broken = GENERATE(std::nan(""), -std::numeric_limits<double>::infinity());
  const auto optimum_if_broken_above = [&](double limit) {
    const Acquisition acquisition = [&](const Tensor& points, Tensor* gradients) {
      Vector scores = bowl_at({0.3})(points, gradients);
      for (std::size_t i = 0; i < scores.size(); ++i) scores[i] = points[i] > limit ? broken : scores[i];
      return scores;
    };
    Random random(1);
    return search(acquisition, Encoding(Space{real("x", 0, 1)}), {}, random).value_or(Optimum{});
  };
  CHECK_THAT(optimum_if_broken_above(0.5).point, Catch::Matchers::Approx(Vector{0.3}).margin(1e-3));
  CHECK(std::isinf(optimum_if_broken_above(-1).score));
}

TEST_CASE("a confined acquisition is unchanged in its box, and worse outside than on the wall") {
  const Acquisition free = bowl_at({0.9, 0.5});
  const Tensor points({3, 2}, {0.3, 0.4, 0.6, 0.5, 0.9, 0.5});
  const Vector scores = confined(free, {0.2, 0.2}, {0.6, 0.6})(points, nullptr);
  CHECK(scores[0] == free(points, nullptr)[0]);
  CHECK(scores[1] == free(points, nullptr)[1]);
  CHECK(scores[2] > scores[1]);
}
