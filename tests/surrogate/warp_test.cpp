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
  CHECK_THAT(Warp(moved, level).targets(), Catch::Approx(warp.targets()));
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
