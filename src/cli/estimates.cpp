module;

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

module nninf.cli;

import nninf.optimizer;
import nninf.space;
import :estimates;

namespace nninf::cli {
namespace {

int digits_for(double value, double doubt) {
  const double ratio = std::abs(value) / doubt;
  return std::isfinite(ratio) && ratio > 1 ? std::min(static_cast<int>(std::log10(ratio)), 8) + 3 : 3;
}

}  // namespace

std::vector<Estimate> estimates_at(const Optimizer& optimizer, std::string_view outcome,
                                   const std::vector<Params>& points, bool noise) {
  const std::vector<Prediction> predictions = optimizer.predict(points, false, outcome);
  const std::vector<Range> intervals = optimizer.intervals(points, noise, outcome);
  std::vector<Estimate> estimates;
  estimates.reserve(points.size());
  for (std::size_t i = 0; i < points.size(); ++i) estimates.push_back({predictions[i].mean, intervals[i]});
  return estimates;
}

std::string text_of(const Estimate& estimate) {
  const auto [low, high] = estimate.interval;
  return fmt::format("{1:.{0}g} (95%: {2:.{0}g} to {3:.{0}g})", digits_for(estimate.median, (high - low) / 4),
                     estimate.median, low, high);
}

std::string expectation_for(const SuspectResult& suspect, const Optimizer& optimizer) {
  const auto [mean, sigma] = suspect.prediction;
  const Estimate from_all =
      estimates_at(optimizer, suspect.outcome, {optimizer.trial(suspect.id).params}, true).front();
  const bool left_out = std::abs(from_all.median - mean) <= 1e-6 * sigma;
  return left_out ? text_of(from_all) : fmt::format("{:.{}g}", mean, digits_for(mean, sigma));
}

}  // namespace nninf::cli
