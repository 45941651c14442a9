module;

#include <cmath>
#include <cstddef>
#include <deque>
#include <optional>
#include <vector>

module nninf.optimizer;

import nninf.study;
import :outage;

namespace nninf {
namespace {

/// One failure alone is no sign of an outage, and not worth a trial beyond the budget.
constexpr std::size_t fewest_at_the_end = 2;
/// The chance that a check takes a flaky program for an outage. That costs only a restart.
constexpr double false_alarm_chance = 0.02;
/// Enough to keep to that chance for a program that fails half of the time. Each may take a whole timeout.
constexpr std::size_t most_repeats = 6;

}  // namespace

OutageWatch::OutageWatch(const std::vector<Trial>& trials, std::size_t patience) : patience_(patience) {
  for (const Trial& trial : trials) {
    if (trial.state == Trial::State::failed) failed(trial.id);
    if (trial.state == Trial::State::complete) succeeded(trial.id, now());
  }
  if (successes_.empty()) take_suspects();  // they cannot be checked, and may not be this program's
}

void OutageWatch::failed(TrialId id) {
  suspects_.push_back(id);
  ++failures_;
  ++in_a_row_;
}

void OutageWatch::succeeded(TrialId id, Moment started) {
  successes_.push_back(id);
  while (suspects_.size() > now() - started) suspects_.pop_front();
  // Doubling keeps the repeats logarithmic in the failures, however much of the space is bad.
  if (in_a_row_ >= patience_ && failed_repeats_ == 0) patience_ *= 2;
  in_a_row_ = 0;
}

bool OutageWatch::check_is_due(bool ending) const {
  if (failed_repeats_ > 0 || in_a_row_ >= patience_) return true;
  return ending && in_a_row_ >= (successes_.empty() ? 1 : fewest_at_the_end);
}

std::optional<TrialId> OutageWatch::known_good() const {
  if (successes_.empty()) return std::nullopt;
  return successes_[successes_.size() - 1 - (failed_repeats_ % successes_.size())];
}

bool OutageWatch::is_outage() const {
  const auto earlier = static_cast<double>(failures_ - suspects_.size());
  const double rate =
      (earlier + 1) / (earlier + static_cast<double>(successes_.size()) + 2);  // Laplace's rule
  return failed_repeats_ >= most_repeats || std::pow(rate, failed_repeats_) <= false_alarm_chance;
}

std::vector<TrialId> OutageWatch::take_suspects() {
  std::vector<TrialId> taken(suspects_.begin(), suspects_.end());
  suspects_.clear();
  in_a_row_ = 0;
  failed_repeats_ = 0;
  return taken;
}

}  // namespace nninf
