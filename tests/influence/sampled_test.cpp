#include <catch2/catch.hpp>
#include <cmath>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "support/derivatives.hpp"

import nninf.hessian_lowrank;
import nninf.influence;
import nninf.surrogate;
import nninf.tensor_autodiff;

using namespace nninf;
using namespace nninf::testing;

namespace {

constexpr double ridge = 0.1;

/// Minimises the mean squared error + ridge |θ|², with `extra` more weight on observation `heavier`.
Vector refit(const Tensor& points, const Vector& values, std::size_t heavier, double extra) {
  Tensor weighted = points;
  for (std::size_t i = 0; i < points.rows(); ++i) {
    for (double& x : weighted.row(i))
      x *= (1 / static_cast<double>(points.rows())) + (i == heavier ? extra : 0);
  }
  Tensor normal = multiply(weighted, points, Transpose::left);
  for (std::size_t j = 0; j < normal.rows(); ++j) normal(j, j) += ridge;
  return Cholesky::of(normal)->solve(multiply(weighted, values, Transpose::left));
}

}  // namespace

TEST_CASE("on a ridge problem, influence through a trained P of full rank agrees with refitting") {
  Random random(1);
  const Tensor points = random_tensor({8, 3}, random);
  const Vector values = concatenate({Variable(random_tensor({8, 1}, random))});
  Sequential network({3});
  network.add(layers::linear({3}, Tensor::from_row(refit(points, values, 0, 0)), std::nullopt));
  const Variable theta = network.weights()[0];
  const Variable loss = mean_squared_error(network.forward(Variable(points)), values) +
                        affine(sum_to(theta * theta, 1, 1), ridge);
  const Tensor slopes = loss_gradients(network, points, values);
  LowRankHessian hessian(3, 3, random);
  hessian.train(slopes, hessian_products(loss, {theta}, slopes), 1000);
  const PseudoInverse inverse = hessian.pseudo_inverse();

  const auto by_refitting = [&](std::span<const double> x, std::size_t i) {
    return (dot(x, refit(points, values, i, 1e-5)) - dot(x, refit(points, values, i, -1e-5))) / 2e-5;
  };
  const Vector x{0.3, -0.8, 0.5};
  Vector expected;
  Vector expected_own;
  for (std::size_t i = 0; i < 8; ++i) {
    expected.push_back(by_refitting(x, i));
    expected_own.push_back(by_refitting(points.row(i), i));
  }
  check_close(influences_on(x, network, inverse, points, values), expected, 1e-6);
  check_close(self_influences(network, inverse, points, values), expected_own, 1e-6);
  CHECK(sampled_predictions(network, inverse.apply(slopes), Tensor::from_row(x))[0].sigma ==
        Approx(std::sqrt(dot(expected, expected) / 8)));
}

TEST_CASE("the gradient of the paper's mean and sigma by the point agrees with finite differences") {
  Random random(2);
  const Sequential network =
      Sequential::dense(3, Shape{4, 3}, GENERATE("relu", "tanh", "silu", "sine"), random);
  const Tensor directions = random_tensor({3, network.parameters().size()}, random);
  const Tensor points = random_tensor({2, 3}, random);
  const auto total = [&](const Tensor& at) {
    const std::vector<Prediction> each = sampled_predictions(network, directions, at);
    return each[0].mean - (0.5 * each[0].sigma) + (2 * each[1].sigma);
  };
  Posterior::Pullback pullback;
  sampled_predictions(network, directions, points, &pullback);
  check_close(pullback({{1, -0.5}, {0, 2}}), finite_differences(total, points), 1e-7);
}
