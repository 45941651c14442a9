/// With a user's network or an earlier campaign, `auto` keeps all that it does without them.
#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <limits>
#include <string>
#include <variant>
#include <vector>

#include "support/networks.hpp"
#include "support/seeds.hpp"
#include "support/studies.hpp"

import nninf.tensor_autodiff;

using namespace nninf;
using namespace nninf::testing;

namespace {

/// Runs the test once with a network that knows nothing, and once after a campaign whose optimum lay
/// elsewhere.
Options each_kind_of_knowledge() {
  Options options;
  if (GENERATE(true, false)) {
    options.network = tanh_network(2);
    return options;
  }
  for (const Trial& past : Optimizer(plane(), {.seed = 100, .method = "random"}).ask(20)) {
    options.pretrain.push_back(
        {past.params, bowl(at(past.params.number("x") + 0.3, past.params.number("y") - 0.2))});
  }
  return options;
}

/// Checks that the median of `measure` over some seeds is below `limit`, with each kind of knowledge.
void check_median_below(double limit, const std::function<double(const Options&)>& measure,
                        std::uint64_t seeds = 3) {
  Options options = each_kind_of_knowledge();
  CAPTURE(options.network.has_value());
  CHECK(median_over_seeds(seeds, [&](const Options& seeded) {
          options.seed = seeded.seed;
          return measure(options);
        }) < limit);
}

/// The distance from the best trial of a run to the bowl's bottom.
double miss_after(const BlackBox& function, std::size_t budget, const Options& options) {
  return std::sqrt(bowl(minimize(function, plane(), budget, options).params));
}

}  // namespace

TEST_CASE("with outside knowledge, a trust region closes in on the tip of a cone", "[quality]") {
  const auto cone = [](const Params& params) { return std::sqrt(bowl(params)); };
  check_median_below(0.001, [&](const Options& options) { return miss_after(cone, 45, options); });
}

TEST_CASE("with outside knowledge, a warp tames values that span many decades", "[quality]") {
  const auto steep = [](const Params& params) { return std::exp(8 * bowl(params)); };
  check_median_below(0.02, [&](const Options& options) { return miss_after(steep, 22, options); });
}

TEST_CASE("with outside knowledge, the search keeps out of a region that fails", "[quality]") {
  const auto fragile = [](const Params& params) {  // the slope leads into the failures
    return params.number("x") > 0 ? std::numeric_limits<double>::quiet_NaN() : bowl(params);
  };
  check_median_below(13, [&](const Options& options) {
    Optimizer optimizer(plane(), options);
    optimizer.run(fragile, 36);
    return static_cast<double>(optimizer.count(Trial::State::failed));
  });
}

TEST_CASE("with outside knowledge, a few scattered failures are not taken for bad values", "[quality]") {
  // The search moves on when a millionth of the bowl's depth is left, which is 0.001 from its bottom.
  const auto miss = [](const Options& options) {
    int calls = 0;
    const auto flaky = [&](const Params& params) {
      return ++calls % 7 == 0 ? std::numeric_limits<double>::quiet_NaN() : bowl(params);
    };
    return miss_after(flaky, 32, options);
  };
  check_median_below(2e-3, miss, 9);
}

TEST_CASE("with outside knowledge, declared noise changes the search, and the best is not luck",
          "[quality]") {
  const auto noisy_run = [](const Options& options, bool declared, std::size_t budget) {
    Random noise(options.seed);
    Optimizer optimizer(plane({.noisy = declared}), options);
    optimizer.run([&](const Params& params) { return bowl(params) + (0.1 * noise.normal()); }, budget);
    return optimizer;
  };
  SECTION("the search") {
    const Options options = each_kind_of_knowledge();
    CHECK_FALSE(noisy_run(options, true, 16).trials() == noisy_run(options, false, 16).trials());
  }
  SECTION("the best") {
    check_median_below(
        0.025, [&](const Options& options) { return bowl(best_of(noisy_run(options, true, 30)).params); }, 5);
  }
}

TEST_CASE("with outside knowledge, pending trials keep a batch apart, yet near good values", "[quality]") {
  check_median_below(0.06, [](const Options& options) {
    Optimizer optimizer(plane(), options);
    for (const Trial& past : Optimizer(plane(), {.seed = options.seed + 9, .method = "random"}).ask(12)) {
      const double ripple = std::sin((9 * past.params.number("x")) + (7 * past.params.number("y")));
      optimizer.add(past.params, bowl(past.params) + (0.05 * ripple));
    }
    const std::vector<Trial> batch = optimizer.ask(7);
    std::vector<double> gaps;
    std::vector<double> values;
    for (std::size_t i = 1; i < batch.size(); ++i) {
      const auto along = [&](const char* name) {
        return batch[i].params.number(name) - batch[i - 1].params.number(name);
      };
      gaps.push_back(std::hypot(along("x"), along("y")));
      values.push_back(bowl(batch[i].params));
    }
    // Proposals that ignored the pending trials would fall on one minimum of the criterion.
    CHECK(*std::min_element(gaps.begin(), gaps.end()) > 1e-4);
    return median_of(values);
  });
}

TEST_CASE("with outside knowledge, each ablation changes the search") {
  Options options = each_kind_of_knowledge();
  const auto trials_under = [&](const char* ablation) {
    options.ablation = ablation;
    Optimizer optimizer(plane(), options);
    optimizer.run([](const Params& params) { return std::sqrt(bowl(params)); }, 18);
    CHECK(optimizer.take_warnings().empty());
    return optimizer.trials();
  };
  const std::vector<Trial> whole = trials_under("");
  for (const char* ablation : {"no-sigma", "paper-sigma", "no-trust-region"}) {
    CAPTURE(options.network.has_value(), ablation);
    CHECK_FALSE(trials_under(ablation) == whole);
  }
}
