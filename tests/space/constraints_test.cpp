#include <algorithm>
#include <catch2/catch.hpp>
#include <cmath>
#include <cstddef>
#include <set>
#include <string>
#include <utility>
#include <vector>

import nninf.error;
import nninf.space;
import nninf.tensor_autodiff;

namespace nninf {
namespace {

using enum Constraint::Relation;

Constraint sum(const Vector& coefficients, Constraint::Relation relation, double value) {
  Constraint constraint{.relation = relation, .value = value};
  for (std::size_t i = 0; i < coefficients.size(); ++i)
    constraint.terms.emplace_back(std::to_string(i), coefficients[i]);
  return constraint;
}

/// Names the parameters "0", "1", …, as `sum` does.
Encoding encoding_of(std::vector<Parameter> parameters, std::vector<Constraint> constraints) {
  for (std::size_t i = 0; i < parameters.size(); ++i) parameters[i].name = std::to_string(i);
  return Encoding(Space(std::move(parameters), std::move(constraints)));
}

std::vector<Parameter> unit_cube(std::size_t size) { return {size, real("", 0, 1)}; }

bool satisfies(const Params& params, const std::vector<Constraint>& constraints) {
  return std::all_of(constraints.begin(), constraints.end(), [&](const Constraint& constraint) {
    double excess = -constraint.value;
    for (const auto& [name, coefficient] : constraint.terms) excess += coefficient * params.number(name);
    return (constraint.relation == at_least || excess <= 1e-10) &&
           (constraint.relation == at_most || excess >= -1e-10);
  });
}

bool is_valid(const Encoding& encoding, const Vector& point) {
  std::vector<Diagnostic> warnings;
  return satisfies(encoding.checked(encoding.decode(point), warnings), encoding.space().constraints()) &&
         warnings.empty();
}

Vector uniform_vector(Random& random, std::size_t size, double low, double high) {
  Vector vector(size);
  for (double& element : vector) element = random.uniform(low, high);
  return vector;
}

TEST_CASE("samples and projections satisfy every kind of constraint", "[space]") {
  const Parameter trace = real("", 1e-6, 10, {.log = true});
  const Parameter share = real("", 0, 100);
  const std::vector<Encoding> encodings{
      encoding_of(unit_cube(40), {sum(Vector(40, 1), equal, 1)}),
      encoding_of({5, real("", 0, 1, {.step = 0.05})}, {sum(Vector(5, 1), equal, 1)}),
      encoding_of({trace, share, share}, {sum({1, 1, 1}, equal, 100), sum({0, 1, -2}, at_least, 0)}),
      encoding_of({trace, trace, trace}, {sum({1, 1, 1}, equal, 1e-4), sum({1, -1}, at_most, 0)}),
      encoding_of({3, integer("", 0, 1000)}, {sum({3, 5, 7}, equal, 1001)}),
      encoding_of({ordinal("", {1, 2, 5, 20, 50}), integer("", 1, 64, {.log = true}), share},
                  {sum({1, 1, 0.01}, equal, 30.5)}),
      encoding_of(unit_cube(4), {sum({1, 1, 1, 1}, at_most, 1e-6)}),
      encoding_of(unit_cube(3),
                  {sum({1, -1, 0.5}, at_most, 1e-7), sum({1, -1.000001, 0.5}, at_least, -1e-7)}),
      encoding_of(unit_cube(3), {sum({1, 1, 1}, at_most, 1), sum({1, 1, 1}, at_least, 1)}),
      encoding_of(unit_cube(4),
                  {sum({1, 1}, equal, 1), sum({2, 2}, equal, 2), sum({1, 0, 1, 1}, equal, 0.5)})};
  Random random(3);
  for (std::size_t k = 0; k < encodings.size(); ++k) {
    CAPTURE(k);
    const Encoding& encoding = encodings[k];
    std::set<Vector> distinct;
    for (std::size_t i = 0; i < 20; ++i) {
      const Vector drawn = i % 2 == 0 ? encoding.sample(random) : encoding.spread(1, i);
      REQUIRE(is_valid(encoding, drawn));
      distinct.insert(drawn);
      Vector point = uniform_vector(random, encoding.width(), -0.2, 1.2);
      REQUIRE(encoding.project(point));
      REQUIRE(is_valid(encoding, point));
      Vector again = point;
      REQUIRE((encoding.project(again) && again == point));
    }
    CHECK(distinct.size() >= 4);
  }
}

TEST_CASE("projection finds the nearest point of a random polytope", "[space]") {
  // p is nearest to t exactly when (t − p) · (q − p) ≤ 0 for every feasible q.
  Random random(4);
  for (std::size_t round = 0; round < 40; ++round) {
    const std::size_t size = 2 + (round % 5);
    const Vector inside = uniform_vector(random, size, 0, 1);
    std::vector<Constraint> constraints;
    for (std::size_t k = 0; k <= round % 6; ++k) {
      const Vector normal = uniform_vector(random, size, -1, 1);
      double value = 0;
      for (std::size_t i = 0; i < size; ++i) value += normal[i] * inside[i];
      const bool is_plane = k == 0 && round % 4 == 0;
      constraints.push_back(is_plane ? sum(normal, equal, value)
                                     : sum(normal, at_most, value + random.uniform(0, 0.1)));
    }
    const Encoding encoding = encoding_of(unit_cube(size), constraints);
    std::vector<Vector> targets;
    for (int i = 0; i < 8; ++i) targets.push_back(uniform_vector(random, size, -1, 2));
    std::vector<Vector> nearest = targets;
    for (Vector& point : nearest) REQUIRE((encoding.project(point) && is_valid(encoding, point)));
    for (std::size_t k = 0; k < targets.size(); ++k) {
      for (const Vector& other : nearest) {
        double along = 0;
        for (std::size_t i = 0; i < size; ++i)
          along += (targets[k][i] - nearest[k][i]) * (other[i] - nearest[k][i]);
        REQUIRE(along <= 1e-9);
      }
    }
  }
}

TEST_CASE("whole-number constraints agree with counting", "[space]") {
  Random random(5);
  const auto whole = [&](std::size_t most) {
    return static_cast<double>(random.index((2 * most) + 1)) - static_cast<double>(most);
  };
  for (int round = 0; round < 60; ++round) {
    const std::vector constraints{sum({whole(6), whole(6), whole(6)}, equal, whole(12)),
                                  sum({whole(3), whole(3), whole(3)}, at_most, whole(4))};
    std::size_t count = 0;
    for (int i = 0; i < 64; ++i)
      count += satisfies({{"0", i % 4}, {"1", i / 4 % 4}, {"2", i / 16}}, constraints) ? 1 : 0;
    const std::vector parameters(3, integer("", 0, 3));
    if (count == 0) {
      REQUIRE_THROWS_AS(encoding_of(parameters, constraints), Error);
    } else {
      REQUIRE(encoding_of(parameters, constraints).grid(64).value_or(Tensor()).rows() == count);
    }
  }
}

TEST_CASE("a mixture is sampled uniformly", "[space]") {
  // On the simplex of 5 parts, a part is above x with probability (1 − x)⁴.
  const Encoding encoding = encoding_of(unit_cube(5), {sum(Vector(5, 1), equal, 1)});
  Random random(6);
  double above_half = 0;
  double above_little = 0;
  for (int i = 0; i < 400; ++i) {
    for (const double part : encoding.sample(random)) {
      above_half += part > 0.5 ? 1.0 / 2000 : 0;
      above_little += part > 0.05 ? 1.0 / 2000 : 0;
    }
  }
  CHECK(above_half == Approx(std::pow(0.5, 4)).margin(0.02));
  CHECK(above_little == Approx(std::pow(0.95, 4)).margin(0.03));
}

TEST_CASE("a stepped mixture has neighbours", "[space]") {
  const Encoding encoding = encoding_of({3, integer("", 0, 10)}, {sum({1, 1, 1}, equal, 10)});
  const Vector start = encoding.encode({{"0", 2}, {"1", 3}, {"2", 5}});
  const Tensor near = encoding.neighbours(start);
  CHECK(near.rows() >= 12);
  for (std::size_t i = 0; i < near.rows(); ++i) {
    const Vector point(near.row(i).begin(), near.row(i).end());
    CHECK((is_valid(encoding, point) && point != start));
  }
}

TEST_CASE("an empty feasible set is refused, and a single point is not", "[space]") {
  CHECK_THROWS_WITH(
      encoding_of(unit_cube(2), {sum({1, 1}, at_least, 2.5)}),
      R"(no point within the parameters' bounds and steps satisfies constraint 1 ("0" + "1" >= 2.5))");
  CHECK_THROWS_AS(encoding_of(unit_cube(2), {sum({1, 1}, at_most, 1), sum({1, 1}, at_least, 1.000001)}),
                  Error);
  CHECK_THROWS_AS(encoding_of({2, integer("", 0, 50)}, {sum({2, 4}, equal, 31)}), Error);
  Random random(7);
  CHECK(encoding_of(unit_cube(2), {sum({1, 1}, at_most, 0)}).sample(random) == Vector{0, 0});
}

}  // namespace
}  // namespace nninf
