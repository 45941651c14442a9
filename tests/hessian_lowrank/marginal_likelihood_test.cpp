#include <catch2/catch.hpp>
#include <cmath>
#include <cstddef>
#include <functional>
#include <span>
#include <vector>

#include "support/derivatives.hpp"

import nninf.hessian_lowrank;
import nninf.tensor_autodiff;

using namespace nninf;
using namespace nninf::testing;

TEST_CASE("the marginal likelihood's gradient agrees with finite differences") {
  const bool free_amplitude = GENERATE(false, true);
  Random random(1);
  const Tensor jacobian = random_tensor({5, 3}, random);
  const Vector targets{0.3, -1.2, 2, 0.1, -0.6};
  const Vector noise{0.1, 0.3, 0.2, 0.1, 0.5};
  const GaussNewtonCurvature curvature(gram(jacobian), noise);
  const Tensor by_kernel = MarginalLikelihood(curvature, targets, free_amplitude).gradient(curvature);

  const auto half_cost = [&](const Tensor& moved) {  // J appears twice in J Jᵀ
    return MarginalLikelihood({gram(moved), noise}, targets, free_amplitude).cost / 2;
  };
  check_close(multiply(by_kernel, jacobian), finite_differences(half_cost, jacobian), 1e-6);

  const auto cost = [&](const Tensor& moved) {
    return MarginalLikelihood({gram(jacobian), copy_of(moved.values())}, targets, free_amplitude).cost;
  };
  const Tensor by_noise = finite_differences(cost, Tensor::from_row(noise));
  for (std::size_t i = 0; i < noise.size(); ++i) CHECK(by_kernel(i, i) == Approx(by_noise[i]));
}

TEST_CASE("a free amplitude is the factor on the kernel that costs least") {
  const Vector targets{3, -4};
  const auto scaled = [&](double factor, bool free_amplitude) {
    return MarginalLikelihood({Tensor({2, 2}, {2 * factor, factor, factor, factor}), Vector(2, 0.1 * factor)},
                              targets, free_amplitude);
  };
  const MarginalLikelihood best = scaled(1, true);
  CHECK(scaled(best.amplitude, false).cost == Approx(best.cost));
  CHECK(scaled(best.amplitude * 1.01, false).cost > best.cost);
  CHECK(scaled(best.amplitude / 1.01, false).cost > best.cost);
}
