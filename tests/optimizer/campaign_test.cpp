/// Faults that users report against optimisers, tried on the default method.
#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <string>
#include <vector>

#include "support/studies.hpp"

using namespace nninf;
using namespace nninf::testing;

namespace {

/// Runs until the best value is below `target`, and returns whether that happened within the budget.
bool reaches(Optimizer& optimizer, const BlackBox& function, double target, std::size_t budget) {
  for (std::size_t spent = 1; spent <= budget; ++spent) {
    optimizer.run(function, spent);
    if (const auto best = optimizer.best(); best && best->value < target) return true;
  }
  UNSCOPED_INFO("best: " << best_of(optimizer).value.value_or(0));
  return false;
}

/// How many quadrants of the plane the next twelve trials visit, all told the same value.
std::size_t quadrants_explored(Optimizer& optimizer) {
  std::vector<bool> visited(4);
  std::vector<Trial> trials;
  while (trials.size() < 12) {
    const Trial& trial = trials.emplace_back(optimizer.ask());
    optimizer.tell(trial.id, 1);
    visited[(trial.params.number("x") > 0 ? 2 : 0) + (trial.params.number("y") > 0 ? 1 : 0)] = true;
  }
  CHECK(all_distinct(trials));
  return static_cast<std::size_t>(std::count(visited.begin(), visited.end(), true));
}

}  // namespace

TEST_CASE("a grid yields each point once, and repeats only if the objective is noisy", "[campaign]") {
  const std::vector grid{choice("a", {"p", "q", "r"}), choice("b", {"s", "t", "u"}), choice("c", {"v", "w"})};
  const auto yield = [](const Params& params) { return params.label("a")[0] * 1.5 - params.label("b")[0]; };
  Optimizer exact{Space(grid)};
  exact.run(yield, 18);
  CHECK(exact.trials().size() == 18);
  CHECK(all_distinct(exact.trials()));
  CHECK_THAT(refusal([&] { exact.ask(); }, Error::Kind::exhausted), Catch::Contains("exhausted"));

  Optimizer noisy(Space(grid, {}, {.noisy = true}));
  noisy.run(yield, 20);
  CHECK(noisy.trials().size() == 20);
}

TEST_CASE("a batch on two small integers has no repeat", "[campaign]") {
  Optimizer optimizer({integer("a", 0, 5), integer("b", 0, 5)});
  for (int round = 0; round < 2; ++round) {
    const auto batch = optimizer.ask(10);
    CHECK(batch.size() == 10);
    for (const Trial& trial : batch)
      optimizer.tell(trial.id, trial.params.number("a") - trial.params.number("b"));
  }
  CHECK(all_distinct(optimizer.trials()));
}

