#include <catch2/catch.hpp>
#include <cmath>
#include <functional>
#include <map>
#include <string>
#include <vector>

#include "support/derivatives.hpp"
#include "support/networks.hpp"

import nninf.optimizer;
import nninf.space;
import nninf.tensor_autodiff;

using namespace nninf;
using namespace nninf::testing;

TEST_CASE("a network that knows the objective finds its optimum in fewer trials than it has inputs") {
  Random random(1);
  const Tensor slopes = random_tensor({1, 40}, random);
  double highest = 0;
  for (const double slope : slopes.values()) highest += std::abs(slope);
  Optimizer optimizer(
      Space{array("x", {40}, -1, 1)},
      {.goal = Goal::maximize, .method = GENERATE("auto", "nn-inf"), .network = linear_network(slopes)});
  optimizer.run([&](const Params& params) { return dot(slopes.values(), params.array("x")); }, 15);
  CHECK(dot(slopes.values(), optimizer.best()->params.array("x")) > 0.8 * highest);
  CHECK(Optimizer::load(optimizer.save()).ask() == optimizer.ask());
}

TEST_CASE("auto learns a smooth pattern from fewer images than it has pixels") {
  Random random(2);
  const Network cnn{
      R"([{"type":"conv2d"},{"type":"max_pool2d","kernel_size":4},{"type":"flatten"},{"type":"head"}])",
      write_safetensors({{"0.weight", random_tensor({1, 1, 3, 3}, random)}})};
  Vector pattern;
  double highest = 0;
  for (int y = 0; y < 18; ++y) {
    for (int x = 0; x < 18; ++x) highest += std::abs(pattern.emplace_back(std::sin((0.3 * x) + (0.2 * y))));
  }
  Optimizer optimizer(Space{array("image", {18, 18}, -1, 1)}, {.goal = Goal::maximize, .network = cnn});
  optimizer.run([&](const Params& params) { return dot(pattern, params.array("image")); }, 30);
  CHECK(dot(pattern, optimizer.best()->params.array("image")) > 0.5 * highest);  // random images reach 0.1
}

TEST_CASE("auto still solves an objective that the user's network cannot express") {
  Optimizer optimizer(Space{real("x", -1, 1)}, {.network = linear_network(Tensor({1, 1}, {3}))});
  optimizer.run([](const Params& params) { return std::pow(params.number("x") - 0.3, 2); }, 16);
  CHECK(optimizer.best()->params.number("x") == Approx(0.3).margin(0.01));
}

TEST_CASE("a network that cannot serve is refused when the optimizer is made") {
  const auto make = [](const Network& network, const char* method = "auto") {
    const Optimizer optimizer(Space{real("x", 0, 1)}, {.method = method, .network = network});
  };
  const Tensor one({1, 1}, {1});
  CHECK_THROWS_WITH(make(linear_network(Tensor::zeros(3, 1))), Catch::Contains("3 outputs"));
  CHECK_THROWS_WITH(make(linear_network(Tensor::zeros(1, 2))), Catch::Contains("layer 0 (linear)"));
  CHECK_THROWS_WITH(make(linear_network(one, R"(,"frozen":true)")), Catch::Contains("unfreeze"));
  CHECK_THROWS_WITH(make(linear_network(one), "gp-lcb"), Catch::Contains("gp-lcb"));
}
