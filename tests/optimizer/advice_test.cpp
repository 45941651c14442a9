#include <catch2/catch.hpp>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <variant>
#include <vector>

import nninf;
import nninf.optimizer;
import nninf.tensor_autodiff;

namespace nninf {
namespace {

TEST_CASE("a run stops on a gain, and recommends a bound to widen") {
  for (std::uint64_t seed = 0; seed < 2; ++seed) {
    Parameter heat = real("heat", 0, 1);
    heat.tolerance = 0.02;
    Optimizer optimizer({heat, real("hours", 0, 1)}, {.seed = seed});
    const auto regret = [](const Params& p) {
      return (10 * std::pow(p.number("heat") - 0.3, 2)) + 1 - p.number("hours");
    };
    constexpr double gain = 0.2;
    optimizer.run(regret, RunLimits{.budget = 60, .gain = gain});
    CHECK(optimizer.trials().size() < 30);
    const Recommendation advice = optimizer.recommend();
    CHECK(regret(advice.params) < gain);
    CHECK(advice.at_bounds == std::vector<std::string>{"hours"});
    CHECK(advice.window.front().range.low < advice.params.number("heat"));
  }
}

TEST_CASE("joint draws have the model's intervals, and move together where points are close") {
  Optimizer optimizer(Space({real("x", 0, 1)}, {}, {.noisy = true}));
  Random random(3);
  for (int i = 0; i < 10; ++i) optimizer.add({{"x", i / 14.0}}, std::sin(i / 2.0) + (0.1 * random.normal()));
  const Tensor draws = Snapshot(optimizer).draws(Tensor({2, 1}, {0.9, 0.901}), 0, 4000);
  const Range interval = optimizer.intervals({{{"x", 0.9}}}).front();
  double inside = 0;
  double widest_gap = 0;
  for (std::size_t i = 0; i < draws.rows(); ++i) {
    inside += draws(i, 0) >= interval.low && draws(i, 0) <= interval.high ? 1 : 0;
    widest_gap = std::fmax(widest_gap, std::abs(draws(i, 0) - draws(i, 1)));
  }
  CHECK(inside / 4000 == Approx(0.95).margin(0.015));
  CHECK(widest_gap < 0.05 * (interval.high - interval.low));
}

}  // namespace
}  // namespace nninf
