/// Whole runs, as thin loops over ask and tell.
module;

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

module nninf.optimizer;

import nninf.error;
import nninf.space;

namespace nninf {
namespace {

void run_until(Optimizer& optimizer, const BlackBox& function, std::size_t budget,
               std::optional<double> target) {
  if (!function) throw Error("function: it is empty, but must be callable");
  const double sign = optimizer.options().goal == Goal::maximize ? -1 : 1;
  const auto good_enough = [&](const Trial& trial) {
    return target && trial.value && sign * *trial.value <= sign * *target;
  };
  if (target) {
    const std::vector<Trial> earlier = optimizer.trials();
    if (std::any_of(earlier.begin(), earlier.end(), good_enough)) return;
  }
  while (optimizer.count(Trial::State::complete) + optimizer.count(Trial::State::failed) < budget) {
    Trial next;
    try {
      next = optimizer.ask();
    } catch (const Error& error) {
      if (error.kind() == Error::Kind::exhausted) return;
      throw;
    }
    double value = 0;
    try {
      value = function(next.params);
    } catch (...) {
      optimizer.cancel(next.id);
      throw;
    }
    optimizer.tell(next.id, value);
    if (good_enough(optimizer.trial(next.id))) return;
  }
}

}  // namespace

void Optimizer::run(const BlackBox& function, std::size_t budget) { run_until(*this, function, budget, {}); }

void Optimizer::run(const BlackBox& function, std::size_t budget, double target) {
  if (!std::isfinite(target)) throw Error(fmt::format("target: it is {}, but must be finite", target));
  run_until(*this, function, budget, target);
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
