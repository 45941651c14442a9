#include <catch2/catch.hpp>
#include <cmath>
#include <cstddef>
#include <string>
#include <vector>

import nninf.error;
import nninf.space;
import nninf.tensor_autodiff;

namespace nninf {
namespace {

Encoding computing(const std::string& formula) {
  Parameter ligand = choice("c", {"A", "B"});
  ligand.properties["price"] = {3, 11};
  return Encoding(Space({real("x", -2, 5), real("y", 0.01, 10, {.log = true}), ligand}, {},
                        {{}, {.name = "z", .formula = formula}}, {}));
}

TEST_CASE("a formula's operators bind as they do on paper") {
  const auto value_of = [](const std::string& formula) {
    return computing(formula).computed({{"x", 3}, {"y", 2}, {"c", "B"}}).at("z");
  };
  CHECK(value_of("-x^2") == -9);
  CHECK(value_of("y^x^2") == 512);
  CHECK(value_of("y ** -1") == 0.5);
  CHECK(value_of("x - y - 1") == 0);
  CHECK(value_of("12 / x / y") == 2);
  CHECK(value_of("1 + c.price × (x − y)") == 12);
  CHECK(value_of("max(1, y, -x) + min(x, .5e1)") == 5);
}

TEST_CASE("a computed outcome's gradient agrees with finite differences") {
  constexpr double step = 1e-6;
  Random random(1);
  for (const char* formula : {"x^3 * y - c.price / y", "sqrt(y) * exp(-x) + log(y + 1)", "y^x + abs(x - 1)",
                              "min(x, y) * max(x * x, 2, y) / (1 + y)"}) {
    const Encoding encoding = computing(formula);
    for (int draw = 0; draw < 20; ++draw) {
      const Vector point = encoding.sample(random);
      Vector gradient;
      const double value = encoding.computed(1, point, &gradient);
      for (std::size_t j = 0; j < 2; ++j) {
        Vector above = point;
        Vector below = point;
        above[j] += step;
        below[j] -= step;
        const double slope =
            (encoding.computed(1, above, nullptr) - encoding.computed(1, below, nullptr)) / (2 * step);
        CHECK(gradient[j] == Approx(slope).epsilon(1e-5).margin(1e-7 * (1 + std::abs(value))));
      }
    }
  }
}

TEST_CASE("projection onto a disc finds the nearest point, and leaves an inner one alone") {
  const Encoding encoding(Space({real("x", -2, 2), real("y", -2, 2)}, {constraint_of("x^2 + y^2 <= 1")}));
  Random random(2);
  for (int draw = 0; draw < 50; ++draw) {
    const double x = random.uniform(-2, 2);
    const double y = random.uniform(-2, 2);
    Vector point = encoding.encode({{"x", x}, {"y", y}});
    REQUIRE(encoding.project(point));
    const double shrink = std::fmax(std::hypot(x, y), 1);
    CHECK(encoding.decode(point).number("x") == Approx(x / shrink).margin(1e-6));
    CHECK(encoding.decode(point).number("y") == Approx(y / shrink).margin(1e-6));
  }
}

TEST_CASE("a rule is met though its formula is flat or undefined in the middle") {
  for (const char* rule : {"x * y >= 3.5", "log(x - 1.5) + y >= 0", "1 / x >= 40"})
    CHECK_NOTHROW(Encoding(Space({real("x", -2, 2), real("y", -2, 2)}, {constraint_of(rule)})));
  CHECK_THROWS_AS(Encoding(Space({integer("a", 2, 60), integer("b", 2, 60)}, {constraint_of("a * b == 97")})),
                  Error);
}

}  // namespace
}  // namespace nninf
