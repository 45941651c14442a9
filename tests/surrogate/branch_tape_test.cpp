/// The branch network's fused products and derivatives, against the same network written out on the tape.
#include <catch2/catch.hpp>

#include <cmath>
#include <cstddef>
#include <span>
#include <vector>

import nninf.surrogate;
import nninf.tensor_autodiff;

using namespace nninf;
using namespace nninf::autodiff;

namespace {

constexpr std::size_t width = 5;
constexpr std::size_t waves = 10;

Variable constant(const Vector& row) { return Variable(Tensor::from_row(row)); }
Variable zeros(std::size_t count) { return constant(Vector(count)); }
Variable total(const Variable& x) { return sum_to(x, 1, 1); }

/// A network of one input with all hyperparameters 1, whose weights are read off its activations near 0.
struct Taped {
  Vector frequencies;
  Vector phases;
  Vector outputs;
  Vector single_frequencies;

  explicit Taped(const BranchNetwork& network) {
    constexpr double step = 0.01;
    const Activations at = network.forward(Tensor({2, 1}, {0, step}));
    const auto angle = [&](std::size_t i, std::size_t k) {
      return std::atan2(at.readout(i, k) * std::sqrt(width), at.cosines(i, k));
    };
    for (std::size_t k = 0; k < width; ++k) {
      phases.push_back(angle(0, k));
      frequencies.push_back(std::asin(std::sin(angle(1, k) - angle(0, k))) / step);
      outputs.push_back(at.slopes(0, k) * std::sqrt(width) / at.cosines(0, k));
    }
    for (std::size_t f = width; f < width + waves; ++f) {
      single_frequencies.push_back(std::atan2(at.readout(1, f), at.readout(1, f + waves)) / step);
    }
  }

  /// The output's gradient by every weight, each scaled to a prior variance of 1.
  [[nodiscard]] std::vector<Variable> features(const Variable& z) const {
    const std::vector<Variable> w{zeros(width), constant(phases), constant(outputs), zeros(waves),
                                  zeros(waves), zeros(1),         zeros(1),          zeros(1),
                                  zeros(1),     zeros(1),         zeros(1)};
    const Variable dense = w[2] * sin((z * (constant(frequencies) + affine(w[0], std::sqrt(0.2)))) + w[1]);
    const Variable angles = z * constant(single_frequencies);
    const Variable singles = (w[3] * sin(angles)) + (w[4] * sin(affine(angles, 1, std::acos(0.0))));
    const Variable pairs = (w[5] * z * z) + (w[6] * z) + affine(w[7], 0.5);
    const Variable bowl = (w[8] * affine(z * z, 1, -0.3)) + (w[9] * affine(z, 1.2));
    const Variable units =
        affine(total(dense), 1 / std::sqrt(width)) + affine(total(singles), 1 / std::sqrt(waves));
    return gradients(units + pairs + bowl + w[10], w);
  }

  [[nodiscard]] Variable similarity(const Variable& p, const Variable& q) const {
    const std::vector<Variable> left = features(p);
    const std::vector<Variable> right = features(q);
    Variable sum = zeros(1);
    for (std::size_t i = 0; i < left.size(); ++i) sum = sum + total(left[i] * right[i]);
    return sum;
  }
};

}  // namespace

TEST_CASE("the fused similarity and its gradient agree with the tape") {
  Random random(GENERATE(1, 2, 3));
  BranchNetwork network({{0, false}}, width, random);
  if (GENERATE(false, true))
    network.train_step(network.forward(Tensor({2, 1}, {-0.5, 0.8})), Vector{0.7, -1.1});
  const Taped taped(network);
  const Variable p = constant({random.normal()});
  const Variable q = constant({random.normal()});
  const Variable expected = taped.similarity(p, q);
  const Variable expected_self = taped.similarity(p, p);

  const Activations left = network.forward(p.value());
  const Activations right = network.forward(q.value());
  const Similarity between = network.similarity(left, right);
  CHECK(between.value[0] == Approx(expected.value()[0]).epsilon(1e-9));
  CHECK(network.self_similarity(left)[0] == Approx(expected_self.value()[0]).epsilon(1e-9));
  const Tensor slope =
      network.input_gradient(left, right, between, {.similarity = Tensor({1, 1}, {1}), .self = {3}});
  CHECK(slope[0] == Approx(gradients(expected + affine(expected_self, 3), {p})[0].value()[0]).epsilon(1e-9));
}

TEST_CASE("a training step is the Gauss-Newton step that the tape's gradients give") {
  Random random(4);
  BranchNetwork network({{0, false}}, width, random);
  const Taped before(network);
  const std::vector<Variable> features = before.features(constant({0.6}));
  network.train_step(network.forward(Tensor({1, 1}, {0.6})), Vector{0.1});
  const Taped after(network);
  for (std::size_t k = 0; k < width; ++k) {
    CHECK(after.frequencies[k] - before.frequencies[k] ==
          Approx(0.1 * std::sqrt(0.2) * features[0].value()[k]));
    CHECK(std::sin(after.phases[k]) == Approx(std::sin(before.phases[k] + (0.1 * features[1].value()[k]))));
    CHECK(after.outputs[k] - before.outputs[k] == Approx(0.1 * features[2].value()[k]));
  }
}
