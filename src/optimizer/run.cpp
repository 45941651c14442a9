/// Whole runs, as thin loops over ask and tell.
module;

#include <fmt/core.h>

#include <cstddef>
#include <optional>
#include <utility>

module nninf.optimizer;

import nninf.error;
import nninf.space;

namespace nninf {

void Optimizer::run(const BlackBox& function, std::size_t budget) {
  if (!function) throw Error("function: it is empty, but must be callable");
  while (count(Trial::State::complete) + count(Trial::State::failed) < budget) {
    Trial next;
    try {
      next = ask();
    } catch (const Error& error) {
      if (error.kind() == Error::Kind::exhausted) return;
      throw;
    }
    double value = 0;
    try {
      value = function(next.params);
    } catch (...) {
      cancel(next.id);
      throw;
    }
    tell(next.id, value);
  }
}

Trial minimize(const BlackBox& function, Space space, std::size_t budget, Options options) {
  if (budget == 0) throw Error("budget: it is 0, but must be at least 1");
  Optimizer optimizer(std::move(space), std::move(options));
  if (optimizer.options().goal == Goal::maximize) {
    throw Error("goal: it is maximize, but minimize needs minimize; use Optimizer::run for either goal");
  }
  optimizer.run(function, budget);
  std::optional<Trial> best = optimizer.best();
  if (!best) {
    throw Error(fmt::format("function: all {} evaluations gave NaN or an infinity, so there is no result",
                            optimizer.count(Trial::State::failed)));
  }
  return std::move(*best);
}

}  // namespace nninf
