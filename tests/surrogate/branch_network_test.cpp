/// The branch network's kernel, against the units that it stands for.
#include <catch2/catch.hpp>
#include <cmath>
#include <cstddef>
#include <functional>
#include <limits>
#include <numbers>
#include <span>
#include <string>
#include <vector>

#include "support/models.hpp"

using namespace nninf;
using namespace nninf::testing;

namespace {

using Gain = double Hyperparameters::*;
using Units = std::function<Vector(std::span<const double> z)>;

/// The network over `numbers_around_a_choice`, with unequal inverse lengthscales and an off-centre frame.
BranchNetwork network_of(const std::vector<Gain>& branches, double gain, double scale = 1) {
  constexpr double off = -std::numeric_limits<double>::infinity();
  Hyperparameters hyper{.dense_scale = std::log(scale),
                        .single_scale = std::log(scale),
                        .dense_gain = off,
                        .pair_gain = off,
                        .single_gain = off,
                        .bowl_gain = off,
                        .inverse_lengthscales = {std::log(2), std::log(3), std::log(6)}};
  for (const Gain branch : branches) hyper.*branch = std::log(gain);
  const ModelInputs inputs(numbers_around_a_choice());
  return {inputs, inputs.frame(Vector{0.4, 0, 0.7}, 0.5), hyper};
}

Activations some_activations(const BranchNetwork& network) {
  return network.forward(Tensor({4, 3}, {0.1, 0, 0.9, 0.3, 0, 0.8, 0.95, 0.5, 0.2, 0.5, 1, 0.55}));
}

/// Checks that the kernel is a constant 1 plus `gain` times the inner products of the units' activations.
void check_kernel_of_units(const BranchNetwork& network, double gain, const Units& units, double tolerance) {
  const Activations p = some_activations(network);
  Tensor activations;
  for (std::size_t i = 0; i < p.inputs.rows(); ++i) activations.append_row(units(p.inputs.row(i)));
  Tensor expected = gram(activations);
  for (double& entry : expected.values()) entry = 1 + (gain * entry);
  check_close(network.similarity(p, p).value, expected, tolerance);
  check_close(network.similarity(p, some_activations(network)).value, expected, tolerance);
  for (std::size_t i = 0; i < expected.rows(); ++i)
    CHECK(network.self_similarity(p)[i] == Approx(expected(i, i)).epsilon(tolerance));
}

/// Where z is 0. No point is there, since a choice's indicators never are.
Activations origin() {
  return {.inputs = Tensor::zeros(1, 5), .squares = {0}, .singles = Tensor::zeros(1, 3)};
}

}  // namespace

TEST_CASE("the network's inputs are centred, framed and divided by their lengthscales") {
  const Activations p = some_activations(network_of({}, 1));
  // The inverse lengthscales 2, 3 and 6 have the norm 7, and each of three indicators has the mean 1/3.
  const Vector z{(0.95 - 0.4) / 0.5 * 2 / 7, -1.0 / 7, 2.0 / 7, -1.0 / 7, (0.2 - 0.7) / 0.5 * 6 / 7};
  check_close(p.inputs.row(2), z, 1e-12);
  CHECK(p.squares[2] == Approx(dot(z, z)));
}

TEST_CASE("the dense branch is the Matérn 5/2 kernel") {
  const BranchNetwork network = network_of({&Hyperparameters::dense_gain}, 1.7, 1 / 0.8);
  const Activations p = some_activations(network);
  const Tensor kernel = network.similarity(p, p).value;
  for (std::size_t i = 0; i < kernel.rows(); ++i) {
    for (std::size_t j = 0; j < kernel.rows(); ++j) {
      const double d = std::sqrt(squared_distance(p.inputs.row(i), p.inputs.row(j))) / 0.8;
      const double matern = (1 + (std::sqrt(5) * d) + (5 * d * d / 3)) * std::exp(-std::sqrt(5) * d);
      CHECK(kernel(i, j) == Approx(1 + (1.7 * matern)).epsilon(1e-12));
    }
  }
}

TEST_CASE("the dense branch is the limit of many sine units with Student-t frequencies") {
  constexpr std::size_t count = 40'000;
  constexpr double scale = 1.5;
  Random random(1);
  Tensor frequencies = Tensor::zeros(count, 5);
  Vector phases;
  for (std::size_t k = 0; k < count; ++k) {
    double chi_square = 0;
    for (int freedom = 0; freedom < 5; ++freedom) chi_square += std::pow(random.normal(), 2);
    for (double& frequency : frequencies.row(k))
      frequency = scale * random.normal() / std::sqrt(chi_square / 5);
    phases.push_back(random.uniform(0, 2 * std::numbers::pi));
  }
  const auto sines = [&](std::span<const double> z) {
    Vector units = multiply(frequencies, z);
    for (std::size_t k = 0; k < count; ++k)
      units[k] = std::sqrt(2.0 / count) * std::sin(units[k] + phases[k]);
    return units;
  };
  // A standard error is 0.005, and normal frequencies would miss by 0.08.
  check_kernel_of_units(network_of({&Hyperparameters::dense_gain}, 1, scale), 1, sines, 0.012);
}

