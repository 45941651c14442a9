/// Why a trial was asked for.
#include <cstddef>
#include <set>
#include <string>
#include <vector>

#include "support/studies.hpp"

using namespace nninf;
using namespace nninf::testing;

TEST_CASE("an asked trial has a reason, an added one has none, and a reopened study has the same") {
  Optimizer optimizer(plane(), {.initial_samples = 5});
  optimizer.add(at(0.9, 0.9), bowl(at(0.9, 0.9)));
  optimizer.run(bowl, 16);
  const Trial last = optimizer.ask();
  const std::vector<Trial> trials = optimizer.trials();
  CHECK(trials[0].reason.empty());
  for (std::size_t id = 1; id < 5; ++id) CHECK(trials[id].reason == "opening design");
  const std::set<std::string> modelled{"near the best", "another basin", "exploring"};
  std::set<std::string> given;
  for (std::size_t id = 5; id < trials.size(); ++id) given.insert(trials[id].reason);
  CHECK(given.contains("near the best"));
  for (const std::string& reason : given) CHECK(modelled.contains(reason));
  CHECK(last.reason == trials.back().reason);

  Optimizer reopened = Optimizer::load(optimizer.save());
  for (const Trial& trial : trials) CHECK(reopened.trial(trial.id).reason == trial.reason);
  CHECK(reopened.ask().reason == last.reason);  // offered again
}

TEST_CASE("a reason outlasts a failure, a retraction and a correction") {
  Optimizer optimizer(plane());
  const Trial trial = optimizer.ask();
  optimizer.fail(trial.id, "spilt");
  optimizer.retract(trial.id);
  optimizer.tell(trial.id, 1);
  CHECK(optimizer.trial(trial.id).reason == "opening design");
}

TEST_CASE("a random point, an earlier campaign's guess and a repeat each say so") {
  Optimizer unguided(plane(), {.method = "random"});
  Options warm;
  for (const Trial& trial : unguided.ask(20)) warm.pretrain.push_back({trial.params, bowl(trial.params)});
  CHECK(unguided.trial(0).reason == "at random");
  CHECK(unguided.take_warnings().empty());
  CHECK(Optimizer(plane(), warm).ask().reason == "earlier campaign");

  Optimizer coin(Space({choice("side", {"heads", "tails"})}, {}, {.noisy = true}), {.initial_samples = 2});
  coin.run([](const Params& params) { return params.label("side") == "heads" ? 1.0 : 0.0; }, 3);
  CHECK(coin.trial(1).reason == "opening design");
  CHECK(coin.trial(2).reason == "a repeat");
}

TEST_CASE("when the model gives no finite score, the trial is random and a warning says so") {
  // The growing schedule takes this β past the largest double.
  Optimizer optimizer(plane(), {.initial_samples = 4, .beta = 1e308, .schedule = Schedule::growing});
  optimizer.run(bowl, 4);
  CHECK(optimizer.take_warnings().empty());
  const std::vector<Trial> batch = optimizer.ask(4);
  const std::vector<std::string> warnings = optimizer.take_warnings();
  REQUIRE(warnings.size() == 4);
  for (std::size_t i = 0; i < 4; ++i) {
    CHECK(batch.at(i).reason == "at random");
    CHECK_THAT(warnings[i], Catch::Contains("trial " + std::to_string(batch[i].id)) &&
                                Catch::Contains("the model gave no finite score"));
  }
  CHECK(all_distinct(optimizer.trials()));
}
