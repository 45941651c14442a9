/// What the default method makes of a batch once a model guides it.
#include <algorithm>
#include <cmath>
#include <limits>
#include <string>
#include <variant>
#include <vector>

#include "support/seeds.hpp"
#include "support/studies.hpp"

using namespace nninf;
using namespace nninf::testing;

namespace {

/// Fifteen results show the bowl, but leave the model unsure of the ripples.
double rippled_bowl(const Params& params) {
  const double x = params.number("x");
  const double y = params.number("y");
  const double z = params.number("z");
  const double ripples = 2 + std::sin((9 * x) + (4 * z)) + std::sin((8 * y) - (5 * x));
  return bowl(params) + std::pow(z - 0.1, 2) + (0.15 * ripples);
}

std::vector<Trial> batch_after_random_results(const Options& options) {
  const Space cube{real("x", -1, 1), real("y", -1, 1), real("z", -1, 1)};
  Optimizer optimizer(cube, options);
  for (const Trial& past : Optimizer(cube, {.seed = options.seed + 1000, .method = "random"}).ask(15)) {
    optimizer.add(past.params, rippled_bowl(past.params));
  }
  return optimizer.ask(8);
}

double gap_to_nearest(const Trial& trial, const std::vector<Trial>& batch) {
  double gap = std::numeric_limits<double>::infinity();
  for (const Trial& other : batch) {
    const auto along = [&](const char* name) {
      return trial.params.number(name) - other.params.number(name);
    };
    if (other.id != trial.id) gap = std::min(gap, std::hypot(along("x"), along("y"), along("z")));
  }
  return gap;
}

}  // namespace

TEST_CASE("a batch is spread out, and still aimed at good values", "[quality]") {
  const auto typical_gap = [](const Options& options) {
    const std::vector<Trial> batch = batch_after_random_results(options);
    std::vector<double> gaps;
    for (const Trial& trial : batch) gaps.push_back(gap_to_nearest(trial, batch));
    return median_of(gaps);
  };
  const auto typical_value = [](const Options& options) {
    std::vector<double> values;
    for (const Trial& trial : batch_after_random_results(options))
      values.push_back(rippled_bowl(trial.params));
    return median_of(values);
  };
  // Proposals that ignore the pending trials all fall on one minimum of the criterion.
  CHECK(median_over_seeds(5, typical_gap) > 0.015);
  CHECK(median_over_seeds(5, typical_value) < 0.85);
}
