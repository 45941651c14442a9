/// `acquisition` is what the next ask maximises.
#include <algorithm>
#include <cmath>
#include <cstddef>
#include <string>
#include <vector>

#include "support/studies.hpp"

using namespace nninf;
using namespace nninf::testing;

namespace {

double wavy_bowl(const Params& params) { return bowl(params) + (0.1 * std::sin(6 * params.number("x"))); }

std::vector<Params> cell_centres(int side) {
  std::vector<Params> grid;
  const auto centre = [&](int cell) { return (((2.0 * cell) + 1) / side) - 1; };
  for (int cell = 0; cell < side * side; ++cell) grid.push_back(at(centre(cell / side), centre(cell % side)));
  return grid;
}

/// The share of `rivals` that score higher than `params`.
double share_ahead_of(const Params& params, std::vector<Params> rivals, const Optimizer& optimizer) {
  rivals.push_back(params);
  const std::vector<double> scores = optimizer.acquisition(rivals);
  CHECK(std::all_of(scores.begin(), scores.end(), [](double score) { return std::isfinite(score); }));
  CHECK(*std::min_element(scores.begin(), scores.end()) < scores.back());
  const auto ahead =
      std::count_if(scores.begin(), scores.end(), [&](double score) { return score > scores.back() + 1e-6; });
  return static_cast<double>(ahead) / static_cast<double>(rivals.size() - 1);
}

}  // namespace

TEST_CASE("the next ask tops the acquisition on a fine grid, and asking for that changes nothing") {
  Options options{.goal = Goal::maximize, .initial_samples = 5, .paper = {.activation = "tanh"}};
  SECTION("a method") { options.method = GENERATE("auto", "nn-inf", "gp-inf", "gp-lcb", "gp-ei", "gp-mpi"); }
  SECTION("an earlier campaign") {
    for (const Params& past : cell_centres(4)) options.pretrain.push_back({past, -bowl(past)});
  }
  CAPTURE(options.method);
  Optimizer quiet(plane(), options);
  Optimizer curious(plane(), options);
  const auto conclude = [](Optimizer& optimizer, const Trial& trial) {
    if (trial.id == 8) optimizer.fail(trial.id);
    if (trial.id != 8 && trial.id != 11)
      optimizer.tell(trial.id, -wavy_bowl(trial.params));  // 11 stays pending
  };
  conclude(quiet, quiet.ask());
  conclude(curious, curious.ask());

  // The inner search is local, so now and then it settles on the second highest peak.
  const std::vector<Params> grid = cell_centres(21);
  std::size_t beaten = 0;
  for (int ask = 0; ask < 16; ++ask) {
    const Trial next = quiet.ask();
    CAPTURE(next.id, next.reason);
    const double ahead = share_ahead_of(next.params, grid, curious);
    CHECK(ahead < (next.reason == "opening design" ? 1e-9 : 0.05));
    if (ahead > 0) ++beaten;
    conclude(quiet, next);
    conclude(curious, curious.ask());
  }
  CHECK(beaten <= 4);
  CHECK(curious.save() == quiet.save());
}

TEST_CASE("in a small discrete space, the next ask is exactly the best untried point") {
  Optimizer optimizer({integer("n", 0, 7), choice("c", {"p", "q", "r"})}, {.initial_samples = 3});
  const auto loss = [](const Params& params) { return std::cos(params.number("n")) + params.label("c")[0]; };
  optimizer.run(loss, 1);
  std::vector<Params> untried;
  for (const Trial& trial : Optimizer(optimizer.space(), {.method = "random"}).ask(24))
    untried.push_back(trial.params);
  for (std::size_t id = 0; id < 10; ++id) {
    std::erase(untried, optimizer.trial(id).params);
    const Optimizer before = Optimizer::load(optimizer.save());
    optimizer.run(loss, id + 2);
    CHECK(share_ahead_of(optimizer.trial(id + 1).params, untried, before) == 0);
  }
}

TEST_CASE("random search wants every point alike") {
  Optimizer optimizer(plane(), {.method = "random"});
  optimizer.run(bowl, 3);
  CHECK(optimizer.acquisition(cell_centres(2)) == std::vector<double>(4, 0));
}

TEST_CASE("the next ask lies within the trust region that is shown") {
  Optimizer optimizer(Space{real("x", -1, 1), real("y", -1, 1), integer("n", 1, 1000, {.log = true})});
  int regions = 0;
  double narrowest = 2;
  for (int step = 0; step < 40; ++step) {
    const auto region = optimizer.trust_region();
    const Trial trial = optimizer.ask();
    CHECK((region.empty() || trial.reason == "near the best" || trial.reason == "another basin"));
    for (const auto& [name, bounds] : region) {
      CHECK(trial.params.number(name) >= bounds.low - 1e-12);
      CHECK(trial.params.number(name) <= bounds.high + 1e-12);
      if (name == "x") narrowest = std::min(narrowest, bounds.high - bounds.low);
    }
    regions += region.empty() ? 0 : 1;
    optimizer.tell(trial.id, bowl(trial.params) + std::abs(std::log10(trial.params.number("n") / 30)));
  }
  CHECK(regions > 10);
  CHECK(narrowest < 1);
}
