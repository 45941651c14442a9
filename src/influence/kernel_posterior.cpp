module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

module nninf.influence;

import nninf.hessian_lowrank;
import nninf.surrogate;
import nninf.tensor_autodiff;

namespace nninf {

KernelPosterior::KernelPosterior(Warp warp, Solution solution, Sigma sigma, Vector inverse_lengthscales)
    : Posterior(std::move(warp)),
      solution_(std::move(solution)),
      sigma_(sigma),
      inverse_lengthscales_(std::move(inverse_lengthscales)) {}

double KernelPosterior::mean_at(const PriorRows& prior, std::size_t row) const {
  return solution_.level + prior.mean[row] + dot(prior.similarities.row(row), solution_.dual);
}

Vector KernelPosterior::means(const Tensor& points) const {
  Vector all;
  in_batches(points, rows_per_pass(), [&](const Tensor& batch) {
    const PriorRows prior = solution_.kernel.at(batch);
    for (std::size_t i = 0; i < batch.rows(); ++i) all.push_back(mean_at(prior, i));
  });
  return all;
}

std::vector<Prediction> KernelPosterior::predict_batch(const Tensor& points, Pullback* pullback) const {
  constexpr double least_sigma = 1e-100;  // the square root has no slope at zero
  const bool derivatives = pullback != nullptr;
  Kernel::Pullback through_kernel;
  const PriorRows prior = solution_.kernel.at(points, derivatives ? &through_kernel : nullptr);
  const bool damped = sigma_ == Sigma::damped;
  Variance variance =
      damped ? damped_variance(solution_.curvature, prior.similarities, prior.variance, derivatives)
             : residual_variance(solution_.curvature, prior.similarities, solution_.dual, derivatives);
  const double unit = damped ? solution_.amplitude : 1;  // residuals have their own scale

  std::vector<Prediction> predictions(points.rows());
  for (std::size_t i = 0; i < predictions.size(); ++i) {
    predictions[i] = {.mean = mean_at(prior, i),
                      .sigma = std::max(std::sqrt(unit * variance.value[i]), least_sigma)};
  }
  if (!derivatives) return predictions;

  *pullback = [this, through_kernel = std::move(through_kernel), variance = std::move(variance), predictions,
               unit](const std::vector<Prediction>& weights) {
    PriorRows by{.similarities = variance.by_similarity};
    for (std::size_t i = 0; i < weights.size(); ++i) {
      const double by_variance = weights[i].sigma * unit / (2 * predictions[i].sigma);
      for (double& entry : by.similarities.row(i)) entry *= by_variance;
      add_scaled(by.similarities.row(i), weights[i].mean, solution_.dual);
      by.variance.push_back(by_variance * variance.by_self);
      by.mean.push_back(weights[i].mean);
    }
    return through_kernel(by);
  };
  return predictions;
}

Vector KernelPosterior::fitted() const {
  Vector all = multiply(solution_.kernel.gram(), solution_.dual);
  for (std::size_t i = 0; i < all.size(); ++i) all[i] += solution_.level + solution_.kernel.means()[i];
  return all;
}

double KernelPosterior::noise() const {
  const auto variances = std::span(solution_.curvature.noise()).first(warp().targets().size());
  const double sum = std::accumulate(variances.begin(), variances.end(), 0.0);
  return std::sqrt(solution_.amplitude * sum / static_cast<double>(variances.size()));
}

// Leaving out result i moves the prediction by (K⁻¹ k)_i times that result's leave-one-out residual.
Vector KernelPosterior::influence(std::span<const double> point) const {
  Vector shifts = solution_.curvature.dual(solution_.kernel.at(Tensor::from_row(point)).similarities.row(0));
  const Vector residuals = nninf::leave_one_out(solution_.curvature, solution_.dual).residuals;
  for (std::size_t i = 0; i < shifts.size(); ++i) shifts[i] *= residuals[i];
  return shifts;
}

std::vector<Prediction> KernelPosterior::leave_one_out() const {
  const auto [residuals, variances] = nninf::leave_one_out(solution_.curvature, solution_.dual);
  std::vector<Prediction> predictions(warp().targets().size());
  for (std::size_t i = 0; i < predictions.size(); ++i) {
    predictions[i] = {warp().targets()[i] - residuals[i], std::sqrt(solution_.amplitude * variances[i])};
  }
  return predictions;
}

}  // namespace nninf