TEST_CASE("wide integers are solved finely", "[campaign]") {
  std::vector<Parameter> parameters(10);
  for (std::size_t i = 0; i < 10; ++i) parameters[i] = integer("n" + std::to_string(i), 0, 65'000);
  const auto squares = [](const Params& params) {
    double sum = 0;
    double optimum = 4321;
    for (const auto& entry : params.entries()) {
      sum += std::pow(std::get<double>(entry.value) - optimum, 2);
      optimum += 5987;
    }
    return sum;
  };
  Optimizer optimizer{Space(parameters)};
  CHECK(reaches(optimizer, squares, 1e4, 400));
}

TEST_CASE("data that say nothing do not stop the exploring", "[campaign]") {
  Optimizer optimizer(plane());
  SECTION("no observation") {}
  SECTION("one observation") { optimizer.add(at(0.5, 0.5), 1); }
  SECTION("a constant objective") {
    optimizer.run([](const Params&) { return 1.0; }, 12);
  }
  SECTION("one point told twenty times") { optimizer.add(std::vector<Experiment>(20, {at(0.5, 0.5), 1})); }
  CHECK(quadrants_explored(optimizer) == 4);
}

TEST_CASE("an optimum on a bound is reached, and no value passes it by a bit", "[campaign]") {
  Optimizer optimizer({real("rate", 1e-4, 0.2, {.log = true}), real("dose", 0.1, 0.32121)});
  const double direction = GENERATE(1, -1);
  optimizer.run(
      [&](const Params& params) {
        return (direction * std::log(params.number("rate"))) - (20 * params.number("dose"));
      },
      20);
  CHECK(best_of(optimizer).params == Params{{"rate", direction > 0 ? 1e-4 : 0.2}, {"dose", 0.32121}});
  CHECK(Optimizer::load(optimizer.save()).trials() == optimizer.trials());
  for (const Trial& trial : optimizer.trials()) {
    CHECK(std::clamp(trial.params.number("rate"), 1e-4, 0.2) == trial.params.number("rate"));
    CHECK(std::clamp(trial.params.number("dose"), 0.1, 0.32121) == trial.params.number("dose"));
  }
}

TEST_CASE("the objective's offset and range do not matter", "[campaign]") {
  Optimizer optimizer(plane());
  SECTION("200 ± 0.001") {
    const auto faint = [](const Params& params) { return 199.999 + (0.0005 * bowl(params)); };
    CHECK(reaches(optimizer, faint, 199.999 + (0.0005 * 1e-4), 50));
  }
  SECTION("bad values a million times the good ones") {
    const auto cliff = [](const Params& params) {
      return (1 + bowl(params)) * (bowl(params) > 0.6 ? 1e6 : 1);
    };
    CHECK(reaches(optimizer, cliff, 1 + 1e-3, 60));
  }
}

TEST_CASE("the search learns to avoid a region that keeps failing", "[campaign]") {
  Optimizer optimizer(plane());
  optimizer.run(
      [](const Params& params) {
        return params.number("y") > 1.0 / 3 ? std::numeric_limits<double>::quiet_NaN() : bowl(params);
      },
      100);
  const auto trials = optimizer.trials();
  CHECK(best_of(optimizer).value < 1e-4);
  CHECK(std::count_if(trials.begin() + 50, trials.end(), [](const Trial& trial) { return !trial.value; }) <
        10);
}

TEST_CASE("a quickly solved bowl does not turn its ordinary results into penalties", "[campaign]") {
  Optimizer optimizer(plane());
  for (const Params& far : {at(-1, -1), at(1, 1), at(-1, 1), at(1, -1), at(0, 0), at(-0.5, 0.5)}) {
    optimizer.add(far, bowl(far));
  }
  for (const double step : {1e-4, 2e-4, 3e-4, 4e-4}) optimizer.add(at(0.3 + step, -0.4), step * step);
  CHECK(optimizer.predict({at(1, 1)})[0].mean == Approx(bowl(at(1, 1))).epsilon(0.1));
}

TEST_CASE("maximising f gives the trials of minimising its negative", "[campaign]") {
  const auto settings_tried = [](Goal goal, double sign) {
    Optimizer optimizer(plane(), {.goal = goal, .initial_samples = 5});
    const auto function = [&](const Params& params) { return sign * bowl(params); };
    for (const Params& known : {at(0, 0), at(0.5, -0.9)}) optimizer.add(known, function(known));
    optimizer.run(function, 14);
    std::vector<Params> tried{best_of(optimizer).params};
    for (const Trial& trial : optimizer.trials()) tried.push_back(trial.params);
    return tried;
  };
  CHECK(settings_tried(Goal::maximize, -1) == settings_tried(Goal::minimize, 1));
}

TEST_CASE("every suggested mixture sums to its total", "[campaign]") {
  const Constraint total{{{"a", 1}, {"b", 1}, {"c", 1}}, Constraint::Relation::equal, 100};
  Optimizer optimizer(Space({real("a", 0, 100), real("b", 0, 100), real("c", 10, 100)}, {total}));
  optimizer.run(
      [](const Params& params) { return std::pow(params.number("a") - 60, 2) + params.number("c"); }, 16);
  optimizer.ask(3);
  for (const Trial& trial : optimizer.trials()) {
    const Params& blend = trial.params;
    CHECK(blend.number("a") + blend.number("b") + blend.number("c") == Approx(100).epsilon(1e-10));
  }
}
