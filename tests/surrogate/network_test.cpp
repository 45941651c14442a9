#include <catch2/catch.hpp>
#include <cmath>
#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "support/cross_entropy.hpp"
#include "support/derivatives.hpp"

import nninf.surrogate;
import nninf.tensor_autodiff;

using namespace nninf;
using namespace nninf::testing;

namespace {

Sequential small_cnn(Random& random, bool freeze_first = false) {
  Sequential network({1, 5, 5});
  const Tensor filters = random_tensor({2, 1, 2, 2}, random);
  Layer first = layers::convolution(network.output(), filters, random_tensor({2}, random), {});
  first.frozen = freeze_first;
  network.add(first);
  network.add(layers::max_pool(network.output(), {.size = {2, 2}, .stride = {2, 2}}));
  network.add(layers::activation(network.output(), "tanh"));
  network.add(layers::flatten(network.output()));
  network.add(layers::linear(network.output(), 1, random));
  return network;
}

}  // namespace

TEST_CASE("image layers have two derivatives by their inputs and weights") {
  Random random(2);
  const Shape image{2, 3, 3};
  const Window window{.size = {2, 2}, .stride = {1, 2}};
  const Tensor filters = random_tensor({2, 2, 2, 1}, random);
  for (const Layer& layer : {layers::convolution(image, filters, random_tensor({2}, random),
                                                 {.stride = {2, 1}, .padding = {1, 0}}),
                             layers::max_pool(image, window), layers::average_pool(image, window)}) {
    std::vector<Variable> inputs = layer.weights;
    inputs.emplace_back(random_tensor({2, 18}, random));
    const auto apply = [&](const std::vector<Variable>& x) {
      std::vector<Probe> probes;
      return layer.apply(x.back(), {x.begin(), x.end() - 1}, probes);
    };
    check_derivatives(apply, inputs);
  }
}

TEST_CASE("losses have the right values and two derivatives") {
  const Variable logits(Tensor({2, 2}, {0, std::log(3.0), 1000, 1000}));
  CHECK(mean_cross_entropy(logits, {1, 0}).value()[0] == Approx(-std::log(0.75 * 0.5) / 2));
  CHECK(mean_squared_error(Variable(Tensor({2, 1}, {1, 2})), Vector{0, 5}).value()[0] == 5);
  Random random(3);
  check_derivatives([](const auto& x) { return mean_cross_entropy(x[0], {2, 0}); },
                    {Variable(random_tensor({2, 3}, random))});
  check_derivatives([](const auto& x) { return mean_squared_error(x[0], Vector{2, 0}); },
                    {Variable(random_tensor({2, 1}, random))});
}

TEST_CASE("per-sample gradients agree with finite differences, and their factored products with dense ones") {
  Random random(4);
  const Sequential network =
      GENERATE(true, false) ? small_cnn(random) : Sequential::dense(25, Shape{3, 2}, "silu", random);
  const Tensor points = random_tensor({3, 25}, random);
  const Tangents tangents(network, points);
  const Tensor rows = tangents.rows();
  for (std::size_t i = 0; i < points.rows(); ++i) {
    const auto output = [&](const Tensor& parameters) {
      Sequential moved = network;
      moved.set_parameters(parameters.values());
      return moved.predict(points)[i];
    };
    check_close(rows.row(i), finite_differences(output, Tensor::from_row(network.parameters())), 1e-7);
    CHECK(tangents.squared_norms().value()[i] == Approx(dot(rows.row(i), rows.row(i))));
  }
  const Tensor directions = random_tensor({2, rows.columns()}, random);
  check_close(tangents.along(directions).value(), multiply(rows, directions, Transpose::right), 1e-12);
  check_close(tangents.inner(tangents).value(), gram(rows), 1e-12);

  std::vector<Tangents> parts;
  in_batches(points, 2, [&](const Tensor& batch) { parts.emplace_back(network, batch); });
  REQUIRE(parts.size() == 2);
  check_close(Tangents::joined(parts).rows(), rows, 1e-12);
}

TEST_CASE("training continues from the last weights, with each activation") {
  Random random(5);
  Sequential network = Sequential::dense(1, Shape{8}, GENERATE("relu", "tanh", "silu", "sine"), random);
  const Tensor points = random_tensor({16, 1}, random, -2, 2);
  Vector values;
  for (const double x : points.values()) values.push_back(x * x / 2);
  Adam adam;
  for (int round = 0; round < 20; ++round) train(network, adam, points, values, {.steps = 10}, random);
  CHECK(squared_distance(network.predict(points), values) < 0.02 * dot(values, values));
}

TEST_CASE("a classifier learns by cross-entropy, and its frozen layer stays as it was") {
  Random random(6);
  Sequential network = small_cnn(random, true);
  network.add(layers::linear(network.output(), 2, random));
  const Vector before = concatenate(network.layers()[0].weights);
  Tensor images = random_tensor({8, 25}, random, 0, 0.2);
  const std::vector<std::uint32_t> classes{0, 1, 0, 1, 0, 1, 0, 1};
  for (std::size_t i = 0; i < 8; ++i) images(i, classes[i] == 0 ? 6 : 18) = 2;
  Adam adam;
  const auto loss = [&] { return mean_cross_entropy(network.forward(Variable(images)), classes); };
  Vector parameters = network.parameters();
  for (int step = 0; step < 80; ++step) {
    adam.step(parameters, concatenate(gradients(loss(), network.weights())), 0.1);
    network.set_parameters(parameters);
  }
  CHECK(loss().value()[0] < 0.05);
  CHECK(concatenate(network.layers()[0].weights) == before);
}
