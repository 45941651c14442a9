#include <catch2/catch.hpp>
#include <cmath>
#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "support/models.hpp"

import nninf.study;

using namespace nninf;
using namespace nninf::testing;

namespace {

/// Two groups: the sine of each input, and the square of their sum.
ExternalNetwork sines_and_square() {
  const auto sum_of_row = [](const Batch& inputs, std::size_t i) {
    double sum = 0;
    for (std::size_t j = 0; j < inputs.columns; ++j) sum += inputs.values[(i * inputs.columns) + j];
    return sum;
  };
  return {.features =
              [=](const Batch& inputs) {
                std::vector<Batch> groups{inputs, {inputs.rows, 1}};
                for (double& value : groups[0].values) value = std::sin(value);
                for (std::size_t i = 0; i < inputs.rows; ++i)
                  groups[1].values.push_back(std::pow(sum_of_row(inputs, i), 2));
                return groups;
              },
          .gradients =
              [=](const Batch& inputs, const std::vector<Batch>& weights) {
                Batch slopes = inputs;
                for (std::size_t k = 0; k < slopes.values.size(); ++k) {
                  const std::size_t i = k / inputs.columns;
                  slopes.values[k] = (weights[0].values[k] * std::cos(inputs.values[k])) +
                                     (weights[1].values[i] * 2 * sum_of_row(inputs, i));
                }
                return slopes;
              }};
}

}  // namespace

TEST_CASE("a model on an external network has the gradients that finite differences give") {
  const Encoding encoding =
      GENERATE(numbers_around_a_choice(), Encoding(Space{array("image", {1, 9, 2}, -1, 2)}));
  const ModelInputs inputs(encoding);
  const ExternalFeatures external(sines_and_square(), inputs);
  Random random(GENERATE(1, 2));
  TrainingSet set{.points = random_points(encoding, 12, random), .errors = Vector(12), .study_size = 12};
  for (std::size_t i = 0; i < 12; ++i)
    set.values.push_back(std::sin(3 * set.points(i, 0)) + set.points(i, 2));
  external.expect(set.points);
  Surrogate surrogate = GENERATE(false, true) ? kernel_surrogate(inputs, {.features = external.map()})
                                              : paper_surrogate(inputs, external.with_head(0), {}, 0);
  check_pullback(*surrogate(set, random), random_points(encoding, 3, random), encoding, 1e-5);
}

TEST_CASE("a batch that does not hold its rows and columns is refused") {
  const ExternalNetwork network{
      [](const Batch& inputs) { return std::vector<Batch>{{inputs.rows, 2, {1}}}; }};
  CHECK_THROWS_WITH(ExternalFeatures(network, ModelInputs(unit_square())),
                    "network.features: group 0 has 1 values, but must have 16 rows of 2");
  CHECK_THROWS_WITH(ExternalFeatures({}, ModelInputs(unit_square())), Catch::Contains("it is empty"));
}
