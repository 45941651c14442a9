/// Choices between trials, in place of numbers.
#include <catch2/catch.hpp>
#include <cmath>
#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "support/seeds.hpp"
#include "support/studies.hpp"

using namespace nninf;
using namespace nninf::testing;
using Catch::Contains;

namespace {

Space tasted_plane(Goal goal = Goal::maximize) {
  return plane({.name = "liking", .goal = goal, .compared = true});
}

/// Of each set, chooses the one with the least `distaste`.
template <class Distaste>
void choose(Optimizer& optimizer, int sets, Distaste distaste, std::size_t size = 2) {
  for (int set = 0; set < sets; ++set) {
    const std::vector<Trial> shown = optimizer.ask(size);
    const Trial* winner = shown.data();
    for (const Trial& trial : shown)
      winner = distaste(trial.params) < distaste(winner->params) ? &trial : winner;
    std::vector<TrialId> losers;
    for (const Trial& trial : shown) {
      if (trial.id != winner->id) losers.push_back(trial.id);
    }
    optimizer.prefer(winner->id, losers);
  }
}

}  // namespace

TEST_CASE("choices lead nearer to a favourite than random pairs do") {
  const Space space({real("x", -1, 1), real("y", -1, 1), real("u", -1, 1), real("v", -1, 1)}, {},
                    {.compared = true});
  const auto distance = [](const Params& params) {
    return std::sqrt(bowl(params) + bowl(at(-params.number("u"), params.number("v"))));
  };
  const auto final_distance = [&](const char* method) {
    return median_over_seeds(5, [&](Options options) {
      options.method = method;
      Optimizer optimizer(space, options);
      choose(optimizer, 18, distance);
      return distance(best_of(optimizer).params);
    });
  };
  CHECK(final_distance("auto") < 0.65 * final_distance("random"));
}

TEST_CASE("a setting that makes no difference to the chooser keeps varying") {
  Optimizer optimizer(tasted_plane(), {.seed = 1});
  choose(optimizer, 20, [](const Params& params) { return std::abs(params.number("x") - 0.6); });
  const std::vector<Trial> trials = optimizer.trials();
  double x_squares = 0;
  double y_steps = 0;
  for (std::size_t i = 24; i < 40; ++i) {
    x_squares += std::pow(trials[i].params.number("x") - 0.6, 2) / 16;
    y_steps += std::abs(trials[i].params.number("y") - trials[i - 1].params.number("y")) / 16;
  }
  CHECK(x_squares < 0.2);  // 0.69 at random
  CHECK(y_steps > 0.3);
  CHECK(optimizer.importance().front().name == "x");
}

TEST_CASE("beyond a pair, a set holds variations, which keep some of the best guess and draw the rest") {
  Optimizer optimizer(tasted_plane(), {.seed = 1});
  choose(optimizer, 25, [](const Params& params) { return std::abs(params.number("x") - 0.6); }, 4);
  std::size_t variations = 0;
  std::size_t x_kept = 0;
  double y_squares = 0;
  for (const Trial& trial : optimizer.trials()) {
    if (trial.id < 20 || trial.reason != "a variation") continue;
    ++variations;
    x_kept += std::abs(trial.params.number("x") - 0.6) < 0.1 ? 1 : 0;
    y_squares += std::pow(trial.params.number("y"), 2);
  }
  CHECK(variations == 40);
  CHECK(x_kept >= 10);          // 4 at random
  CHECK(y_squares / 40 > 0.2);  // 0.33 at random
}

TEST_CASE("a set that is passed over does not come back") {
  Optimizer optimizer(tasted_plane());
  choose(optimizer, GENERATE(0, 1, 10), bowl);
  const std::vector<Trial> passed = optimizer.ask(2);
  for (const Trial& trial : passed) optimizer.cancel(trial.id);
  const std::vector<Trial> next = optimizer.ask(2);
  const auto moved = [&](std::size_t i) {
    return std::hypot(next[i].params.number("x") - passed[i].params.number("x"),
                      next[i].params.number("y") - passed[i].params.number("y"));
  };
  CHECK(moved(0) + moved(1) > 0.2);
}

