#include <algorithm>
#include <cstddef>
#include <limits>
#include <stdexcept>
#include <string>
#include <thread>
#include <vector>

#include "support/studies.hpp"

using namespace nninf;
using namespace nninf::testing;
using Catch::Contains;
using State = Trial::State;

namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();
constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();

Optimizer random_search(Space space = plane()) { return Optimizer(std::move(space), {.method = "random"}); }

}  // namespace

TEST_CASE("results arrive in any order, or never") {
  Optimizer optimizer = random_search();
  const auto trials = optimizer.ask(6);
  CHECK_FALSE(optimizer.best());
  optimizer.tell(4, 2);
  optimizer.tell(0, 1);
  optimizer.tell(2, -infinity);
  optimizer.tell(3, not_a_number);
  optimizer.cancel(5);

  CHECK(optimizer.pending() == std::vector{trials[1]});
  CHECK(optimizer.count(State::failed) == 2);
  CHECK(optimizer.count(State::cancelled) == 1);
  CHECK(best_of(optimizer) == Trial{0, trials[0].params, State::complete, 1});
}

TEST_CASE("a result is corrected by retracting it and telling it again") {
  Optimizer optimizer = random_search();
  optimizer.add(at(0, 0), 5);
  const TrialId typo = optimizer.add(at(1, 1), -70).id;
  optimizer.retract(typo);
  CHECK(best_of(optimizer).value == 5);
  CHECK_FALSE(optimizer.trial(typo).value);
  optimizer.tell(typo, 7);
  CHECK(optimizer.predict({at(0, 0)})[0].mean == Approx(6));
}

TEST_CASE("a refused call names its cause and changes nothing") {
  Optimizer optimizer = random_search();
  optimizer.ask(3);
  optimizer.tell(0, 1);
  optimizer.cancel(1);
  const std::string before = optimizer.save();

  CHECK_THAT(refusal([&] { optimizer.tell(9, 1); }), Contains("trial 9 is unknown"));
  CHECK_THAT(refusal([&] { optimizer.tell(0, 2); }), Contains("already been told"));
  CHECK_THAT(refusal([&] { optimizer.fail(0); }), Contains("already been told"));
  CHECK_THAT(refusal([&] { optimizer.tell(1, 2); }), Contains("cancelled"));
  CHECK_THAT(refusal([&] { optimizer.tell(2, 2, -1); }), Contains("stderr") && Contains("-1"));
  CHECK_THAT(refusal([&] { optimizer.cancel(0); }), Contains("only a pending trial"));
  CHECK_THAT(refusal([&] { optimizer.retract(2); }), Contains("trial 2 is pending"));
  CHECK_THAT(refusal([&] { optimizer.ask(0); }), Contains("count"));
  CHECK_THAT(refusal([&] { optimizer.add({{"x", 0}}, 1); }), Contains("\"y\""));
  CHECK_THAT(refusal([&] { optimizer.add({{"x", 0}, {"y", 0}, {"z", 0}}, 1); }), Contains("\"z\""));
  CHECK_THAT(refusal([&] { optimizer.add({{at(0, 0), 1}, {at(0, 1e9), 1}}); }), Contains("experiments[1]"));
  CHECK_THAT(refusal([&] { optimizer.ask({at(0, 0), at(not_a_number, 0)}); }), Contains("candidates[1]"));

  CHECK(optimizer.save() == before);
  CHECK(optimizer.trials() == Optimizer::load(before).trials());
}

TEST_CASE("a bad space or option is refused by name") {
  const auto with_space = [](auto make) { return refusal([&] { Optimizer{make()}; }); };
  CHECK_THAT(with_space([] { return Space{real("heat", 2, 1)}; }), Contains("heat"));
  CHECK_THAT(with_space([] { return Space{real("heat", 0, infinity)}; }), Contains("heat"));
  CHECK_THAT(with_space([] { return Space{real("heat", -1, 1, {.log = true})}; }), Contains("log"));
  CHECK_THAT(with_space([] { return Space{real("heat", 0, 1), integer("heat", 0, 1)}; }), Contains("heat"));

  const auto with = [](const Options& options) { return refusal([&] { Optimizer(plane(), options); }); };
  CHECK_THAT(with({.method = "magic"}), Contains("magic") && Contains("random"));
  CHECK_THAT(with({.ablation = "no-luck"}), Contains("no-luck") && Contains("no-sigma"));
  CHECK_THAT(with({.beta = -1}), Contains("beta"));
  CHECK_THAT(with({.paper = {.rank = 0}}), Contains("paper.rank"));
  CHECK_THAT(with({.paper = {.activation = "step"}}), Contains("paper.activation"));
  CHECK_THAT(with({.method = "random", .network = {{"[]", ""}}}), Contains("network"));
}

