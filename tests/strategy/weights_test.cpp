#include <catch2/catch.hpp>
#include <cmath>
#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <variant>
#include <vector>

#include "support/models.hpp"

import nninf.acquisition;
import nninf.strategy;

using namespace nninf;
using namespace nninf::testing;

namespace {

void check_gradient_of(const Acquisition& weight, const Encoding& encoding, Random& random) {
  const Tensor point = random_points(encoding, 1, random);
  Tensor gradient;
  weight(point, &gradient);
  const Tensor slopes =
      slopes_by_numbers([&](const Tensor& at) { return weight(at, nullptr)[0]; }, point, encoding);
  CHECK(dot(slopes.values(), slopes.values()) > 0);
  for (std::size_t j = 0; j < slopes.size(); ++j)
    CHECK(gradient[j] == Approx(slopes[j]).epsilon(1e-3).margin(1e-5));
}

}  // namespace

TEST_CASE("a guess's weight is least at the guess, has its gradient, and fades") {
  const Encoding encoding(
      Space{with_guess(real("x", 0, 10), 8.0), with_guess(choice("c", {"a", "b"}), "b"), real("y", 0, 1)});
  Random random(GENERATE(1, 2, 3));
  const Guess guess(encoding);
  check_gradient_of(guess.faded_prior(5, encoding), encoding, random);
  const Tensor points({3, 3}, {0.8, 1, 0.3, 0.8, 0, 0.3, 0.2, 1, 0.3});
  const Vector early = guess.faded_prior(5, encoding)(points, nullptr);
  const Vector late = guess.faded_prior(20, encoding)(points, nullptr);
  CHECK(early[0] == Approx(0).margin(1e-12));
  for (const std::size_t away : {1, 2}) CHECK(early[away] > late[away]);
  CHECK_FALSE(guess.faded_prior(60, encoding));
}

TEST_CASE(
    "the cost of a cheap experiment has its gradient, and lies between its own and that plus a repeat") {
  const Encoding encoding(Space{real("x", 0, 1), real("y", 0, 1),
                                as_fidelity(choice("size", {"small", "full"}), "full", {2, 20})});
  Random random(GENERATE(1, 2, 3));
  const auto results = [&](std::size_t count) {
    TrainingSet set{.points = random_points(encoding, count, random),
                    .errors = Vector(count),
                    .noisy = true,
                    .study_size = count};
    for (std::size_t i = 0; i < count; ++i)
      set.values.push_back(std::sin(5 * set.points(i, 0)) + set.points(i, 1));
    return set;
  };
  const auto cheap = kernel_surrogate(ModelInputs(encoding), {})(results(12), random);
  TrainingSet costly = results(6);
  costly.lenders = {std::make_shared<const Lender>(Lender{.model = cheap, .is_proxy = true})};
  const Fits fits{.posteriors = {kernel_surrogate(ModelInputs(encoding), {})(costly, random)},
                  .proxies = {{cheap}}};
  const Acquisition cost = cost_weight(Dataset(encoding, Goal::minimize), fits, 0);
  check_gradient_of(cost, encoding, random);
  for (const double log_cost : cost(random_points(encoding, 20, random), nullptr))
    CHECK((std::exp(log_cost) > 0.1 && std::exp(log_cost) <= 1.1));
}
