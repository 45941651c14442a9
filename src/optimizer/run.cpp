/// Whole runs, as thin loops over ask and tell.
module;

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <type_traits>
#include <utility>
#include <vector>

module nninf.optimizer;

import nninf.error;
import nninf.space;

namespace nninf {
namespace {

/// Whether the trial is feasible as measured, with a value at least as good as `target`.
bool reaches(const Trial& trial, double target, const Optimizer& optimizer) {
  for (const Outcome& outcome : outcomes_of(optimizer.space())) {
    const std::optional<double> value = trial.values.find(outcome.name);
    if (!value || *value < outcome.allowed.low || *value > outcome.allowed.high) return false;
  }
  const Objective& objective = optimizer.space().objective();
  const double value = trial.values.at(objective.name);
  if (objective.target) return std::abs(value - *objective.target) <= std::abs(target - *objective.target);
  return optimizer.options().goal == Goal::maximize ? value >= target : value <= target;
}

std::vector<Params> params_of(const std::vector<Trial>& trials) {
  std::vector<Params> all;
  all.reserve(trials.size());
  for (const Trial& trial : trials) all.push_back(trial.params);
  return all;
}

template <class Box>
void run_until(Optimizer& optimizer, const Box& function, std::size_t budget, std::optional<double> target) {
  if (!function) throw refusal(codes::missing, "function", "function: it is empty, but must be callable");
  const Space& space = optimizer.space();
  require_numbers(space, "run");
  if (std::is_same_v<Box, BlackBox> && space.outcomes().size() > 1) {
    throw refusal(codes::invalid_value, "function",
                  fmt::format("function: it returns a bare number, but must return the outcomes {} by name",
                              listed_outcomes(space)));
  }
  if (target && !std::isfinite(*target))
    throw refusal(codes::invalid_value, "target",
                  fmt::format("target: it is {}, but must be finite", *target));
  if (target && space.objectives().size() > 1)
    throw refusal(codes::unsupported, "target",
                  fmt::format("target: it is {}, but a study of several objectives takes none", *target));
  const auto good_enough = [&](const Trial& trial) { return target && reaches(trial, *target, optimizer); };
  if (target) {
    const std::vector<Trial> earlier = optimizer.trials();
    const Encoding encoding(space, params_of(earlier));
    const auto counts = [&](const Trial& trial) {
      return good_enough(trial) && encoding.fit_of(trial.params) != Fit::outside;
    };
    if (std::any_of(earlier.begin(), earlier.end(), counts)) return;
  }
  while (optimizer.count(Trial::State::complete) + optimizer.count(Trial::State::failed) < budget) {
    Trial next;
    try {
      next = optimizer.ask();
    } catch (const Error& error) {
      if (error.kind() == Error::Kind::exhausted) return;
      throw;
    }
    typename Box::result_type value{};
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

void Optimizer::run(const OutcomesBox& function, std::size_t budget) {
  run_until(*this, function, budget, {});
}

void Optimizer::run(const BlackBox& function, std::size_t budget, double target) {
  run_until(*this, function, budget, target);
}

void Optimizer::run(const OutcomesBox& function, std::size_t budget, double target) {
  run_until(*this, function, budget, target);
}

Trial minimize(const BlackBox& function, Space space, std::size_t budget, Options options) {
  if (budget == 0) throw refusal(codes::invalid_value, "budget", "budget: it is 0, but must be at least 1");
  Optimizer optimizer(std::move(space), std::move(options));
  if (optimizer.options().goal == Goal::maximize) {
    throw refusal(codes::invalid_value, "goal",
                  "goal: it is maximize, but minimize needs minimize; use Optimizer::run for either goal");
  }
  optimizer.run(function, budget);
  std::optional<Trial> best = optimizer.best();
  if (!best) {
    throw refusal(codes::no_result, "function",
                  fmt::format("function: all {} evaluations gave NaN or an infinity, so there is no result",
                              optimizer.count(Trial::State::failed)));
  }
  return std::move(*best);
}

}  // namespace nninf
