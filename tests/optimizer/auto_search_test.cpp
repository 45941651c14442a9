/// What the default method promises beyond a plain search.
#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "support/seeds.hpp"
#include "support/studies.hpp"

import nninf.tensor_autodiff;

using namespace nninf;
using namespace nninf::testing;

TEST_CASE("a cold start from past results searches as well as a live loop") {
  std::vector<Trial> past;
  double best = 1;
  while (past.size() < 17) {
    Optimizer optimizer(plane(), {.seed = 3});
    for (const Trial& trial : past) optimizer.add(trial.params, bowl(trial.params));
    past.push_back(optimizer.ask());
    best = std::min(best, bowl(past.back().params));
  }
  CHECK(best < 1e-4);
}

TEST_CASE("the search goes on to another basin when one is exhausted", "[quality]") {
  // The wide well's bottom, 0.5, is among the first results. The last is on the rim of a narrow, deeper one.
  const auto wells = [](const Params& params) {
    const auto squared_distance_to = [&](double x, double y) {
      return std::pow(params.number("x") - x, 2) + std::pow(params.number("y") - y, 2);
    };
    return std::min(0.5 + squared_distance_to(-0.5, -0.4), 30 * squared_distance_to(0.7, 0.6));
  };
  const auto regret = [&](Options options) {
    options.initial_samples = 0;
    Optimizer optimizer(plane(), options);
    for (const Params& first : {at(-0.9, -0.9), at(-0.6, -0.3), at(-0.5, -0.4), at(-0.2, -0.9), at(-0.9, 0.2),
                                at(0, 0), at(0.5, -0.6), at(0.58, 0.52)}) {
      optimizer.add(first, wells(first));
    }
    optimizer.run(wells, 70);
    return wells(best_of(optimizer).params);
  };
  CHECK(median_over_seeds(3, regret) < 0.002);
}

TEST_CASE("the best of 300 candidates is found in 20 trials") {
  Random random(5);
  std::vector<Params> candidates(300);
  for (Params& candidate : candidates) candidate = {{"x", random.uniform()}, {"y", random.uniform()}};
  Optimizer optimizer(plane());
  for (int i = 0; i < 20; ++i) {
    const Trial trial = optimizer.ask(candidates);
    optimizer.tell(trial.id, bowl(trial.params));
  }
  const double best = bowl(best_of(optimizer).params);
  CHECK(
      std::none_of(candidates.begin(), candidates.end(), [&](const Params& at) { return bowl(at) < best; }));
}

TEST_CASE("two inputs that matter are found among ten that do not") {
  std::vector<Parameter> parameters = plane().parameters();
  for (int i = 0; i < 10; ++i) parameters.push_back(real("idle" + std::to_string(i), 0, 1));
  CHECK(minimize(bowl, Space(parameters), 40).value < 1e-3);
}

TEST_CASE("a result with a large standard error counts for less") {
  const auto prediction_with = [](double standard_error) {
    Optimizer optimizer(Space{real("x", 0, 1)});
    for (int i = 0; i <= 10; ++i) optimizer.add({{"x", i / 10.0}}, i / 10.0, 0.01);
    optimizer.add({{"x", 0.55}}, 0.9, standard_error);
    return optimizer.predict({{{"x", 0.55}}})[0].mean;
  };
  CHECK(prediction_with(5) == Approx(0.55).margin(0.02));
  CHECK(prediction_with(0.001) > prediction_with(5) + 0.1);
}

TEST_CASE("predictions stay right where a converged search has left few results") {
  const auto yield = [](const Params& params) { return 90 - (std::pow(params.number("heat") - 85, 2) / 50); };
  Optimizer optimizer(Space{real("heat", 20, 120)}, {.goal = Goal::maximize, .seed = 1});
  optimizer.run(yield, 22);
  CHECK(optimizer.predict({{{"heat", 60}}})[0].mean == Approx(77.5).margin(0.5));
}

TEST_CASE("intervals hold new measurements, and influence agrees with retraining") {
  Random random(5);
  const auto measure = [&](const Params& params) { return (100 * bowl(params)) + (8 * random.normal()); };
  std::vector<Params> points(330);
  for (Params& point : points) point = at(random.uniform(-1, 1), random.uniform(-1, 1));
  Optimizer optimizer(plane({.noisy = true}));
  for (std::size_t i = 0; i < 30; ++i) optimizer.add(points[i], measure(points[i]));

  const std::vector<Prediction> predictions = optimizer.predict(points, true);
  std::size_t held = 0;
  for (std::size_t i = 30; i < points.size(); ++i) {
    if (std::abs(measure(points[i]) - predictions[i].mean) < 1.96 * predictions[i].sigma) ++held;
  }
  CHECK(held > 270);
  CHECK(predictions[0].sigma < 20);

  const TrialInfluence strongest = optimizer.explain(points[0]).front();
  optimizer.retract(strongest.id);
  CHECK(predictions[0].mean - optimizer.predict({points[0]})[0].mean ==
        Approx(strongest.influence).epsilon(0.35));
}

TEST_CASE("after a search has crowded round the best, predictions elsewhere stay sensible") {
  const auto hill = [](const Params& at) {
    return -std::exp(-3 * (std::pow(at.number("x") - 0.6, 2) + std::pow(at.number("y") - 0.3, 2)));
  };
  Optimizer optimizer({real("x", 0, 1), real("y", 0, 1)}, {.seed = GENERATE(1U, 2U, 3U)});
  optimizer.run(hill, 35);
  const Params far{{"x", 0.1}, {"y", 0.8}};
  const auto [mean, sigma] = optimizer.predict({far}).front();
  CHECK(mean == Approx(hill(far)).margin(0.1));
  CHECK(sigma < 0.2);
}
