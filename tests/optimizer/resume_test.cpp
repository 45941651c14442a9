/// A study that is reopened goes on as if it had never stopped.
#include <algorithm>
#include <cmath>
#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "support/networks.hpp"
#include "support/studies.hpp"

using namespace nninf;
using namespace nninf::testing;

TEST_CASE("a reopened study goes on as an uninterrupted one does") {
  constexpr std::size_t budget = 69;
  Optimizer whole(plane(), {.seed = 3, .method = GENERATE("auto", "random"), .initial_samples = 4});
  whole.add(at(0, 0), 99);
  whole.run(bowl, 7);
  whole.retract(0);                 // so the asks to replay saw a result that is gone
  std::vector<std::string> killed;  // the study between each further ask and its result
  whole.run(
      [&](const Params& params) {
        killed.push_back(whole.save());
        return bowl(params);
      },
      budget);
  const std::string text = whole.save();

  for (const std::size_t asks : {std::size_t{1}, budget - 8}) {
    Optimizer resumed = Optimizer::load(killed.at(asks - 1));
    REQUIRE(resumed.pending().size() == 1);
    resumed.run(bowl, std::min(budget, asks + 9));
    CHECK(text.starts_with(resumed.save()));
  }
  CHECK(Optimizer::load(text).predict({at(0, 1)})[0].mean == whole.predict({at(0, 1)})[0].mean);
}

TEST_CASE("a study of any method, with a network or an earlier campaign, resumes from its text alone") {
  Options options{.initial_samples = 3};
  SECTION("a method") { options.method = GENERATE("nn-inf", "gp-inf", "gp-ei"); }
  SECTION("an earlier campaign") {
    for (const Trial& past : Optimizer(plane(), {.method = "random"}).ask(20))
      options.pretrain.push_back({past.params, bowl(past.params)});
  }
  SECTION("a network") {
    options.method = GENERATE("auto", "nn-inf");
    options.network = tanh_network(2);
    options.network->layers.insert(1, "\n  ");  // a study's header must still be one line
  }
  Optimizer whole(plane(), options);
  REQUIRE(whole.take_warnings().empty());
  whole.run(bowl, 5);
  Optimizer resumed = Optimizer::load(whole.save());
  CHECK(resumed.ask() == whole.ask());
}

TEST_CASE("a study that mixes asks with and without candidates resumes exactly, wherever it stopped") {
  std::vector<Params> candidates;
  for (const Trial& trial : Optimizer(plane(), {.seed = 8, .method = "random"}).ask(40))
    candidates.push_back(trial.params);
  const auto take_step = [&](Optimizer& optimizer) {
    const std::size_t turn = optimizer.trials().size() % 5;
    const Trial trial = turn == 1 || turn == 2 ? optimizer.ask(candidates) : optimizer.ask();
    optimizer.tell(trial.id, std::sqrt(bowl(trial.params)));
  };
  Optimizer whole(plane(), {.method = GENERATE("auto", "gp-ei"), .initial_samples = 4});
  std::vector<std::string> texts;
  while (texts.size() < 16) {
    take_step(whole);
    texts.push_back(whole.save());
  }
  for (std::size_t stop = 0; stop + 2 < texts.size(); ++stop) {
    CAPTURE(stop);
    Optimizer resumed = Optimizer::load(texts[stop]);
    take_step(resumed);
    take_step(resumed);
    CHECK(resumed.save() == texts[stop + 2]);
  }
}

TEST_CASE("pending trials are offered again, once, unless they are kept") {
  Optimizer optimizer(plane(), {.method = "random"});
  optimizer.ask(3);
  optimizer.add({Experiment{at(0, 0)}});
  Optimizer reopened = Optimizer::load(optimizer.save());
  reopened.tell(1, 0);
  CHECK(reopened.ask({at(1, 1)}).id == 4);
  const auto batch = reopened.ask(3);
  CHECK(std::vector{batch.at(0).id, batch.at(1).id, batch.at(2).id} == std::vector<TrialId>{0, 2, 5});

  reopened = Optimizer::load(optimizer.save());
  reopened.keep_pending();
  CHECK(reopened.ask().id == 4);
}

TEST_CASE("a change that cannot be stored does not happen") {
  Optimizer steady(plane(), {.initial_samples = 4});
  steady.run(bowl, 6);
  steady.ask();
  std::string stored = steady.save();
  bool full = true;
  Optimizer troubled = Optimizer::load(stored, [&](std::string_view lines) {
    if (full) throw Error("the disk is full", Error::Kind::storage);
    stored += lines;
  });
  refusal([&] { troubled.tell(6, 1); }, Error::Kind::storage);
  refusal([&] { troubled.ask(3); }, Error::Kind::storage);
  refusal([&] { troubled.add(at(0, 0), 1); }, Error::Kind::storage);
  CHECK(troubled.trials() == steady.trials());

  full = false;
  CHECK(troubled.ask().id == 6);
  CHECK(troubled.ask(2) == steady.ask(2));
  CHECK(stored == steady.save());
}
