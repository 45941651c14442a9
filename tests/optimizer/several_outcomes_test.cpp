/// Telling, storing and judging the results of several outcomes.
#include <cmath>
#include <cstddef>
#include <limits>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "support/studies.hpp"

import nninf;

using namespace nninf;
using namespace nninf::testing;
using Catch::Contains;

namespace {

constexpr double no_number = std::numeric_limits<double>::quiet_NaN();

Space plant() {
  return {plane().parameters(),
          {},
          {{.name = "yield", .goal = Goal::maximize, .range = {0, 100}}, {.name = "cost"}},
          {{.name = "impurity", .value = 0.5}}};
}

Space limited(bool noisy = false) {
  return {plane().parameters(), {}, {{.name = "cost"}}, {{.name = "heat", .value = 1, .noisy = noisy}}};
}

OutcomeValues batch(double yield, double cost, double impurity = 0) {
  return {{"yield", yield}, {"cost", cost}, {"impurity", impurity}};
}

std::vector<TrialId> ids_of(const std::vector<Trial>& trials) {
  std::vector<TrialId> ids;
  ids.reserve(trials.size());
  for (const Trial& trial : trials) ids.push_back(trial.id);
  return ids;
}

}  // namespace

TEST_CASE("the front holds the feasible trials that no other dominates") {
  Optimizer optimizer(plant());
  std::vector<TrialId> improved;
  const Subscription listening = optimizer.subscribe([&](const Event& event) {
    if (event.kind == Event::Kind::improved) improved.push_back(event.trial.id);
  });
  double x = -1;
  for (const OutcomeValues& values : {batch(50, 2), batch(40, 3), batch(99, 1, 0.6), batch(80, 4, 0.5),
                                      batch(50, 2), batch(30, 1), batch(333, 1)}) {
    optimizer.add(at(x += 0.2, 0), values);
  }
  CHECK(ids_of(optimizer.pareto()) == std::vector<TrialId>{3, 0, 4, 5});
  CHECK(improved == std::vector<TrialId>{0, 3, 5});
  CHECK(!optimizer.nearest_to_feasible());
  CHECK(!optimizer.trial(0).value);
  CHECK_THAT(refusal([&] { return optimizer.best(); }), Contains("pareto"));
  CHECK(optimizer.suspects().front().outcome == "yield");

  optimizer.retract(0);
  optimizer.retract(4);
  CHECK(ids_of(optimizer.pareto()) == std::vector<TrialId>{3, 1, 5});
}

TEST_CASE("a target is as good from either side") {
  Optimizer optimizer(plane({.name = "pH", .goal = Goal::target, .target = 7.4}));
  for (const double ph : {3.0, 7.6, 7.3, 12.0}) optimizer.add(at(ph / 12, 0), ph);
  CHECK(best_of(optimizer).value == 7.3);
  CHECK(optimizer.predict({at(1, 0)}).front().mean == Approx(12).margin(0.5));
  CHECK_THAT(refusal([&] { return Optimizer(optimizer.space(), {.goal = Goal::maximize}); }),
             Contains("goal"));
}

TEST_CASE("when nothing is feasible, it says which trial comes nearest") {
  Optimizer optimizer(limited());
  optimizer.add(at(0, 0), {{"cost", 1}, {"heat", 9}});
  optimizer.add(at(1, 0), {{"cost", 5}, {"heat", 1.25}});
  CHECK(!optimizer.best());
  CHECK(optimizer.pareto().empty());
  CHECK(optimizer.nearest_to_feasible() == optimizer.trial(1));
  CHECK(optimizer.take_warnings() ==
        std::vector<std::string>{
            R"(no trial is feasible yet; trial 1 comes nearest: "heat" is 1.25, but must be <= 1)"});
  optimizer.add(at(0, 1), {{"cost", 7}, {"heat", 1}});
  CHECK(best_of(optimizer).value == 7);
}

TEST_CASE("a noisy constraint is judged by the model, not by one lucky reading") {
  Optimizer optimizer(limited(true));
  for (int i = 0; i <= 20; ++i) {
    const double x = (i - 10) / 10.0;
    const double scatter = i % 2 == 0 ? 0.25 : -0.25;
    optimizer.add(at(x, 0), {{"cost", -x}, {"heat", 1.05 + x + scatter}});
  }
  REQUIRE(optimizer.trial(11).values.at("heat") < 1);
  CHECK(best_of(optimizer).params.number("x") == Approx(-0.1));
}