TEST_CASE("a winner is rated better, in the direction of the goal, and explain names the choice") {
  const Goal goal = GENERATE(Goal::minimize, Goal::maximize);
  const double better = goal == Goal::maximize ? 1 : -1;
  Optimizer optimizer(tasted_plane(goal));
  const auto shown = [&](double x, double y) { return optimizer.ask({at(x, y)}).id; };
  const TrialId right = shown(0.8, 0);
  const TrialId left = shown(-0.8, 0);
  optimizer.prefer(right, left);
  const TrialId top = shown(0, 0.8);
  optimizer.prefer(top, shown(0, -0.8));
  const std::vector<Prediction> means = optimizer.predict({at(0.8, 0), at(-0.8, 0)});
  CHECK(better * (means[0].mean - means[1].mean) > 0);

  const std::vector<ComparisonInfluence> reasons = optimizer.explain_comparisons(at(0.9, 0));
  REQUIRE(reasons.size() == 2);
  CHECK(reasons[0].comparison.winner == right);
  CHECK(reasons[0].comparison.losers == std::vector{left});
  CHECK(better * reasons[0].influence > 0);
  CHECK(optimizer.explain(at(0, -0.9)).front().id == top);
}

TEST_CASE("a contradiction is only noise") {
  Optimizer optimizer(tasted_plane(), {.seed = 2});
  choose(optimizer, 10, bowl, 3);
  const Trial favourite = best_of(optimizer);
  const Trial corner = optimizer.ask({at(-1, 1)});
  optimizer.prefer(favourite.id, corner.id);
  optimizer.prefer(corner.id, favourite.id);
  CHECK(bowl(best_of(optimizer).params) < 0.1);
  CHECK(all_distinct(optimizer.ask(4)));
}

TEST_CASE("a study of choices reopens, and goes on as it would have") {
  Optimizer optimizer(tasted_plane(), {.seed = 3});
  std::vector<TrialId> winners;
  const Subscription subscription = optimizer.subscribe([&](const Event& event) {
    if (event.kind == Event::Kind::preferred) winners.push_back(event.trial.id);
  });
  choose(optimizer, 4, bowl, 3);
  REQUIRE(winners.size() == 4);
  optimizer.retract(winners[1]);
  optimizer.retract(optimizer.comparisons()[0].losers[0]);

  Optimizer reopened = Optimizer::load(optimizer.save());
  REQUIRE(reopened.comparisons().size() == 3);
  CHECK(reopened.comparisons()[0].losers.size() == 1);
  CHECK(reopened.comparisons()[1].winner == winners[2]);
  CHECK(reopened.trials() == optimizer.trials());
  CHECK(reopened.ask(2) == optimizer.ask(2));
}

TEST_CASE("a bad comparison is refused, and changes nothing") {
  Optimizer optimizer(tasted_plane());
  static_cast<void>(optimizer.ask(3));
  optimizer.fail(2);
  const std::string before = optimizer.save();
  CHECK_THAT(refusal([&] { optimizer.prefer(0, 0); }), Contains("trial 0 is named twice"));
  CHECK_THAT(refusal([&] { optimizer.prefer(0, {1, 2}); }), Contains("trial 2 is failed"));
  CHECK_THAT(refusal([&] { optimizer.prefer(0, 7); }), Contains("7"));
  CHECK_THAT(refusal([&] { optimizer.prefer(0, std::vector<TrialId>()); }), Contains("loser: there are 0"));
  CHECK_THAT(refusal([&] { optimizer.tell(0, 1); }), Contains(R"("liking" is compared)"));
  CHECK_THAT(refusal([&] { optimizer.add(at(0, 0), 1); }), Contains("is compared"));
  CHECK_THAT(refusal([&] { optimizer.change_space(plane({.name = "liking", .goal = Goal::maximize})); }),
             Contains("compared"));
  CHECK(optimizer.save() == before);
  CHECK_FALSE(optimizer.best());

  CHECK_THAT(refusal([] { Optimizer(plane()).prefer(0, 1); }), Contains(R"("compared": true)"));
  CHECK_THAT(refusal([] { Optimizer(tasted_plane(), {.method = "gp-ei"}); }), Contains("gp-ei"));
  CHECK_THAT(refusal([] { plane({.range = {0, 1}, .compared = true}); }), Contains("range"));
}
