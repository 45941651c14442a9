/// Whole runs, as thin loops over ask and tell.
module;

#include <fmt/core.h>

#include <cstddef>
#include <optional>
#include <type_traits>
#include <utility>

module nninf.optimizer;

import nninf.error;
import nninf.space;

namespace nninf {
namespace {

template <class Box>
void run_until(Optimizer& optimizer, const Box& function, const RunLimits& limits) {
  const auto& [budget, target, gain] = limits;
  if (!function) throw refusal(codes::missing, "function", "function: it is empty, but must be callable");
  const Space& space = optimizer.space();
  require_numbers(space, "run");
  if (std::is_same_v<Box, BlackBox> && space.measured().size() > 1) {
    throw refusal(codes::invalid_value, "function",
                  fmt::format("function: it returns a bare number, but must return the outcomes {} by name",
                              listed_outcomes(space)));
  }
  while (!(target && optimizer.has_reached(*target))) {
    const double remaining = static_cast<double>(budget) - optimizer.spent();
    if (!pays_for(remaining, optimizer.cost()) || (gain && optimizer.can_stop(*gain, remaining))) return;
    Trial next;
    try {
      next = optimizer.ask(AskOptions{.remaining = remaining}).front();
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
  }
}

}  // namespace

void Optimizer::run(const BlackBox& function, std::size_t budget) { run_until(*this, function, {budget}); }

void Optimizer::run(const OutcomesBox& function, std::size_t budget) { run_until(*this, function, {budget}); }

void Optimizer::run(const BlackBox& function, std::size_t budget, double target) {
  run_until(*this, function, {budget, target});
}

void Optimizer::run(const OutcomesBox& function, std::size_t budget, double target) {
  run_until(*this, function, {budget, target});
}

void Optimizer::run(const BlackBox& function, const RunLimits& limits) { run_until(*this, function, limits); }
void Optimizer::run(const OutcomesBox& function, const RunLimits& limits) {
  run_until(*this, function, limits);
}

Trial minimize(const BlackBox& function, Space space, std::size_t budget, Options options) {
  return minimize(function, std::move(space), RunLimits{budget}, std::move(options));
}

Trial minimize(const BlackBox& function, Space space, const RunLimits& limits, Options options) {
  if (limits.budget == 0)
    throw refusal(codes::invalid_value, "budget", "budget: it is 0, but must be at least 1");
  Optimizer optimizer(std::move(space), std::move(options));
  if (optimizer.options().goal == Goal::maximize) {
    throw refusal(codes::invalid_value, "goal",
                  "goal: it is maximize, but minimize needs minimize; use Optimizer::run for either goal");
  }
  optimizer.run(function, limits);
  std::optional<Trial> best = optimizer.best();
  if (!best) {
    throw refusal(codes::no_result, "function",
                  fmt::format("function: all {} evaluations gave NaN or an infinity, so there is no result",
                              optimizer.count(Trial::State::failed)));
  }
  return std::move(*best);
}

}  // namespace nninf
