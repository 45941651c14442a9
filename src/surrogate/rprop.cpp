module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

module nninf.surrogate;

import nninf.tensor_autodiff;

namespace nninf {
namespace {

// Rprop's factors, on a stride that is a share of the prior's longest.
constexpr double first_stride = 0.5;
constexpr double shortest_stride = 0.15;  // the optimum keeps moving, so steps must not die out
constexpr double stride_growth = 1.4;
constexpr double stride_shrinkage = 0.5;

/// The prior of each of `hyper.members()`.
std::vector<Hyperprior*> priors_for(const Hyperparameters& hyper, Hyperpriors& priors) {
  priors.inverse_lengthscales.assign(hyper.inverse_lengthscales.size(),
                                     Hyperprior(priors.inverse_lengthscales.front()));
  priors.feature_gains.assign(hyper.feature_gains.size(), Hyperprior(priors.feature_gains.front()));
  priors.facets.assign(hyper.facets.size(), FacetShares::prior());
  // Blocks may differ by nothing, or by more than the settings do.
  priors.offset_gains.assign(hyper.offset_gains.size(), {.variance = 4, .high = 10});
  return priors.members();
}

}  // namespace

Hyperparameters typical_of(Hyperpriors priors, const ModelInputs& inputs, std::size_t feature_groups) {
  Hyperparameters hyper{.inverse_lengthscales = Vector(inputs.groups()),
                        .feature_gains = Vector(feature_groups),
                        .facets = Vector(inputs.facets())};
  const std::vector<Hyperprior*> each = priors_for(hyper, priors);
  const std::vector<double*> values = hyper.members();
  for (std::size_t i = 0; i < values.size(); ++i) *values[i] = each[i]->centre;
  return hyper;
}

double prior_cost(Hyperparameters hyper, Hyperpriors priors) {
  const std::vector<Hyperprior*> each = priors_for(hyper, priors);
  const std::vector<double*> values = hyper.members();
  double sum = 0;
  for (std::size_t i = 0; i < values.size(); ++i) {
    const Hyperprior& prior = *each[i];
    if (prior.variance == 0) continue;
    sum += prior.freedom / 2 *
           std::log1p(std::pow(*values[i] - prior.centre, 2) / (prior.variance * prior.freedom));
  }
  return sum;
}

void Rprop::step(Hyperparameters gradient, Hyperpriors priors) {
  const std::vector<Hyperprior*> each = priors_for(current_, priors);
  const std::vector<double*> values = current_.members();
  const std::vector<double*> slopes = gradient.members();
  strides_.resize(values.size(), first_stride);
  last_slopes_.resize(values.size());
  for (std::size_t i = 0; i < values.size(); ++i) {
    const Hyperprior& prior = *each[i];
    if (prior.variance == 0) continue;
    const double offset = *values[i] - prior.centre;
    const double slope = *slopes[i] + (offset / (prior.variance + (offset * offset / prior.freedom)));
    if (std::abs(slope) < 1e-9 || !std::isfinite(slope))
      continue;  // the sign of a rounding error means nothing
    const double agreement = slope * last_slopes_[i];
    if (agreement != 0) {
      strides_[i] =
          std::clamp(strides_[i] * (agreement > 0 ? stride_growth : stride_shrinkage), shortest_stride, 1.0);
    }
    *values[i] =
        std::clamp(*values[i] - std::copysign(strides_[i] * prior.stride, slope), prior.low, prior.high);
    last_slopes_[i] = agreement < 0 ? 0 : slope;
  }
}

}  // namespace nninf