TEST_CASE("an ablation that the method ignores gives a warning") {
  const auto warnings = Optimizer(plane(), {.method = "gp-ei", .ablation = "no-sigma"}).take_warnings();
  REQUIRE(warnings.size() == 1);
  CHECK_THAT(warnings[0], Contains("ablation") && Contains("no-sigma") && Contains("gp-ei"));
  CHECK(Optimizer(plane(), {.ablation = "no-sigma"}).take_warnings().empty());
  CHECK(Optimizer(plane(), {.method = "gp-ei"}).take_warnings().empty());
}

TEST_CASE("experiments are added in any state, and one a little out of bounds counts with a warning") {
  Optimizer optimizer = random_search();
  optimizer.add({{at(0, 0)}, {at(0, 1), not_a_number}, {at(1.01, 0), 3}});
  CHECK(optimizer.trial(0).state == State::pending);
  CHECK(optimizer.trial(1).state == State::failed);
  CHECK(best_of(optimizer).params == at(1.01, 0));
  const auto warnings = optimizer.take_warnings();
  REQUIRE(warnings.size() == 1);
  CHECK_THAT(warnings[0], Contains("trial 2") && Contains("1.01"));
  CHECK(optimizer.take_warnings().empty());
}

TEST_CASE("candidates come back exactly, each once, and a cancelled one is free again") {
  Optimizer optimizer({real("rate", 1e-4, 0.2, {.log = true})}, {.initial_samples = 2});
  std::vector<Params> candidates;
  for (const double rate : {0.1 / 3, 0.007, 0.123456789, 0.2, 1e-4}) candidates.push_back({{"rate", rate}});
  std::vector<Params> chosen;
  for (const Trial& trial : optimizer.ask(3, candidates))
    optimizer.tell(trial.id, trial.params.number("rate"));
  CHECK(optimizer.ask(9, candidates).size() == 2);
  for (const Trial& trial : optimizer.trials()) chosen.push_back(trial.params);
  CHECK(std::is_permutation(chosen.begin(), chosen.end(), candidates.begin(), candidates.end()));
  CHECK_THAT(refusal([&] { optimizer.ask(candidates); }, Error::Kind::exhausted), Contains("all 5"));
  optimizer.cancel(4);
  CHECK(optimizer.ask(candidates).params == chosen[4]);
}

TEST_CASE("the few feasible points of a huge grid are all found before it is exhausted") {
  const Constraint tiny{.terms = {{"a", 1}, {"b", 1}}, .value = 3};
  Optimizer optimizer = random_search(Space({integer("a", 0, 9999), integer("b", 0, 9999)}, {tiny}));
  const auto trials = optimizer.ask(50);
  CHECK(trials.size() == 10);
  CHECK(all_distinct(trials));
}

TEST_CASE("run stops at its budget or at exhaustion, and survives an exception") {
  Optimizer optimizer = random_search({integer("n", 1, 5)});
  const auto identity = [](const Params& params) { return params.number("n"); };
  optimizer.run(identity, 2);
  CHECK(optimizer.count(State::complete) == 2);
  CHECK_THROWS_AS(optimizer.run([](const Params&) -> double { throw std::range_error("spilt"); }, 3),
                  std::range_error);
  CHECK(optimizer.pending().empty());
  optimizer.run(identity, 100);
  CHECK(optimizer.count(State::complete) == 5);

  CHECK(minimize(identity, optimizer.space(), 5).value == 1);
  CHECK_THAT(refusal([] { minimize(bowl, plane(), 5, {.goal = Goal::maximize}); }), Contains("goal"));
  CHECK_THAT(refusal([] { minimize([](const Params&) { return not_a_number; }, plane(), 3); }),
             Contains("all 3"));
}

#ifndef __EMSCRIPTEN__
TEST_CASE("threads share an optimizer") {
  Optimizer optimizer = random_search();
  std::size_t told = 0;  // unguarded, since subscribers are called one at a time
  const auto subscription =
      optimizer.subscribe([&](const Event& event) { told += event.kind == Event::Kind::told ? 1 : 0; });
  const auto work = [&] {
    for (int i = 0; i < 50; ++i) {
      const Trial trial = optimizer.ask();
      optimizer.tell(trial.id, bowl(trial.params));
      static_cast<void>(optimizer.predict({trial.params}));
    }
  };
  std::vector<std::thread> threads(4);
  for (auto& thread : threads) thread = std::thread(work);
  for (auto& thread : threads) thread.join();

  CHECK(told == 200);
  CHECK(all_distinct(optimizer.trials()));
  CHECK(Optimizer::load(optimizer.save()).trials() == optimizer.trials());
}
#endif