TEST_CASE("the pair branch is every product of two inputs, with a constant as one more input") {
  const double square =
      std::sqrt(network_of({&Hyperparameters::pair_gain}, 1).self_similarity(origin())[0] - 1);
  REQUIRE(square > 0);
  const auto products = [&](std::span<const double> z) {
    Vector inputs = copy_of(z);
    inputs.push_back(std::sqrt(square));
    Vector units;
    for (const double left : inputs) {
      for (const double right : inputs) units.push_back(left * right);
    }
    return units;
  };
  check_kernel_of_units(network_of({&Hyperparameters::pair_gain}, 0.6), 0.6, products, 1e-12);
}

TEST_CASE("the bowl branch is a centred square and a tilt") {
  const BranchNetwork plain = network_of({&Hyperparameters::bowl_gain}, 1);
  const double centre = std::sqrt(plain.self_similarity(origin())[0] - 1);
  Activations on_rim = origin();  // where the centred square is zero, and only the tilt is left
  on_rim.inputs[0] = std::sqrt(centre);
  on_rim.squares[0] = centre;
  const double tilt = std::sqrt((plain.self_similarity(on_rim)[0] - 1) / centre);
  REQUIRE(tilt > 0);
  const auto square_and_tilt = [&](std::span<const double> z) {
    Vector units{dot(z, z) - centre};
    for (const double input : z) units.push_back(tilt * input);
    return units;
  };
  check_kernel_of_units(network_of({&Hyperparameters::bowl_gain}, 2.5), 2.5, square_and_tilt, 1e-12);
}

TEST_CASE("the single branch is sines and cosines of each number, and the indicators") {
  // The frequencies at the scale 1 are read off the first number's units, just beside the frame's centre.
  const Activations near =
      network_of({&Hyperparameters::single_gain}, 1).forward(Tensor({1, 3}, {0.401, 0, 0.7}));
  const std::size_t count = (near.singles.size() - 3) / 4;
  REQUIRE(count > 1);
  const auto waves = [&](std::span<const double> z) {
    Vector units{z[1], z[2], z[3]};
    for (std::size_t f = 0; f < count; ++f) {
      const double frequency = std::atan2(near.singles[f], near.singles[(2 * count) + f]) / near.inputs[0];
      for (const double number : {z[0], z[4]}) {
        for (const double phase : {0.0, std::numbers::pi / 2})
          units.push_back(std::sin((2 * frequency * number) + phase) / std::sqrt(3 * count));
      }
    }
    return units;
  };
  check_kernel_of_units(network_of({&Hyperparameters::single_gain}, 0.4, 2), 0.4, waves, 1e-9);
}

TEST_CASE("the branches add up, over one constant") {
  const auto kernel_of = [](const std::vector<Gain>& branches) {
    const BranchNetwork network = network_of(branches, 0.7);
    const Activations p = some_activations(network);
    return network.similarity(p, p).value;
  };
  const std::vector<Gain> all{&Hyperparameters::dense_gain, &Hyperparameters::pair_gain,
                              &Hyperparameters::single_gain, &Hyperparameters::bowl_gain};
  Vector sum(16, -3);
  for (const Gain branch : all) add_scaled(sum, 1, kernel_of({branch}).values());
  check_close(kernel_of(all), sum, 1e-12);
}

TEST_CASE(
    "a described choice is a plain one if its label has all the weight, or if its descriptors are "
    "indicators") {
  const double label_weight = GENERATE(-20.0, 0.3, 20.0);
  const Descriptors descriptors =
      label_weight == 20 ? Descriptors{{1}, {2}, {7}} : Descriptors{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
  const auto kernel_of = [&](const Descriptors& given) {
    const ModelInputs inputs(
        Encoding(Space{real("x", 0, 1), choice("c", {"p", "q", "r"}, given), real("y", 0, 1)}));
    Hyperparameters hyper{.inverse_lengthscales = {0.1, 0.5, -0.3}, .facets = Vector(inputs.facets())};
    if (!given.empty()) hyper.facets[0] = label_weight;
    const BranchNetwork network(inputs, inputs.frame(Vector{0.4, 0, 0.7}, 0.5), hyper);
    const Activations p = some_activations(network);
    return network.similarity(p, p).value;
  };
  check_close(kernel_of(descriptors), kernel_of({}), 0.005);  // the components are rounded
}

TEST_CASE("the longer a list, the less of its variance starts with the labels") {
  const auto [size, odds] = GENERATE(table<std::size_t, double>({{5, 0.3}, {90, 0.1}, {1000, 0.03}}));
  std::vector<std::string> labels;
  std::vector<std::vector<double>> rows;
  while (labels.size() < size) {
    rows.push_back({static_cast<double>(labels.size())});
    labels.push_back(std::to_string(labels.size()));
  }
  const ModelInputs inputs(Encoding(Space{choice("c", labels, rows)}));
  CHECK(std::pow(FacetShares(inputs, Vector(inputs.facets())).scale(0), 2) == Approx(odds / (1 + odds)));
}
