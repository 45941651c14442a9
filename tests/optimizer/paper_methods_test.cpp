#include <catch2/catch.hpp>
#include <cmath>
#include <numeric>
#include <string>
#include <vector>

import nninf.optimizer;
import nninf.space;

using namespace nninf;

namespace {

Space square() { return {real("x", -1, 1), real("y", -1, 1)}; }

double basin(const Params& params) {
  return std::pow(params.number("x") - 0.4, 2) + std::pow(params.number("y") + 0.3, 2);
}

}  // namespace

TEST_CASE("each GP method descends a basin, and answers questions in the objective's units") {
  const std::string method = GENERATE("gp-inf", "gp-lcb", "gp-ei", "gp-mpi");
  CAPTURE(method);
  Optimizer optimizer(square(), {.goal = Goal::maximize, .method = method});
  optimizer.run([](const Params& params) { return 500 - (100 * basin(params)); }, 30);
  const Params best = optimizer.best()->params;
  CHECK(basin(best) < 1e-3);
  CHECK(optimizer.predict({best})[0].mean == Approx(500).margin(10));
  CHECK(optimizer.explain(best).size() == 30);
  for (const HeldOut& result : optimizer.leave_one_out()) REQUIRE(result.prediction.sigma > 0);
}

TEST_CASE("nn-inf descends a slope that random points would not, and explains its predictions") {
  Optimizer optimizer(Space{array("x", {6}, 0, 1)}, {.method = "nn-inf"});
  const auto height = [](const Params& params) {
    const std::vector<double>& x = params.array("x");
    return 100 + std::accumulate(x.begin(), x.end(), 0.0);
  };
  optimizer.run(height, 25);
  const Params best = optimizer.best()->params;
  CHECK(height(best) < 100.5);  // a share of 0.5⁶ / 6! of the space
  CHECK(optimizer.predict({best})[0].mean == Approx(height(best)).margin(0.5));
  CHECK(optimizer.explain(best).size() == 25);
  CHECK(optimizer.leave_one_out().size() == 25);
}

TEST_CASE("the paper's methods spread a batch, and go on after failures and flat results") {
  const std::string method = GENERATE("nn-inf", "gp-inf", "gp-lcb");
  CAPTURE(method);
  Optimizer optimizer(square(), {.method = method, .initial_samples = 2});
  optimizer.fail(optimizer.ask().id);
  for (int i = 0; i < 3; ++i) optimizer.tell(optimizer.ask().id, 1e300);
  optimizer.tell(optimizer.ask().id, -1e300);
  const std::vector<Trial> batch = optimizer.ask(3);
  REQUIRE(batch.size() == 3);
  for (std::size_t i = 0; i < 3; ++i) CHECK_FALSE(batch[i].params == batch[(i + 1) % 3].params);
}

TEST_CASE("the growing schedule is the constant one at the step's own beta") {
  const auto scores = [](Schedule schedule, double beta) {
    Optimizer optimizer(square(),
                        {.method = "nn-inf", .initial_samples = 2, .beta = beta, .schedule = schedule});
    for (const double x : {-0.9, -0.2, 0.1, 0.5, 0.8})
      optimizer.add({{"x", x}, {"y", x * x}}, std::cos(9 * x));
    return optimizer.acquisition({{{"x", 0.3}, {"y", -0.5}}})[0];
  };
  const double growing = scores(Schedule::growing, 0.5);  // step 4
  CHECK(growing == Approx(scores(Schedule::constant, 0.5 * 2 * std::pow(std::log(40), 2))).epsilon(1e-12));
  CHECK(growing > scores(Schedule::constant, 0.5));
}

TEST_CASE("a study of one of the paper's methods resumes exactly") {
  Optimizer original(square(), {.method = GENERATE("nn-inf", "gp-ei"), .initial_samples = 3});
  original.run(basin, 7);
  CHECK(Optimizer::load(original.save()).ask() == original.ask());
}
