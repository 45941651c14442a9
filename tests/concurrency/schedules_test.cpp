// Seeded schedules of calls from several threads. Catch2's checks are for the main thread alone.
#include <algorithm>
#include <atomic>
#include <catch2/catch.hpp>
#include <chrono>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <future>
#include <optional>
#include <set>
#include <stop_token>
#include <string>
#include <thread>
#include <vector>

#include "mirror.hpp"

import nninf;
import nninf.tensor_autodiff;

namespace nninf {
namespace {

using testing::Mirror;

/// Odd seeds have a small grid, where asks would soon collide.
Space space_for(std::uint64_t seed, int widenings = 0) {
  std::vector<Parameter> parameters{integer("n", 0, 11 + widenings), choice("kind", {"a", "b", "c"})};
  parameters.push_back(seed % 2 == 1 ? integer("x", 0, 3) : real("x", 0, 3));
  if (widenings > 1) parameters.push_back(boolean("stirred"));
  return Space(parameters);
}

double loss_of(const Params& params) {
  return std::abs(params.number("n") - 7) + std::sin(params.number("x"));
}

void pause(Random& random) {
  std::this_thread::sleep_for(std::chrono::microseconds(static_cast<int>(random.uniform(0, 3000))));
}

void work(Optimizer& study, Random random) {
  for (int step = 0; step < 6; ++step) {
    std::stop_source stop;
    auto asking = study.ask_async(random.uniform() < 0.5 ? 1 : 3, stop.get_token());
    pause(random);
    if (random.uniform() < 0.3) stop.request_stop();
    try {
      for (const Trial& trial : asking.get()) {
        pause(random);
        const double fate = random.uniform();
        if (fate < 0.7) study.tell(trial.id, loss_of(trial.params));
        if (fate > 0.9) study.fail(trial.id, "it jammed");
      }
    } catch (const Error& error) {
      if (error.kind() != Error::Kind::stopped) throw;
    }
  }
}

void meddle(Optimizer& study, std::uint64_t seed) {
  Random random(seed, 9);
  study.add({{"n", 0}, {"kind", "a"}, {"x", 0}}, 7.0);
  for (int step = 0; step < 12; ++step) {
    pause(random);
    static_cast<void>(step % 3 == 0 ? study.importance().size()
                                    : study.save().size() + study.pareto().size());
    if (step == 4) study.change_space(space_for(seed, 1));
    if (step == 8 && seed % 4 < 2) study.change_space(space_for(seed, 2), {{"stirred", 0}});
  }
}

TEST_CASE(
    "after any schedule, a mirror equals the study, no point came twice, and it continues as its copy does") {
  int raced = 0;
  for (std::uint64_t seed = 0; seed < 8; ++seed) {
    CAPTURE(seed);
    Optimizer study(space_for(seed), {.seed = seed});
    Mirror early(study.follow());
    std::vector<std::future<void>> threads;
    for (std::uint64_t k = 0; k < 3; ++k)
      threads.push_back(std::async(std::launch::async, [&, k] { work(study, Random(seed, k)); }));
    threads.push_back(std::async(std::launch::async, [&] { meddle(study, seed); }));
    std::this_thread::sleep_for(std::chrono::milliseconds(5 * seed));
    Mirror late(study.follow());
    for (std::future<void>& thread : threads) thread.get();

    early.check_equals(study);
    late.check_equals(study);
    const std::vector<Trial> trials = study.trials();
    for (const Trial& trial : trials) {
      const auto is_twin = [&](const Trial& other) {
        return other.id < trial.id && other.params == trial.params;
      };
      CHECK((trial.reason.empty() || std::none_of(trials.begin(), trials.end(), is_twin)));
    }
    raced += study.save().find(R"("saw":)") != std::string::npos ? 1 : 0;

    Optimizer reopened = Optimizer::load(study.save());
    reopened.keep_pending();
    for (Optimizer* each : {&study, &reopened}) {
      for (int round = 0; round < 2; ++round) {
        for (const Trial& trial : each->ask(2)) each->tell(trial.id, loss_of(trial.params));
      }
    }
    CHECK(reopened.save() == study.save());
  }
  CHECK(raced > 0);
}

TEST_CASE("an ask that results overtake is replayed from what it saw") {
  for (std::uint64_t seed = 0; seed < 6; seed += 2) {
    Optimizer study(space_for(seed), {.seed = seed});
    std::vector<Trial> running = study.ask(3);
    for (int round = 0; round < 10; ++round) {
      const auto tell_one = [&](std::size_t done, std::size_t /*total*/) {
        const Trial& trial = running.at(done - 1);
        study.tell(trial.id, loss_of(trial.params));
      };
      running = study.until({}, tell_one).ask(3);
      Optimizer reopened = Optimizer::load(study.save());
      const std::vector<Params> points{running[0].params, running[2].params};
      CHECK(reopened.acquisition(points) == study.acquisition(points));
    }
    CHECK(study.count(Trial::State::complete) == 30);
  }
}

TEST_CASE("a result that arrives at an ask's own point makes it choose again") {
  Optimizer twin(space_for(1));
  const Params first = twin.ask().params;
  Optimizer study(space_for(1));
  const auto add_once = [&](std::size_t /*done*/, std::size_t /*total*/) {
    if (study.trials().empty()) study.add(first, 1.0);
  };
  const Trial trial = study.until({}, add_once).ask();
  CHECK(trial.id == 1);
  CHECK(trial.params != first);
}

TEST_CASE("a mirror follows comparisons, retractions, and trials that are offered again") {
  Optimizer study(Space({real("x", 0, 1)}, {}, {.compared = true}));
  Mirror mirror(study.follow());
  study.ask(5);
  study.prefer(0, std::vector<TrialId>{1, 2});
  mirror.check_equals(study);
  study.retract(0);
  mirror.check_equals(study);

  Optimizer reopened = Optimizer::load(study.save());
  Mirror second(reopened.follow());
  int heard = 0;
  const Subscription subscription = reopened.subscribe([&](const Event&) { ++heard; });
  reopened.ask();
  reopened.change_space(Space({real("x", 0, 2)}, {}, {.compared = true}));
  CHECK(second.catch_up() == std::vector{Event::Kind::offered, Event::Kind::space_changed});
  CHECK(heard == 0);
}

}  // namespace
}  // namespace nninf
