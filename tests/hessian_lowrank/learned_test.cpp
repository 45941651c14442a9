#include <catch2/catch.hpp>
#include <functional>
#include <vector>

#include "support/derivatives.hpp"

import nninf.hessian_lowrank;
import nninf.surrogate;
import nninf.tensor_autodiff;

using namespace nninf;
using namespace nninf::testing;

TEST_CASE("H v agrees with a dense Hessian from differences of the loss alone") {
  Random random(1);
  const Sequential network = Sequential::dense(2, Shape{2, 2}, GENERATE("tanh", "sine"), random);
  const Variable points(random_tensor({4, 2}, random));
  const Vector values{1, -1, 0.5, 2};
  const auto loss_at = [&](const Tensor& parameters) {
    Sequential moved = network;
    moved.set_parameters(parameters.values());
    return squared_distance(moved.predict(points.value()), values) / 4;
  };
  const Tensor theta = Tensor::from_row(network.parameters());
  Tensor hessian;
  for (std::size_t j = 0; j < theta.size(); ++j) {
    const auto slope = [&](const Tensor& at) {
      Tensor above = at;
      Tensor below = at;
      above[j] += 1e-4;
      below[j] -= 1e-4;
      return (loss_at(above) - loss_at(below)) / 2e-4;
    };
    hessian.append_row(finite_differences(slope, theta).values());
  }
  const Tensor vectors = random_tensor({3, theta.size()}, random);
  const Variable loss = mean_squared_error(network.forward(points), values);
  check_close(hessian_products(loss, network.weights(), vectors), multiply(vectors, hessian), 1e-5);
}

TEST_CASE("the trained P Pt recovers a matrix of its rank, at any scale") {
  Random random(2);
  const double scale = GENERATE(0.1, 1.0, 30.0);
  const Tensor matrix = gram(random_tensor({10, 3}, random, -scale, scale));
  LowRankHessian hessian(10, 3, random);
  for (int round = 0; round < 12; ++round) {
    const Tensor vectors = random_tensor({15, 10}, random);
    hessian.train(vectors, multiply(vectors, matrix), 100);
  }
  const Tensor learned = hessian.apply(Tensor::identity(10));
  CHECK(squared_distance(learned.values(), matrix.values()) < 1e-6 * dot(matrix.values(), matrix.values()));
}

TEST_CASE("the pseudo-inverse meets Penrose's conditions when P has a repeated column") {
  Random random(3);
  Tensor factor = random_tensor({2, 5}, random);
  factor.append_row(Vector(factor.row(0).begin(), factor.row(0).end()));
  const Tensor matrix = multiply(factor, factor, Transpose::left);
  const Tensor inverse = PseudoInverse(factor).apply(Tensor::identity(5));
  check_close(multiply(multiply(matrix, inverse), matrix), matrix, 1e-9);
  check_close(multiply(multiply(inverse, matrix), inverse), inverse, 1e-9);
  check_close(multiply(matrix, inverse), multiply(inverse, matrix), 1e-9);
}
