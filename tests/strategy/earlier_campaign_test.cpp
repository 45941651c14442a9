#include <catch2/catch.hpp>
#include <cmath>
#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "support/models.hpp"

import nninf.strategy;

using namespace nninf;
using namespace nninf::testing;

TEST_CASE("a model that builds on an earlier campaign has the gradients that finite differences give") {
  const Encoding encoding = numbers_around_a_choice();
  Random random(1);
  const auto measure = [&](std::span<const double> point) {
    return std::sin(3 * point[0]) + (point[1] * point[2]) + (0.05 * random.normal());
  };
  Options options{.goal = Goal::minimize};
  while (options.pretrain.size() < 25) {
    const Vector point = encoding.sample(random);
    options.pretrain.push_back({encoding.decode(point), measure(point)});
  }
  const FeatureMap features = fit_earlier_campaign(encoding, options).value_or(EarlierCampaign{}).features;
  REQUIRE(features.groups == 1);

  TrainingSet set{.points = random_points(encoding, 6, random),
                  .errors = Vector(6),
                  .pending = random_points(encoding, 1, random),
                  .study_size = 6};
  for (std::size_t i = 0; i < 6; ++i) set.values.push_back(measure(set.points.row(i)));
  const auto posterior = kernel_surrogate(ModelInputs(encoding), {.features = features})(set, random);
  check_pullback(*posterior, random_points(encoding, 3, random), encoding, 1e-5);
}
