/// Studies with campaigns, a fidelity, a block and a guess at once.
#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "support/studies.hpp"

import nninf.tensor_autodiff;

using namespace nninf;
using namespace nninf::testing;

namespace {

Space with_every_role() {
  return {with_guess(real("x", -1, 1), 0.5), as_block(choice("plate", {})), real("y", -1, 1),
          as_fidelity(integer("epochs", 1, 27), 27.0)};
}

Options with_campaigns(std::uint64_t seed) {
  Options options{.seed = seed, .campaigns = {{"whole"}, {"without y"}}};
  for (const Trial& past : Optimizer(plane(), {.seed = 9, .method = "random"}).ask(20)) {
    options.campaigns[0].rows.push_back({past.params, 50 * bowl(past.params)});
    options.campaigns[1].rows.push_back(
        {{{"x", past.params.number("x")}}, bowl(at(past.params.number("x"), 0))});
  }
  return options;
}

}  // namespace

TEST_CASE("a study with every kind of source reopens and continues the same, within its budget") {
  const std::uint64_t seed = GENERATE(1, 2);
  Random random(seed);
  Optimizer optimizer(with_every_role(), with_campaigns(seed));
  CHECK(optimizer.save().starts_with(R"({"nninf_study":3,)"));
  constexpr double budget = 9;
  for (int plate = 0; budget - optimizer.spent() >= 1; ++plate) {
    const AskOptions asked{
        1 + random.index(5), {{"plate", std::to_string(plate / 3)}}, nullptr, budget - optimizer.spent()};
    const std::string before = optimizer.save();
    const std::vector<Trial> trials = optimizer.ask(asked);
    if (plate % 4 == 3) CHECK(Optimizer::load(before).ask(asked) == trials);
    for (const Trial& trial : trials)
      optimizer.tell(trial.id,
                     bowl(trial.params) + (1 / trial.params.number("epochs")) + (0.1 * (plate / 3 % 2)));
  }
  CHECK(optimizer.spent() <= budget);
  CHECK(best_of(optimizer).params.number("epochs") == 27);
  CHECK(optimizer.sources().front().name == "whole");
  CHECK(optimizer.explain_campaigns(at(0, 0)).size() == 40);
  CHECK(optimizer.importance().size() == 2);
}

TEST_CASE("a number costs its share of the target, and run counts costs") {
  Optimizer optimizer(with_every_role());
  CHECK(optimizer.cost() == 1);
  CHECK(optimizer.cost({{"epochs", 9}}) == Approx(1.0 / 3));
  optimizer.run(bowl, 8);
  CHECK(optimizer.spent() == Approx(7.5).margin(0.5));
  CHECK(optimizer.trials().size() > 12);
  CHECK(optimizer.trials().back().params.number("epochs") == 27);
}
