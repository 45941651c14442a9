#include <catch2/catch.hpp>
#include <cmath>
#include <functional>
#include <string>
#include <vector>

import nninf.optimizer;
import nninf.space;
import nninf.tensor_autodiff;

using namespace nninf;

namespace {

Space space() { return {choice("ligand", {"new"}), real("x", 0, 1), real("y", 0, 1)}; }

double distance_from(const Params& params, double x, double y) {
  return std::hypot(params.number("x") - x, params.number("y") - y);
}

double yield(const Params& params) { return -std::pow(distance_from(params, 0.7, 0.2), 2); }

/// Maximises, after 40 rows under another label and over a wider range.
Options after_campaign(const std::function<double(const Params&)>& earlier) {
  Options options{.goal = Goal::maximize};
  Random random(1);
  for (int i = 0; i < 40; ++i) {
    const Params params{{"ligand", "old"}, {"x", random.uniform(-1, 1)}, {"y", random.uniform()}};
    options.pretrain.push_back({params, earlier(params)});
  }
  return options;
}

}  // namespace

TEST_CASE("a related campaign starts the search near its own best, and the search moves on from there") {
  Optimizer optimizer(space(),
                      after_campaign([](const Params& p) { return 80 - (50 * distance_from(p, 0.6, 0.3)); }));
  optimizer.run(yield, 14);
  CHECK(distance_from(optimizer.trials()[0].params, 0.6, 0.3) < 0.1);
  CHECK(distance_from(optimizer.best()->params, 0.7, 0.2) < 0.03);
  CHECK(Optimizer::load(optimizer.save()).ask() == optimizer.ask());
}

TEST_CASE("a campaign on the same objective under another label leads straight to its optimum") {
  Optimizer optimizer(space(), after_campaign(yield));
  optimizer.run(yield, 2);
  CHECK(distance_from(optimizer.trials()[0].params, 0.7, 0.2) < 0.03);
  CHECK(distance_from(optimizer.trials()[1].params, 0, 1) > 0.3);  // the worst corner
}

TEST_CASE("a first batch after a campaign is spread out") {
  const std::vector<Trial> batch = Optimizer(space(), after_campaign(yield)).ask(2);
  CHECK(distance_from(batch[0].params, batch[1].params.number("x"), batch[1].params.number("y")) > 0.05);
}

TEST_CASE("a table of pure noise changes nothing, and a warning says so") {
  Random noise(2);
  Optimizer warm(space(), after_campaign([&](const Params&) { return noise.normal(); }));
  CHECK(warm.ask(3) == Optimizer(space(), {.goal = Goal::maximize}).ask(3));
  const std::vector<std::string> warnings = warm.take_warnings();
  REQUIRE(warnings.size() == 1);
  CHECK_THAT(warnings[0], Catch::Contains("pretrain") && Catch::Contains("no pattern"));
  CHECK(Optimizer(space(), after_campaign(yield)).take_warnings().empty());
}

TEST_CASE("a misleading campaign is overcome") {
  Optimizer optimizer(space(), after_campaign([](const Params& p) { return -yield(p); }));
  optimizer.run(yield, 25);
  CHECK(distance_from(optimizer.best()->params, 0.7, 0.2) < 0.05);
}

TEST_CASE("a bad row of an earlier table is refused by number") {
  const auto make = [](const Params& params, double value) {
    Options options = after_campaign(yield);
    options.pretrain[2] = {params, value};
    const Optimizer optimizer(space(), options);
  };
  using Catch::Contains;
  CHECK_THROWS_WITH(make({{"ligand", "old"}, {"x", 0}}, 1), Contains("pretrain: row 3") && Contains("\"y\""));
  CHECK_THROWS_WITH(make({{"ligand", "old"}, {"x", "high"}, {"y", 0}}, 1),
                    Contains("\"x\" must be a number"));
  CHECK_THROWS_WITH(make({{"ligand", "old"}, {"x", 1e9}, {"y", 0}}, 1), Contains("\"x\" must be finite"));
  CHECK_THROWS_WITH(make({{"ligand", "old"}, {"x", 0}, {"y", 0}}, NAN), Contains("must be finite"));
}
