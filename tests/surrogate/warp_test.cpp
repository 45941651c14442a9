#include <catch2/catch.hpp>

#include <cstddef>
#include <span>
#include <vector>

import nninf.surrogate;
import nninf.tensor_autodiff;

using namespace nninf;

TEST_CASE("a warp inverts, has the slope it states, and ignores shift and scale") {
  constexpr double h = 1e-6;
  const int level = GENERATE(-Warp::harshest_level, -1, 0, 2, Warp::harshest_level);
  const Vector values{3, -1, 0.5, 900, 2, -1};
  const Warp warp(values, level);
  Vector moved = values;
  for (double& value : moved) value = (value * 1e305) - 1e307;
  CHECK_THAT(Warp(moved, level).targets(), Catch::Matchers::Approx(warp.targets()));
  CHECK(dot(warp.targets(), warp.targets()) == Approx(6));
  for (std::size_t i = 0; i < values.size(); ++i) {
    const double target = warp.targets()[i];
    CHECK(warp.inverse(target) == Approx(values[i]));
    CHECK(warp.slope(values[i]) == Approx(2 * h / (warp.inverse(target + h) - warp.inverse(target - h))));
  }
  CHECK(warp.inverse(50) - warp.inverse(40) <= 1.01 * (warp.inverse(40) - warp.inverse(30)));
  CHECK(warp.inverse(-40) - warp.inverse(-50) <= 1.01 * (warp.inverse(-30) - warp.inverse(-40)));
  CHECK(Warp(Vector{4, 4}, level).flat());
  CHECK(Warp(Vector{4, 4}, level).inverse(0) == 4);
}

TEST_CASE("a warp's target undoes its inverse among the values, and goes on rising beyond them") {
  const int level = GENERATE(-Warp::harshest_level, -1, 0, 2, Warp::harshest_level);
  const Vector values{3, -1, 0.5, 900, 2, -1};
  const Warp warp(values, level);
  for (std::size_t i = 0; i < values.size(); ++i) CHECK(warp.target(values[i]) == Approx(warp.targets()[i]));
  for (const double between : {-0.9, 1.0, 40.0, 899.0})
    CHECK(warp.inverse(warp.target(between)) == Approx(between));
  CHECK(warp.target(-1001) == Approx(warp.target(-1) - (1000 * warp.slope(-1))));
  CHECK(warp.target(1900) == Approx(warp.target(900) + (1000 * warp.slope(900))));
  // On the side that it compresses, the inverse follows the same tangent.
  const double beyond = level < 0 ? -5000 : 5000;
  CHECK(warp.inverse(warp.target(beyond)) == Approx(beyond));
}
