module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <span>
#include <vector>

module nninf.surrogate;

import nninf.space;
import nninf.tensor_autodiff;

namespace nninf {
namespace {

/// The label's variance against the descriptors', before any result: they are believed, but never wholly. In
/// a long list a label is seldom tried twice, so its own effect would only blur what the descriptors teach.
double label_odds(double labels) {
  constexpr double in_short_list = 0.3;
  constexpr double in_library = 0.03;
  constexpr double longest_short_list = 30;  // about as many as a campaign can try in full
  return std::clamp(in_short_list * longest_short_list / labels, in_library, in_short_list);
}

/// The label's share moves faster than a component's, since it alone must answer for useless descriptors.
constexpr double label_leverage = 2;

}  // namespace

// Firm, since among many components chance alone makes one seem to matter.
Hyperprior FacetShares::prior() {
  return {.variance = 0.08, .freedom = 8, .low = -4, .high = 4, .stride = 0.3};
}

FacetShares::FacetShares(const ModelInputs& inputs, const Vector& hyper)
    : shares_(hyper.size()), scales_(hyper.size()) {
  for (const auto& [coordinate, group, first, variances] : inputs.described()) {
    const double labels = inputs.encoding().coordinates()[coordinate].levels;
    const std::span<double> scales = std::span(scales_).subspan(first, variances.size());
    for (std::size_t k = 0; k < scales.size(); ++k)
      scales[k] = k == 0 ? std::sqrt(label_odds(labels)) * std::exp(label_leverage * hyper[first])
                         : std::exp(hyper[first + k]);
    double total = 0;
    for (std::size_t k = 0; k < scales.size(); ++k)
      total += shares_[first + k] = variances[k] * scales[k] * scales[k];
    for (std::size_t k = 0; k < scales.size(); ++k) {
      shares_[first + k] /= total;
      scales[k] /= std::sqrt(total);
    }
    // The descriptors of few labels spread as far as their indicators would.
    const double spread = std::sqrt(1 - (1 / labels));
    for (double& scale : scales.subspan(1)) scale *= spread;
  }
}

Vector FacetShares::gradient(const ModelInputs& inputs, Vector by_log_scales) const {
  for (const auto& [coordinate, group, first, variances] : inputs.described()) {
    const std::span<double> slopes = std::span(by_log_scales).subspan(first, variances.size());
    add_scaled(slopes, -std::accumulate(slopes.begin(), slopes.end(), 0.0),
               std::span(shares_).subspan(first, slopes.size()));
    slopes[0] *= label_leverage;
  }
  return by_log_scales;
}

}  // namespace nninf
