#include <catch2/catch.hpp>

#include <cmath>
#include <cstddef>
#include <span>
#include <utility>
#include <vector>

import nninf.surrogate;
import nninf.tensor_autodiff;

using namespace nninf;

namespace {

constexpr double h = 1e-6;

Tensor normal_matrix(std::size_t rows, std::size_t columns, Random& random) {
  Tensor matrix = Tensor::zeros(rows, columns);
  for (double& value : matrix.values()) value = random.normal();
  return matrix;
}

/// Two smooth inputs around a choice of two, with hyperparameters in general position.
BranchNetwork small_network(Random& random) {
  BranchNetwork network({{0, false}, {1, true}, {1, true}, {2, false}}, 6, random);
  Hyperparameters hyper = network.hyperparameters();
  for (double& value : hyper.logs) value = 0.4 * random.normal();
  network.set_hyperparameters(hyper);
  return network;
}

}  // namespace

TEST_CASE("the fused input gradient agrees with finite differences") {
  Random random(GENERATE(1, 2, 3));
  BranchNetwork network = small_network(random);
  const Tensor data = normal_matrix(5, 4, random);
  if (GENERATE(false, true)) network.train_step(network.forward(data), normal_matrix(1, 5, random).values());
  const Activations rows = network.forward(data);
  const Sensitivity by{.similarity = normal_matrix(2, 5, random), .self = {0.3, -0.8}, .bend = {1.5, 0.7}};
  const auto scalar = [&](const Tensor& points) {
    const Activations at = network.forward(points);
    return dot(network.similarity(at, rows).value.values(), by.similarity.values()) +
           dot(network.self_similarity(at), by.self) + dot(at.bend, by.bend);
  };

  const Tensor points = normal_matrix(2, 4, random);
  const Activations at = network.forward(points);
  const Tensor gradient = network.input_gradient(at, rows, network.similarity(at, rows), by);
  for (std::size_t i = 0; i < points.size(); ++i) {
    Tensor above = points;
    Tensor below = points;
    above[i] += h;
    below[i] -= h;
    CHECK(gradient[i] == Approx((scalar(above) - scalar(below)) / (2 * h)).margin(1e-6));
  }
  CHECK(network.self_similarity(at)[1] == Approx(network.similarity(at, at).value(1, 1)));
}

TEST_CASE("the evidence's gradient agrees with finite differences") {
  Random random(GENERATE(4, 5, 6));
  const BranchNetwork network = small_network(random);
  const Tensor points = normal_matrix(9, 4, random);
  const Tensor targets = normal_matrix(1, 9, random);
  const Vector known_noise(9, GENERATE(0.0, 0.2));
  const Vector gradient = Evidence(network, points, known_noise).gradient(targets.values());
  for (std::size_t i = 0; i < gradient.size(); ++i) {
    const auto cost_at = [&](double shift) {
      BranchNetwork moved = network;
      Hyperparameters hyper = network.hyperparameters();
      hyper.logs[i] += shift;
      moved.set_hyperparameters(std::move(hyper));
      return Evidence(moved, points, known_noise).cost(targets.values());
    };
    CHECK(gradient[i] == Approx((cost_at(h) - cost_at(-h)) / (2 * h)).margin(1e-6));
  }
}

TEST_CASE("tuning finds the input that matters, and the noise") {
  Random random(7);
  BranchNetwork network({{0, false}, {1, false}, {2, false}}, 32, random);
  const Tensor points = normal_matrix(60, 3, random);
  Vector targets;
  for (std::size_t i = 0; i < 60; ++i)
    targets.push_back(std::sin(2 * points(i, 1)) + (0.1 * random.normal()));
  const Vector none(60);
  Tuner tuner(network.hyperparameters().logs.size(), {.local = true});
  for (int step = 0; step < 30; ++step) {
    network.set_hyperparameters(tuner.current());
    tuner.step(Evidence(network, points, none).gradient(targets));
  }
  const Hyperparameters& hyper = network.hyperparameters();
  CHECK(hyper[Hyperparameters::first_relevance + 1] > 2 * hyper[Hyperparameters::first_relevance]);
  CHECK(hyper[Hyperparameters::first_relevance + 1] > 2 * hyper[Hyperparameters::first_relevance + 2]);
  const Evidence evidence(network, points, none);
  const double amplitude = evidence.amplitude(targets, evidence.dual(targets));
  CHECK(std::sqrt(amplitude * hyper[Hyperparameters::noise]) == Approx(0.1).epsilon(0.35));
}

TEST_CASE("a warp inverts, has the slope it states, and ignores shift and scale") {
  const int rung = GENERATE(-Warp::highest_rung, -1, 0, 2, Warp::highest_rung);
  const Vector values{3, -1, 0.5, 900, 2, -1};
  const Warp warp(values, rung);
  Vector moved = values;
  for (double& value : moved) value = (value * 1e305) - 1e307;
  CHECK_THAT(Warp(moved, rung).targets(), Catch::Approx(warp.targets()));
  CHECK(dot(warp.targets(), warp.targets()) == Approx(6));
  for (std::size_t i = 0; i < values.size(); ++i) {
    const double target = warp.targets()[i];
    CHECK(warp.inverse(target) == Approx(values[i]));
    CHECK(warp.slope(values[i]) == Approx(2 * h / (warp.inverse(target + h) - warp.inverse(target - h))));
  }
  CHECK(warp.inverse(50) - warp.inverse(40) <= 1.01 * (warp.inverse(40) - warp.inverse(30)));
  CHECK(warp.inverse(-40) - warp.inverse(-50) <= 1.01 * (warp.inverse(-30) - warp.inverse(-40)));
  CHECK(Warp(Vector{4, 4}, rung).flat());
  CHECK(Warp(Vector{4, 4}, rung).inverse(0) == 4);
}
