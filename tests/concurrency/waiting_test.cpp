// What must not wait for a model, and how its work is stopped. No test here reads a clock.
#include <algorithm>
#include <atomic>
#include <catch2/catch.hpp>
#include <cmath>
#include <condition_variable>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <future>
#include <limits>
#include <mutex>
#include <optional>
#include <stdexcept>
#include <stop_token>
#include <string>
#include <utility>
#include <vector>

import nninf;

namespace nninf {
namespace {

/// MinGW's std::latch can miss its wake-up.
class Latch {
 public:
  explicit Latch(int count) : count_(count) {}
  void count_down() {
    const std::scoped_lock lock(mutex_);
    if (--count_ == 0) opened_.notify_all();
  }
  void wait() {
    std::unique_lock lock(mutex_);
    opened_.wait(lock, [&] { return count_ <= 0; });
  }
  void arrive_and_wait() {
    count_down();
    wait();
  }

 private:
  int count_;
  std::mutex mutex_;
  std::condition_variable opened_;
};

double bowl(const Params& params) { return std::hypot(params.number("x") - 0.3, params.number("y") - 0.6); }

Optimizer begun(std::size_t results = 10) {
  Optimizer study({real("x", 0, 1), real("y", 0, 1)});
  study.run(bowl, results);
  return study;
}

bool is_stopped(const std::function<void()>& call) {
  try {
    call();
  } catch (const Error& error) {
    return error.kind() == Error::Kind::stopped && error.diagnostic().code == "stopped";
  }
  return false;
}

TEST_CASE("the ledger and the best trial answer while an ask and a question are both held up") {
  Optimizer study = begun();
  const std::vector<Trial> pending = study.ask(2);
  Latch arrived(2);
  Latch resume(1);
  const auto hold = [&](std::size_t done, std::size_t /*total*/) {
    if (done == 1) arrived.count_down();
    resume.wait();
  };
  auto asking = study.ask_async(3, {}, hold);
  auto questioning = std::async(std::launch::async, [&] { return study.until({}, hold).importance(); });
  arrived.wait();
  study.tell(pending[0].id, -1.0);
  study.cancel(pending[1].id);
  CHECK(study.count(Trial::State::pending) == 0);
  CHECK(study.best() == study.trial(pending[0].id));
  CHECK(Optimizer::load(study.save()).trials() == study.trials());
  resume.count_down();
  CHECK(asking.get().size() == 3);
  CHECK(questioning.get().size() == 2);
}

TEST_CASE("a stopped ask or question changes nothing, now or later") {
  Optimizer study = begun();
  Optimizer twin = begun();
  for (std::size_t step = 1; step <= 4; ++step) {
    std::stop_source stop;
    const auto press = [&](std::size_t done, std::size_t total) {
      if (done == step && total == 4) stop.request_stop();
    };
    CHECK(is_stopped([&] { study.ask_async(4, stop.get_token(), press).get(); }));
    CHECK(is_stopped([&] { static_cast<void>(std::as_const(study).until(stop.get_token()).recommend()); }));
    CHECK(study.save() == twin.save());
  }
  CHECK(study.ask(4) == twin.ask(4));
  CHECK(study.recommend().params == twin.recommend().params);
}

TEST_CASE("an ask from within an ask's progress is refused, and does not wait for ever") {
  Optimizer study = begun();
  CHECK_THROWS_WITH(study.until({}, [&](std::size_t, std::size_t) { study.ask(); }).ask(),
                    Catch::Contains("would wait"));
  CHECK(study.ask().id == 10);
}

TEST_CASE("a run keeps its workers busy, and spends just its budget") {
  Optimizer study = begun(0);
  Latch together(3);
  std::atomic<int> calls = 0;
  study.run(
      [&](const Params& params) {
        if (++calls <= 3) together.arrive_and_wait();
        return bowl(params);
      },
      RunLimits{.budget = 20, .workers = 3});
  CHECK(calls == 20);
  CHECK(study.count(Trial::State::complete) == 20);
  CHECK_THROWS_WITH(study.run(bowl, RunLimits{.budget = 30, .workers = 0}),
                    Catch::Contains("workers: it is 0"));
}

TEST_CASE("a run that is stopped, or whose function throws, keeps the results under way") {
  const bool throws = GENERATE(false, true);
  Optimizer study = begun(0);
  std::stop_source stop;
  Latch together(3);
  std::atomic<std::size_t> calls = 0;
  const BlackBox function = [&](const Params& params) {
    const std::size_t call = ++calls;
    if (call <= 3) together.arrive_and_wait();
    if (call == 1 && throws) throw std::runtime_error("the fuse blew");
    if (!throws) stop.request_stop();
    return bowl(params);
  };
  CHECK_THROWS_WITH(study.until(stop.get_token()).run(function, RunLimits{.budget = 500, .workers = 3}),
                    Catch::Contains(throws ? "fuse" : "stopped"));
  CHECK(study.count(Trial::State::complete) == calls - (throws ? 1 : 0));
  CHECK(study.pending().empty());
}

TEST_CASE("with patience, a run takes back the failures of an outage, and the next runs them again") {
  Optimizer study = begun();
  const RunLimits limits{.budget = 30, .patience = 3};
  study.run([](const Params&) { return std::numeric_limits<double>::quiet_NaN(); }, limits);
  CHECK(study.take_diagnostics().back().code == "outage");
  CHECK(study.count(Trial::State::failed) == 0);
  CHECK(study.pending().size() == 3);
  study.run(bowl, limits);
  CHECK(study.count(Trial::State::complete) == 30);
  CHECK(study.pending().empty());
}

TEST_CASE("a subscriber's executor gets its events in order, and no change waits for them") {
  Optimizer study = begun(0);
  std::vector<std::function<void()>> tasks;
  std::vector<TrialId> heard;
  Subscription subscription =
      study.subscribe([&](const Event& event) { heard.push_back(event.trial.id); },
                      [&](std::function<void()> task) { tasks.push_back(std::move(task)); });
  study.ask(3);
  study.cancel(1);
  CHECK(heard.empty());
  REQUIRE(tasks.size() == 1);
  tasks[0]();
  CHECK(heard == std::vector<TrialId>{0, 1, 2, 1});

  study.cancel(2);
  subscription.end();
  tasks.at(1)();
  CHECK(heard.size() == 4);
}

template <class... Arguments>
constexpr bool can_tell = requires(Optimizer study, Arguments... arguments) { study.tell(arguments...); };

TEST_CASE("a value cannot be taken for an id, and whole numbers go in and come out as such") {
  STATIC_REQUIRE(can_tell<TrialId, double>);
  STATIC_REQUIRE(can_tell<int, int>);
  STATIC_REQUIRE(can_tell<TrialId, float, double>);
  STATIC_REQUIRE(!can_tell<double, TrialId>);
  const Params params{{"n", std::size_t{7}}, {"m", std::int64_t{-3}}, {"x", 0.5}};
  CHECK(params.integer("n") == 7);
  CHECK(params.integer("m") == -3);
  CHECK_THROWS_WITH(params.integer("x"), Catch::Contains("is 0.5, but must be a whole number"));
}

}  // namespace
}  // namespace nninf
