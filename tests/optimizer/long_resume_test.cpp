/// Reopening a study around the ask where its strategy starts afresh, so that a replay stays short.
#include <cmath>
#include <cstddef>
#include <string>
#include <variant>
#include <vector>

#include "support/studies.hpp"

import nninf.error;
import nninf.optimizer;
import nninf.space;
import nninf.strategy;

using namespace nninf;
using namespace nninf::testing;

namespace {

/// No model fits it exactly, so each proposal depends on all that the method has learnt.
double creased_bowl(const Params& params) {
  return std::sqrt(bowl(params)) + (0.1 * std::abs(std::sin(7 * params.number("x") * params.number("y"))));
}

/// Asks once. In every seven trials, one fails, one is told five asks late, and one is retracted.
void take_eventful_step(Optimizer& optimizer) {
  const Trial trial = optimizer.ask();
  const std::size_t turn = trial.id % 7;
  if (turn == 0) {
    optimizer.fail(trial.id);
  } else if (turn != 1) {
    optimizer.tell(trial.id, creased_bowl(trial.params));
  }
  if (turn == 5) optimizer.retract(trial.id - 3);
  if (turn == 6) optimizer.tell(trial.id - 5, creased_bowl(optimizer.trial(trial.id - 5).params));
}

}  // namespace

TEST_CASE("a study reopened before, at or after the method's renewal makes the same next trials") {
  std::vector<Diagnostic> warnings;
  const std::size_t renewal =
      make_method(Encoding(plane()), {.goal = Goal::minimize}, warnings).settings.lifetime;
  const std::size_t opening = renewal - 18;
  Optimizer whole(plane(), {.seed = 3});
  // Asks made before any result need no model, so they age the study cheaply.
  for (const Trial& trial : whole.ask(opening)) {
    if (trial.id < 12) {
      whole.tell(trial.id, creased_bowl(trial.params));
    } else {
      whole.cancel(trial.id);
    }
  }

  std::vector<std::string> texts;  // the study after each further ask
  while (whole.trials().size() < renewal + 18) {
    take_eventful_step(whole);
    texts.push_back(whole.save());
  }

  for (const std::size_t asks : {renewal - 1, renewal, renewal + 1, renewal + 12}) {
    CAPTURE(asks);
    Optimizer reopened = Optimizer::load(texts.at(asks - opening - 1));
    REQUIRE(reopened.pending().size() == 1);
    reopened.keep_pending();
    for (int i = 0; i < 6; ++i) take_eventful_step(reopened);
    CHECK(whole.save().starts_with(reopened.save()));
  }
}
