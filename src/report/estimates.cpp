module;

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

module nninf.report;

import nninf.optimizer;
import nninf.space;

namespace nninf {

std::string within_doubt(double value, double doubt) {
  constexpr double finest_doubt = 1e-8;  // of the value; below it, a model's digits are rounding error
  doubt = std::max(doubt, finest_doubt * std::abs(value));
  if (!std::isnormal(doubt)) return brief(value);
  int exponent = magnitude_of(doubt) - 1;
  if (doubt < 1e6) exponent = std::min(exponent, 0);  // 1448 is no longer than 1450
  return plain_number(decimal(std::round(value / decimal(1, exponent)), exponent));
}

std::size_t count_results(const std::vector<Trial>& trials, const std::string& outcome) {
  return static_cast<std::size_t>(std::ranges::count_if(
      trials, [&](const Trial& trial) { return trial.values.find(outcome).has_value(); }));
}

std::vector<Estimate> estimates_at(const Optimizer& optimizer, std::string_view outcome,
                                   const std::vector<Params>& points, bool noise) {
  const std::vector<Prediction> predictions = optimizer.predict(points, false, outcome);
  const std::vector<Range> intervals = optimizer.intervals(points, noise, outcome);
  std::vector<Estimate> estimates;
  estimates.reserve(points.size());
  for (std::size_t i = 0; i < points.size(); ++i) estimates.push_back({predictions[i].mean, intervals[i]});
  return estimates;
}

std::array<std::string, 3> figures_of(const Estimate& estimate) {
  constexpr double most_skew = 30;  // the side that a range cuts short says little of the doubt
  const auto [low, high] = estimate.interval;
  const auto [shorter, longer] = std::minmax({estimate.median - low, high - estimate.median});
  const double doubt = (shorter > 0 ? std::max(shorter, longer / most_skew) : longer) / 2;
  return {within_doubt(estimate.median, doubt), within_doubt(low, doubt), within_doubt(high, doubt)};
}

std::string text_of(const Estimate& estimate) {
  if (estimate.interval.low == estimate.interval.high) return brief(estimate.median);
  const auto [median, low, high] = figures_of(estimate);
  return fmt::format("{} (95%: {} to {})", median, low, high);
}

std::string expectation_for(const SuspectResult& suspect, const Optimizer& optimizer) {
  const auto [mean, sigma] = suspect.prediction;
  const Estimate from_all =
      estimates_at(optimizer, suspect.outcome, {optimizer.trial(suspect.id).params}, true).front();
  const bool left_out = std::abs(from_all.median - mean) <= 1e-6 * sigma;
  return left_out ? text_of(from_all) : within_doubt(mean, sigma);
}

}  // namespace nninf
