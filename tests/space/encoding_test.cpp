#include <catch2/catch.hpp>
#include <cmath>
#include <cstddef>
#include <limits>
#include <map>
#include <set>
#include <string>
#include <utility>
#include <vector>

import nninf.error;
import nninf.space;
import nninf.tensor_autodiff;

namespace nninf {
namespace {

using Catch::Contains;

/// The values of the first parameter in each row.
std::multiset<double> first_values(const Encoding& encoding, const Tensor& points) {
  std::multiset<double> values;
  for (std::size_t i = 0; i < points.rows(); ++i) values.insert(encoding.decode(points.row(i)).number("x"));
  return values;
}

std::multiset<double> grid_of(Parameter parameter) {
  const Encoding encoding(Space{std::move(parameter)});
  return first_values(encoding, encoding.grid(100).value_or(Tensor()));
}

TEST_CASE("levels are the decimals that a person would write", "[space]") {
  CHECK(grid_of(real("x", 0.1, 0.7, {.step = 0.1})) == std::multiset{0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7});
  CHECK(grid_of(real("x", -0.3, 0.35, {.step = 0.15})) == std::multiset{-0.3, -0.15, 0.0, 0.15, 0.3});
  CHECK(grid_of(real("x", 0, 1, {.step = 1.0 / 3})) == std::multiset{0.0, 1.0 / 3, 2.0 / 3, 1.0});
  CHECK(grid_of(integer("x", 1, 10, {.log = true, .step = 4})) == std::multiset{1.0, 5.0, 9.0});
  CHECK(grid_of(ordinal("x", {10, 0.1, 1})) == std::multiset{0.1, 1.0, 10.0});
  CHECK(grid_of(integer("x", 7, 7, {.log = true})) == std::multiset{7.0});
  CHECK(grid_of(ordinal("x", {0.5})) == std::multiset{0.5});
  CHECK(grid_of(integer("x", 0, 100)).empty());
}

TEST_CASE("no value leaves its range by one bit", "[space]") {
  Random random(1);
  for (int i = 0; i < 200; ++i) {
    const double low = std::exp(5 * random.normal());
    const double high = low * (1 + std::exp(3 * random.normal()));
    const Encoding encoding(Space{real("x", low, high, {.log = i % 2 == 0})});
    REQUIRE(encoding.decode(Vector{0.0}).number("x") == low);
    REQUIRE(encoding.decode(Vector{1.0}).number("x") == high);
    REQUIRE(encoding.decode(Vector{std::nextafter(1.0, 0.0)}).number("x") <= high);
  }
}

TEST_CASE("projected points survive decoding and encoding", "[space]") {
  const Encoding encoding(Space{integer("x", 1, 1'000'000'000, {.log = true}), ordinal("o", {1, 2, 50}),
                                real("s", -1, 1, {.step = 0.05}), choice("c", {"a", "b", "c"}),
                                integer("fixed", 3, 3), choice("only", {"one"})});
  Random random(2);
  for (int i = 0; i < 200; ++i) {
    Vector point(encoding.width());
    for (double& input : point) input = random.uniform(-0.2, 1.2);
    REQUIRE(encoding.project(point));
    REQUIRE(encoding.encode(encoding.decode(point)) == point);
    Vector again = point;
    REQUIRE((encoding.project(again) && again == point));
  }
  Vector broken(encoding.width(), std::numeric_limits<double>::quiet_NaN());
  CHECK_FALSE(encoding.project(broken));
}

TEST_CASE("coordinates follow the scale", "[space]") {
  const Encoding encoding(Space{real("x", 1e-4, 1, {.log = true}), ordinal("o", {1, 10, 1000}),
                                array("a", {2}, -1, 1), choice("c", {"a", "b"})});
  const Params params{{"x", 0.01}, {"o", 10}, {"a", std::vector{-1.0, 0.5}}, {"c", "b"}};
  CHECK_THAT(encoding.encode(params), Catch::Matchers::Approx(Vector{0.5, 0.5, 0, 0.75, 1}));
}

TEST_CASE("any two labels are as far apart as the ends of a range", "[space]") {
  const Encoding encoding(Space{real("x", 0, 10), choice("c", {"a", "b", "c"})});
  const Vector first = encoding.encode({{"x", 0}, {"c", "a"}});
  CHECK(encoding.squared_distance(first, encoding.encode({{"x", 5}, {"c", "a"}})) == 0.25);
  CHECK(encoding.squared_distance(first, encoding.encode({{"x", 0}, {"c", "b"}})) == 1);
  CHECK(encoding.squared_distance(first, encoding.encode({{"x", 10}, {"c", "c"}})) == 2);
}

TEST_CASE("the spread puts one point in each cell, and differs by seed", "[space]") {
  const Encoding encoding(Space{real("x", 0, 1), real("y", 0, 1), integer("k", 0, 3)});
  std::set<std::pair<int, int>> cells;
  std::map<double, int> counts;
  for (std::size_t i = 0; i < 64; ++i) {
    const Vector point = encoding.spread(5, i);
    cells.emplace(static_cast<int>(8 * point[0]), static_cast<int>(8 * point[1]));
    ++counts[encoding.decode(point).number("k")];
  }
  CHECK(cells.size() == 64);
  CHECK(counts == std::map<double, int>{{0, 16}, {1, 16}, {2, 16}, {3, 16}});
  CHECK(encoding.spread(5, 0) != encoding.spread(6, 0));

  const Encoding wide(Space{array("a", {4000}, 0, 1)});
  CHECK(wide.spread(5, 1).back() != wide.spread(5, 2).back());
}

TEST_CASE("neighbours are one discrete move away", "[space]") {
  const Encoding encoding(Space{integer("x", 0, 10), choice("c", {"a", "b", "c"}), real("r", 0, 1)});
  const Tensor near = encoding.neighbours(encoding.encode({{"x", 3}, {"c", "a"}, {"r", 0.5}}));
  CHECK(first_values(encoding, near) == std::multiset<double>{1, 2, 4, 5, 7, 3, 3});
}

TEST_CASE("values from outside are ordered, warned of, or refused", "[space]") {
  const Encoding encoding(Space{real("x", 0, 1, {.step = 0.1}), choice("c", {"a", "b"})});
  std::vector<Diagnostic> warnings;
  const auto check = [&](const Params& params) { return encoding.checked(params, warnings); };
  CHECK(check({{"c", "a"}, {"x", 0.3}}) == Params{{"x", 0.3}, {"c", "a"}});
  CHECK(encoding.encode(check({{"x", 0.1 + 0.2}, {"c", "a"}})) == encoding.encode({{"x", 0.3}, {"c", "a"}}));
  CHECK_THROWS_WITH(check({{"x", 1.1}, {"c", "z"}}), R"("c" is "z", but must be one of "a", "b")");
  CHECK_THROWS_WITH(check({{"x", 30}, {"c", "a"}}), Contains("in or near the range 0 to 1"));
  CHECK_THROWS_WITH(check({{"x", "1"}, {"c", "a"}}), Contains("must be a number"));
  CHECK_THROWS_WITH(check({{"x", 1}}), Contains(R"("c" is missing)"));
  CHECK_THROWS_WITH(check({{"x", 1}, {"x", 1}}), Contains("twice"));
  CHECK_THROWS_WITH(check({{"y", 1}}), Contains(R"(no parameter "y")"));
  CHECK(warnings.empty());
  CHECK(check({{"x", 1.1}, {"c", "a"}}).number("x") == 1.1);
  CHECK(check({{"x", 0.25}, {"c", "a"}}).number("x") == 0.25);
  CHECK(warnings.size() == 2);
}

}  // namespace
}  // namespace nninf
