/// How well the default method searches. Each limit lies far from both its median and random search's.
#include <cmath>
#include <string>
#include <variant>
#include <vector>

#include "support/seeds.hpp"
#include "support/studies.hpp"

import nninf.tensor_autodiff;

using namespace nninf;
using namespace nninf::testing;

TEST_CASE("under noise, the recommended point is truly near the optimum", "[quality]") {
  const Space space({real("x", -1, 1), real("y", -1, 1), array("rest", {3}, -1, 1)}, {}, {.noisy = true});
  const auto truth = [](const Params& params) {
    double sum = bowl(params);
    for (const double input : params.array("rest")) sum += std::pow(input - 0.35, 2);
    return sum;
  };
  const auto regret = [&](const Options& options) {
    Random noise(options.seed, 77);
    Optimizer optimizer(space, options);
    optimizer.run([&](const Params& params) { return truth(params) + (0.2 * noise.normal()); }, 50);
    return truth(best_of(optimizer).params);
  };
  CHECK(median_over_seeds(5, regret) < 0.17);
}

TEST_CASE("reals, an integer, an ordinal and a choice are solved together", "[quality]") {
  const Space space{real("x", -1, 1), real("y", -1, 1), integer("stages", 1, 12),
                    ordinal("dose", {0.5, 1, 2, 5, 10}), choice("solvent", {"water", "ethanol", "acetone"})};
  // A wrong solvent also moves the best x. Any wrong level costs more than 0.027.
  const auto loss = [](const Params& params) {
    const double solvent = params.label("solvent") == "ethanol" ? 0 : 0.3;
    return bowl(at(params.number("x") + solvent, params.number("y"))) + solvent +
           std::pow((params.number("stages") - 8) / 6, 2) +
           std::pow(std::log10(params.number("dose") / 2), 2);
  };
  const auto regret = [&](const Options& options) { return loss(minimize(loss, space, 45, options).params); };
  CHECK(median_over_seeds(3, regret) < 0.005);
}