TEST_CASE("an outcome may be told later, and counts from then on") {
  Optimizer optimizer(plant());
  const TrialId id = optimizer.ask().id;
  optimizer.tell(id, {{"cost", 2}, {"impurity", no_number}}, {{"cost", 0.1}});
  CHECK(optimizer.trial(id).state == Trial::State::complete);
  CHECK(optimizer.trial(id).failed_outcomes == std::vector<std::string>{"impurity"});
  CHECK(optimizer.leave_one_out("cost").size() == 1);
  CHECK_THAT(refusal([&] { return optimizer.importance("yield"); }), Contains(R"("yield" has no result)"));
  CHECK(optimizer.pareto().empty());
  CHECK(Optimizer::load(optimizer.save()).trials() == optimizer.trials());

  CHECK_THAT(refusal([&] { optimizer.tell(id, batch(70, 2)); }), Contains(R"("cost" has already been told)"));
  optimizer.tell(id, {{"impurity", 0.1}, {"yield", 70}});
  CHECK(optimizer.trial(id).values == batch(70, 2, 0.1));
  CHECK(optimizer.trial(id).standard_errors == OutcomeValues{{"cost", 0.1}});
  CHECK(optimizer.trial(id).failed_outcomes.empty());
  CHECK(ids_of(optimizer.pareto()) == std::vector<TrialId>{id});
  CHECK(Optimizer::load(optimizer.save()).trials() == optimizer.trials());
}

TEST_CASE("an outcome that fails first does not shut the others out") {
  Optimizer optimizer(plant());
  const TrialId id = optimizer.ask().id;
  optimizer.tell(id, {{"cost", no_number}});
  CHECK(optimizer.trial(id).state == Trial::State::failed);
  Optimizer reopened = Optimizer::load(optimizer.save());
  reopened.tell(id, {{"yield", 70}});
  CHECK(reopened.trial(id).values == OutcomeValues{{"yield", 70}});
  CHECK(reopened.trial(id).failed_outcomes == std::vector<std::string>{"cost"});
  CHECK(Optimizer::load(reopened.save()).trials() == reopened.trials());
}

TEST_CASE("bad outcomes are refused by name, and change nothing") {
  Optimizer optimizer(plant());
  const TrialId id = optimizer.ask().id;
  const std::string before = optimizer.save();
  const auto refused = [&](const OutcomeValues& values, const OutcomeValues& errors = {}) {
    return refusal([&] { optimizer.tell(id, values, errors); });
  };
  CHECK_THAT(refused({{"cost", 1}, {"yeild", 2}}), Contains(R"(no outcome "yeild"; it has "yield", "cost")"));
  CHECK_THAT(refused({{"cost", 1}, {"cost", 1}}), Contains(R"("cost" is given twice)"));
  CHECK_THAT(refused({}), Contains("at least one"));
  CHECK_THAT(refused({{"cost", 1}}, {{"cost", -1}}), Contains(R"(stderr of "cost": it is -1)"));
  CHECK_THAT(refused({{"cost", 1}}, {{"yield", 1}}), Contains("given no value"));
  CHECK_THAT(refusal([&] { optimizer.tell(id, 3); }), Contains("bare number 3"));
  CHECK_THAT(refusal([&] { optimizer.add(at(0, 0), 3); }), Contains("bare number 3"));
  CHECK_THAT(refusal([&] { optimizer.run(bowl, 5); }), Contains("bare number"));
  CHECK_THAT(refusal([&] { return optimizer.predict({at(0, 0)}); }), Contains("outcome: none is named"));
  CHECK(optimizer.save() == before);

  optimizer.tell(id, no_number);
  CHECK(optimizer.trial(id).state == Trial::State::failed);
}

TEST_CASE("a table of several outcomes reads back as the same trials") {
  Optimizer optimizer(plant());
  optimizer.add(at(0, 0), batch(50, 2), {{"cost", 0.25}});
  optimizer.add(at(0, 1), {{"yield", no_number}, {"cost", 3}});
  optimizer.add(at(1, 0), no_number);
  optimizer.add({Experiment{.params = at(1, 1)}});
  CHECK(to_csv(optimizer) ==
        "x,y,yield,cost,impurity,cost_stderr\n0,0,50,2,0,0.25\n0,1,failed,3,,\n1,0,failed,failed,failed,\n1,"
        "1,,,,\n");
  Optimizer copy(plant());
  copy.add(read_csv(plant(), to_csv(optimizer)).experiments);
  CHECK(copy.trials() == optimizer.trials());
}

TEST_CASE("a study of several outcomes goes on from its text as if it had never stopped") {
  const std::string method = GENERATE("auto", "gp-ei", "random");
  Optimizer optimizer(plant(), {.method = method, .initial_samples = 4});
  for (int round = 0; round < 4; ++round) {
    for (const Trial& trial : optimizer.ask(2)) {
      optimizer.tell(trial.id, {{"cost", trial.params.number("x")}});
      if (trial.id % 3 != 1) optimizer.tell(trial.id, {{"yield", 90 - (20 * bowl(trial.params))}});
      if (round > 2) optimizer.tell(trial.id, {{"impurity", trial.params.number("y")}});
    }
  }
  CHECK(Optimizer::load(optimizer.save()).ask() == optimizer.ask());
  CHECK(optimizer.take_warnings().empty());
}
