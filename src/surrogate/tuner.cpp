module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>
#include <utility>
#include <vector>

module nninf.surrogate;

import nninf.tensor_autodiff;

namespace nninf {
namespace {

/// A Student-t prior on a log hyperparameter, with its limits and its longest step.
struct Prior {
  double centre = 0;
  double variance = 1;
  double freedom = 1000;
  double low = -20;
  double high = 6;
  double stride = 1;

  [[nodiscard]] double cost(double x) const {
    return freedom / 2 * std::log1p((x - centre) * (x - centre) / (variance * freedom));
  }
  [[nodiscard]] double slope(double x) const {
    return (x - centre) / (variance + ((x - centre) * (x - centre) / freedom));
  }
};

// A region is expected to be smooth and bowl-like. The whole space is expected to be rough, since a
// polynomial trend there would send the search to the corners. Under noise it is expected to be smooth too,
// or luck would be taken for detail.
Prior prior_of(std::size_t index, Outlook outlook) {
  const auto [local, noisy] = outlook;
  const auto gain = [&](double in_region, double in_whole) {
    if (outlook.local) return Prior{.centre = in_region, .variance = 3};
    return Prior{.centre = outlook.noisy ? in_whole - 2 : in_whole, .variance = 2};
  };
  switch (index) {
    case Hyperparameters::dense_scale:
    case Hyperparameters::single_scale:
      return {.centre = local ? 0 : 0.5,
              .variance = local ? 1 : 0.2,
              .freedom = 30,
              .low = -3,
              .high = 4,
              .stride = 0.4};
    case Hyperparameters::dense_gain:
      return gain(-1.5, 0);
    case Hyperparameters::pair_gain:
      return gain(-1.5, -2.5);
    case Hyperparameters::single_gain:
      return gain(-1.5, -1.5);
    case Hyperparameters::bowl_gain:
      return {.centre = local || noisy ? 1.0 : -2.0, .variance = 3, .high = 8};
    case Hyperparameters::noise:
      if (noisy) return {.centre = local ? -3.0 : -2.0, .variance = 2};
      return local ? Prior{.centre = -6, .variance = 8} : Prior{.centre = -3.5, .variance = 2, .freedom = 30};
    default:  // Relevances stay alike until the data insist; the heavy tail then lets one go far.
      return {
          .variance = noisy ? 0.03 : 0.25, .freedom = 8, .low = -4, .high = 4, .stride = local ? 0.2 : 0.3};
  }
}

}  // namespace

Tuner::Tuner(std::size_t count, Outlook outlook) : outlook_(outlook) {
  Hyperparameters start;
  for (std::size_t i = 0; i < count; ++i) start.logs.push_back(prior_of(i, outlook).centre);
  // From near zero, the noise has no gradient to climb.
  start.logs[Hyperparameters::noise] = std::max(start.logs[Hyperparameters::noise], -4.0);
  restart(std::move(start));
}

void Tuner::restart(Hyperparameters start) {
  current_ = std::move(start);
  last_slopes_.assign(current_.logs.size(), 0);
  strides_.clear();
  for (std::size_t i = 0; i < current_.logs.size(); ++i) strides_.push_back(prior_of(i, outlook_).stride / 2);
}

double Tuner::prior_cost() const {
  double sum = 0;
  for (std::size_t i = 0; i < current_.logs.size(); ++i) sum += prior_of(i, outlook_).cost(current_.logs[i]);
  return sum;
}

void Tuner::step(std::span<const double> gradient) {
  for (std::size_t i = 0; i < gradient.size(); ++i) {
    const Prior prior = prior_of(i, outlook_);
    double& value = current_.logs[i];
    const double slope = gradient[i] + prior.slope(value);
    if (std::abs(slope) < 1e-9 || !std::isfinite(slope)) continue;
    const double agreement = slope * last_slopes_[i];
    if (agreement != 0) {
      strides_[i] = std::clamp(strides_[i] * (agreement > 0 ? 1.4 : 0.5), 0.15 * prior.stride, prior.stride);
    }
    value = std::clamp(value - std::copysign(strides_[i], slope), prior.low, prior.high);
    last_slopes_[i] = agreement < 0 ? 0 : slope;
  }
}

}  // namespace nninf
