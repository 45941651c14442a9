module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <span>
#include <utility>
#include <vector>

module nninf.optimizer;

import nninf.hessian_lowrank;
import nninf.influence;
import nninf.surrogate;
import nninf.tensor_autodiff;

namespace nninf {
namespace {

using autodiff::Variable;

Vector shifted(Vector values, double shift) {
  for (double& value : values) value += shift;
  return values;
}

}  // namespace

Variable constant_column(std::size_t rows, double value) {
  return Variable(Tensor({rows, 1}, Vector(rows, value)));
}

Prior smooth_prior(const Covariance& covariance, const Tensor& training_points) {
  return
      [matern = Matern(covariance, training_points), variance = covariance.variance](const Variable& points) {
        return PriorRows{constant_column(points.rows(), 0), constant_column(points.rows(), variance),
                         matern(points)};
      };
}

std::optional<Tensor> TrainedPrior::added(const Covariance& covariance, const Tensor& points) const {
  if (!points_ || covariance != covariance_ || points.rows() <= points_.rows()) return std::nullopt;
  const auto known = points_.value().values();
  if (!std::equal(known.begin(), known.end(), points.data())) return std::nullopt;
  const auto rest = points.values().subspan(known.size());
  return Tensor({points.rows() - points_.rows(), points.columns()}, Vector(rest.begin(), rest.end()));
}

const PriorRows& TrainedPrior::update(const Covariance& covariance, const Tensor& points,
                                      const PriorRows& latest) {
  const std::size_t count = points.rows();
  const std::size_t known = count - latest.mean.rows();
  const Tensor& border = latest.covariances.value();
  Tensor whole = Tensor::zeros(count, count);
  for (std::size_t i = 0; i < count; ++i) {
    add_scaled(whole.row(i).first(i < known ? known : count), 1,
               i < known ? rows_.covariances.value().row(i) : border.row(i - known));
    for (std::size_t j = known; i < known && j < count; ++j) whole(i, j) = border(j - known, i);
  }
  const auto joined = [&](const Variable& above, const Variable& below) {
    return Variable(Tensor({count, 1}, known > 0 ? concatenate({above, below}) : concatenate({below})));
  };
  covariance_ = covariance;
  points_ = Variable(points);
  rows_ = {joined(rows_.mean, latest.mean), joined(rows_.variance, latest.variance),
           Variable(std::move(whole))};
  return rows_;
}

KernelPosterior::KernelPosterior(Prior prior, const PriorRows& trained, const TrainingSet& set, double noise,
                                 Sigma sigma)
    : prior_(std::move(prior)),
      values_(set.values),
      noise_(noise),
      sigma_(sigma),
      curvature_(trained.covariances.value(), shifted(set.errors, noise)) {
  Vector targets = values_;
  add_scaled(targets, -1, trained.mean.value().values());
  dual_ = curvature_.dual(targets);
}

Estimate KernelPosterior::estimate(const Tensor& points) const {
  constexpr double least_variance = 1e-24;  // the square root has no slope at zero
  const Variable x(points);
  const PriorRows prior = prior_(x);
  const auto variance = [this, prior](bool derivatives) {
    const Tensor& covariances = prior.covariances.value();
    return sigma_ == Sigma::damped
               ? damped_variance(curvature_, covariances, prior.variance.value().values(), derivatives)
               : residual_variance(curvature_, covariances, dual_, derivatives);
  };

  Estimate result{.mean = multiply(prior.covariances.value(), dual_), .sigma = variance(false).value};
  add_scaled(result.mean, 1, prior.mean.value().values());
  for (double& sigma : result.sigma) sigma = std::sqrt(sigma + least_variance);
  result.gradient = [this, x, prior, variance, sigma = result.sigma](const Vector& by_mean,
                                                                     const Vector& by_sigma) {
    Variance slopes = variance(true);
    Tensor by_own = Tensor::zeros(sigma.size(), 1);
    for (std::size_t i = 0; i < sigma.size(); ++i) {
      const double by_variance = by_sigma[i] / (2 * sigma[i]);
      by_own[i] = by_variance * slopes.by_self;
      for (double& slope : slopes.by_similarity.row(i)) slope *= by_variance;
      add_scaled(slopes.by_similarity.row(i), by_mean[i], dual_);
    }
    return autodiff::gradients({{prior.mean, split(by_mean, {prior.mean})[0]},
                                {prior.variance, Variable(std::move(by_own))},
                                {prior.covariances, Variable(std::move(slopes.by_similarity))}},
                               {x})[0]
        .value();
  };
  return result;
}

// Leaving out result i moves the prediction by (K⁻¹ k)_i times that result's leave-one-out residual.
Vector KernelPosterior::influence(std::span<const double> point) const {
  Vector result = curvature_.dual(prior_(Variable(Tensor::from_row(point))).covariances.value().values());
  const Vector residuals = nninf::leave_one_out(curvature_, dual_).residuals;
  for (std::size_t i = 0; i < result.size(); ++i) result[i] *= residuals[i];
  return result;
}

Forecast KernelPosterior::leave_one_out() const {
  LeaveOneOut held = nninf::leave_one_out(curvature_, dual_);
  Forecast forecast{.mean = values_, .sigma = std::move(held.variances)};
  add_scaled(forecast.mean, -1, held.residuals);
  for (double& sigma : forecast.sigma) sigma = std::sqrt(sigma);
  return forecast;
}

const Covariance& CovarianceTracker::update(const TrainingSet& set, Random& random, const Extend& extend) {
  const std::size_t size = set.sources.size();
  if (size < 3 || 5 * size < 6 * fitted_size_) return covariance_;
  const std::vector<std::size_t> rows = random.choose(most_rows_, size);
  CovarianceData data{.points = set.points.select_rows(rows),
                      .values = select(set.values, rows),
                      .errors = select(set.errors, rows)};
  if (extend) extend(data);
  covariance_ = fit_covariance(covariance_, data, fitted_size_ == 0 ? 60 : 20);
  fitted_size_ = size;
  return covariance_;
}

}  // namespace nninf
