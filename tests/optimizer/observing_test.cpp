/// Events, and questions to the model.
#include <cstddef>
#include <stdexcept>
#include <utility>
#include <vector>

#include "support/studies.hpp"

using namespace nninf;
using namespace nninf::testing;
using Catch::Contains;
using Kind = Event::Kind;

TEST_CASE("subscribers hear of each change in order, until their handle ends") {
  Optimizer optimizer(plane(), {.goal = Goal::maximize, .method = "random"});
  std::vector<std::pair<Kind, TrialId>> heard;
  {
    const auto subscription =
        optimizer.subscribe([&](const Event& event) { heard.emplace_back(event.kind, event.trial.id); });
    optimizer.ask(3);
    optimizer.tell(0, 5);
    optimizer.add(at(0, 0), 5);
    optimizer.add(at(0, 1), 6);
    optimizer.fail(1);
    optimizer.cancel(2);
    optimizer.retract(0);
  }
  optimizer.ask();
  CHECK(heard == decltype(heard){{Kind::asked, 0},
                                 {Kind::asked, 1},
                                 {Kind::asked, 2},
                                 {Kind::told, 0},
                                 {Kind::improved, 0},
                                 {Kind::added, 3},
                                 {Kind::added, 4},
                                 {Kind::improved, 4},
                                 {Kind::failed, 1},
                                 {Kind::cancelled, 2},
                                 {Kind::retracted, 0}});
}

TEST_CASE("a subscriber may throw, call back in, end itself or outlive the optimizer") {
  Subscription thrower;
  Subscription once;
  Optimizer optimizer(plane(), {.method = "random"});
  int calls = 0;
  std::vector<Kind> heard;
  thrower = optimizer.subscribe([](const Event&) { throw std::runtime_error("a broken display"); });
  once = optimizer.subscribe([&](const Event&) {
    once.end();
    ++calls;
  });
  const auto answerer = optimizer.subscribe([&](const Event& event) {
    if (event.kind == Kind::asked) optimizer.tell(event.trial.id, 1);
  });
  const auto last = optimizer.subscribe([&](const Event& event) { heard.push_back(event.kind); });

  optimizer.ask();
  CHECK(calls == 1);
  CHECK(heard == std::vector{Kind::asked, Kind::told, Kind::improved});
  CHECK(best_of(optimizer).value == 1);
  CHECK_THAT(optimizer.take_warnings().at(0), Contains("a broken display"));
}

TEST_CASE("questions do not change the run, and the seed does") {
  Optimizer quiet(plane({.noisy = true}), {.initial_samples = 4});
  Optimizer curious(plane({.noisy = true}), {.initial_samples = 4});
  quiet.run(bowl, 9);
  for (std::size_t budget = 1; budget <= 9; ++budget) {
    curious.run(bowl, budget);
    CHECK(curious.explain(best_of(curious).params).size() == budget);
  }
  CHECK(curious.trials() == quiet.trials());
  CHECK(Optimizer(plane(), {.seed = 1}).ask().params != quiet.trial(0).params);
}

TEST_CASE("the mean model's answers agree with arithmetic, in the objective's direction") {
  Optimizer optimizer(plane(), {.goal = GENERATE(Goal::minimize, Goal::maximize), .method = "random"});
  CHECK_THAT(refusal([&] { static_cast<void>(optimizer.predict({at(0, 0)})); }), Contains("no result"));
  optimizer.add({{at(0, 0)}, {at(0, 1), 1}, {at(1, 0), 3}, {at(1, 1), 11}});

  const Prediction prediction = optimizer.predict({at(0, 0)}).at(0);
  CHECK(prediction.mean == Approx(5));
  CHECK(prediction.sigma == Approx(std::sqrt(28)));
  const TrialInfluence strongest = optimizer.explain(at(0, 0)).at(0);
  CHECK(strongest.id == 3);
  CHECK(strongest.influence == Approx(5 - 2));
  const HeldOut last = optimizer.leave_one_out().at(2);
  CHECK(last.id == 3);
  CHECK(last.value == 11);
  CHECK(last.prediction.mean == Approx(2));
  CHECK(last.prediction.sigma == Approx(std::sqrt(2)));
  CHECK(optimizer.importance().at(0).share == 0);
}

TEST_CASE("importance matches the shares of the variance") {
  Optimizer design({real("idle", 0, 1), real("weak", 0, 1), real("strong", 0, 1)}, {.method = "random"});
  Optimizer optimizer(design.space());
  for (const Trial& trial : design.ask(25)) {
    optimizer.add(trial.params, trial.params.number("weak") + (2 * trial.params.number("strong")));
  }
  const auto ranked = optimizer.importance();
  CHECK(ranked.at(0).name == "strong");
  CHECK(ranked.at(0).share == Approx(0.8).margin(0.05));
  CHECK(ranked.at(1).name == "weak");
  CHECK(ranked.at(1).share == Approx(0.2).margin(0.05));
}

TEST_CASE("with noise, the best is not the luckiest draw") {
  Optimizer optimizer(plane(), {.method = GENERATE("auto", "random")});
  for (const double value : {1.2, 0.8, 1.0, 1.1, 0.9}) optimizer.add(at(-1, 0), value);
  for (const double value : {5.0, 6.0, 0.5, 5.5, 4.5}) optimizer.add(at(1, 0), value);
  CHECK(best_of(optimizer).params == at(-1, 0));
  CHECK(best_of(optimizer).value == 1.0);
}
