module;

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <mutex>
#include <optional>
#include <vector>

module nninf.optimizer;

import nninf.error;
import nninf.space;
import nninf.study;
import nninf.tensor_autodiff;
import :budget;
import :state;

namespace nninf {
Budget::Budget(const Encoding& within, std::optional<double> remaining, std::size_t count, bool chooses)
    : within_(within), left_(remaining) {
  const Fidelities& fidelities = within.fidelities();
  const bool is_cost = fidelities.target() > 0;
  if (remaining &&
      !(std::isfinite(*remaining) && (is_cost ? *remaining > 0 : *remaining >= static_cast<double>(count)))) {
    throw refusal(
        codes::invalid_value, "remaining",
        fmt::format("remaining: it is {}, but must be finite and {}", *remaining,
                    is_cost ? "positive"
                            : fmt::format("at least {}, since it includes the trials asked for", count)));
  }
  const bool is_free = chooses && !within.fixed().contains(fidelities.name());
  for (std::size_t level = 0; level <= fidelities.target(); ++level) {
    const bool is_cheaper = fidelities.cost(level) < fidelities.cost(fidelities.target());
    if ((is_free && is_cheaper) || level == fidelities.level_of(within.fixed())) open_.push_back(level);
  }
}

bool Budget::affords(double cost) const { return !left_ || pays_for(*left_, cost); }

Rows Budget::levels() const {
  const Fidelities& fidelities = within_.fidelities();
  if (within_.fixed().contains(fidelities.name()))
    return affords(fidelities.cost_of(within_.fixed())) ? open_ : Rows();
  const double at_target = fidelities.cost(fidelities.target());
  const bool must_leave =
      !has_set_aside_ && affords(at_target) && !open_.empty() && open_.back() == fidelities.target();
  Rows levels = open_;
  std::erase_if(levels, [&](std::size_t level) {
    return !affords(fidelities.cost(level) + (level < fidelities.target() && must_leave ? at_target : 0));
  });
  return levels;
}

void Budget::spend(const Params& trial) {
  const Fidelities& fidelities = within_.fidelities();
  if (!left_) return;
  *left_ -= fidelities.cost_of(trial);
  const double at_target = fidelities.cost(fidelities.target());
  if (has_set_aside_ || open_.size() < 2 || fidelities.level_of(trial) == fidelities.target() ||
      !affords(at_target))
    return;
  *left_ -= at_target;
  has_set_aside_ = true;
}

void Budget::close(std::size_t level) { std::erase(open_, level); }

double Optimizer::cost(const Params& params) const {
  const std::scoped_lock lock(state_->mutex);
  const Fidelities& fidelities = state_->encoding.fidelities();
  if (params.contains(fidelities.name()))
    static_cast<void>(state_->encoding.with_fixed({{fidelities.name(), params.at(fidelities.name())}}));
  return fidelities.cost_of(params);
}

double Optimizer::spent() const {
  const std::scoped_lock lock(state_->mutex);
  const Ledger& ledger = state_->ledger;
  const Fidelities& fidelities = state_->encoding.fidelities();
  if (fidelities.target() == 0)
    return static_cast<double>(ledger.count(Trial::State::complete) + ledger.count(Trial::State::failed));
  double sum = 0;
  for (const Trial& trial : ledger.trials()) {
    if (trial.state == Trial::State::complete || trial.state == Trial::State::failed)
      sum += fidelities.cost_of(trial.params);
  }
  constexpr double digits = 1e12;  // so that ten tenths make 1
  const double unit = std::pow(10, std::ceil(std::log10(std::max(sum, fidelities.cost(0)))));
  return std::round(sum / unit * digits) / (digits / unit);
}

}  // namespace nninf
