module;

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <string>

module nninf.cli;

import nninf.optimizer;
import nninf.space;
import :estimates;

namespace nninf::cli {
namespace {

Range clipped(double middle, double half_width, const Range& possible) {
  return {.low = std::clamp(middle - half_width, possible.low, possible.high),
          .high = std::clamp(middle + half_width, possible.low, possible.high)};
}

}  // namespace

Range interval_95(const Prediction& prediction, const Range& possible) {
  return clipped(prediction.mean, 1.96 * prediction.sigma, possible);
}

std::string estimate(const Prediction& prediction, const Range& possible) {
  const auto [mean, sigma] = prediction;
  const double ratio = std::abs(mean) / sigma;
  const int digits =
      std::isfinite(ratio) && ratio > 1 ? std::min(static_cast<int>(std::log10(ratio)), 8) + 3 : 3;
  if (mean - sigma < possible.low || mean + sigma > possible.high) {
    const auto [low, high] = clipped(mean, sigma, possible);
    return fmt::format("{1:.{0}g} ({2:.{0}g} to {3:.{0}g})", digits, mean, low, high);
  }
  return fmt::format("{:.{}g} ± {:.3g}", mean, digits, sigma);
}

}  // namespace nninf::cli
