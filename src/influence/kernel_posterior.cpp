module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <memory>
#include <mutex>
#include <numeric>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "../tensor_autodiff/xtensor_view.hpp"

module nninf.influence;

import nninf.hessian_lowrank;
import nninf.surrogate;
import nninf.tensor_autodiff;

namespace nninf {

KernelPosterior::KernelPosterior(Warp warp, std::shared_ptr<const Solution> solution, const Rows& baseline)
    : Posterior(std::move(warp)), solution_(std::move(solution)) {
  if (baseline.empty()) return;
  baseline_.resize(solution_->kernel.gram().rows());
  for (const std::size_t row : baseline) baseline_[row] += 1 / static_cast<double>(baseline.size());
  baseline_similarities_ = multiply(solution_->kernel.gram(), baseline_);
}

PriorRows KernelPosterior::prior_at(const Tensor& points, Kernel::Pullback* pullback) const {
  PriorRows prior = solution_->kernel.at(points, pullback);
  const double level = baseline_.empty() ? solution_->level : -dot(baseline_, solution_->kernel.means());
  for (double& mean : prior.mean) mean += level;
  if (!baseline_.empty()) {
    const Vector with_baseline = multiply(prior.similarities, baseline_);
    const auto similarities = matrix_view(prior.similarities);
    assign(row_view(prior.variance),
           row_view(prior.variance) - 2.0 * row_view(with_baseline) + dot(baseline_, baseline_similarities_));
    assign(similarities, similarities - row_view(baseline_similarities_));
  }
  if (is_compared()) prior.similarities = multiply(prior.similarities, solution_->gaps, Transpose::right);
  return prior;
}

Vector KernelPosterior::means_under(const PriorRows& prior) const {
  Vector means = multiply(prior.similarities, solution_->dual);
  assign(row_view(means), (row_view(prior.mean) + row_view(means)) / solution_->unit);
  return means;
}

Vector KernelPosterior::means(const Tensor& points) const {
  Vector all;
  in_batches(points, rows_per_pass(), [&](const Tensor& batch) {
    const Vector some = means_under(prior_at(batch));
    all.insert(all.end(), some.begin(), some.end());
  });
  return all;
}

Tensor KernelPosterior::gradient_of_means(const Tensor& points, const Vector& weights) const {
  if (is_compared()) return Posterior::gradient_of_means(points, weights);
  Kernel::Pullback through_kernel;
  PriorRows by = solution_->kernel.at(points, &through_kernel);
  by.mean = weights;
  by.variance.assign(weights.size(), 0);
  assign(matrix_view(by.similarities), column_view(weights) * row_view(solution_->dual));
  return through_kernel(by);
}

std::vector<Prediction> KernelPosterior::predict_batch(const Tensor& points, Pullback* pullback) const {
  const double least_variance = baseline_.empty() ? 1e-200 : 1e-12;  // the square root has no slope at zero
  const Solution& fit = *solution_;
  const bool derivatives = pullback != nullptr;
  Kernel::Pullback through_kernel;
  const PriorRows prior = prior_at(points, derivatives ? &through_kernel : nullptr);
  const bool damped = fit.sigma == Sigma::damped;
  Variance variance = damped ? damped_variance(fit.curvature, prior.similarities, prior.variance, derivatives)
                             : residual_variance(fit.curvature, prior.similarities, fit.dual, derivatives);
  const double scale = (damped ? fit.amplitude : 1) / (fit.unit * fit.unit);  // residuals have their own

  std::vector<Prediction> predictions;
  for (const double mean : means_under(prior))
    predictions.push_back(
        {mean, std::sqrt(std::max(scale * variance.value[predictions.size()], least_variance))});
  if (!derivatives) return predictions;

  *pullback = [this, through_kernel = std::move(through_kernel), variance = std::move(variance), predictions,
               scale](const std::vector<Prediction>& weights) {
    PriorRows by{.similarities = variance.by_similarity};
    for (std::size_t i = 0; i < weights.size(); ++i) {
      by.mean.push_back(weights[i].mean / solution_->unit);
      by.variance.push_back(weights[i].sigma * scale / (2 * predictions[i].sigma));
    }
    assign(matrix_view(by.similarities), column_view(by.variance) * matrix_view(by.similarities) +
                                             column_view(by.mean) * row_view(solution_->dual));
    if (is_compared()) by.similarities = multiply(by.similarities, solution_->gaps);
    for (std::size_t i = 0; i < weights.size(); ++i) {
      by.variance[i] *= variance.by_self;
      if (!baseline_.empty()) add_scaled(by.similarities.row(i), -2 * by.variance[i], baseline_);
    }
    return through_kernel(by);
  };
  return predictions;
}

Tensor KernelPosterior::covariance(const Tensor& points) const {
  if (solution_->sigma != Sigma::damped) return Posterior::covariance(points);
  const PriorRows prior = prior_at(points);
  Tensor result = solution_->kernel.among(points);
  Tensor solved;
  static_cast<void>(solution_->curvature.explained(prior.similarities, &solved));
  const Tensor explained = multiply(prior.similarities, solved, Transpose::right);
  Vector shifts(points.rows());  // half of what the baseline adds to each prior variance
  assign(row_view(shifts), (row_view(prior.variance) - diagonal_of(result)) / 2.0);
  assign(matrix_view(result),
         solution_->amplitude / (solution_->unit * solution_->unit) *
             (matrix_view(result) + column_view(shifts) + row_view(shifts) - matrix_view(explained)));
  return result;
}

Vector KernelPosterior::fitted() const {
  const Solution& fit = *solution_;
  Vector all =
      multiply(fit.kernel.gram(), is_compared() ? multiply(fit.gaps, fit.dual, Transpose::left) : fit.dual);
  add_scaled(all, 1, fit.kernel.means());
  assign(row_view(all), (row_view(all) + (baseline_.empty() ? fit.level : -dot(baseline_, all))) / fit.unit);
  return all;
}

double KernelPosterior::noise() const {
  if (is_compared()) return 1;
  const auto variances = std::span(solution_->curvature.noise()).first(warp().targets().size());
  const double sum = std::accumulate(variances.begin(), variances.end(), 0.0);
  return std::sqrt(solution_->amplitude * sum / static_cast<double>(variances.size()));
}

const LeaveOneOut& KernelPosterior::held_out() const {
  const std::scoped_lock lock(mutex_);
  return held_out_ ? *held_out_
                   : held_out_.emplace(nninf::leave_one_out(solution_->curvature, solution_->dual));
}

// Leaving out a block B of observations moves the prediction by (K⁻¹ k)_Bᵀ ((K⁻¹)_BB)⁻¹ dual_B. For one
// result, the last two factors are its leave-one-out residual.
Vector KernelPosterior::influence(std::span<const double> point) const {
  Vector weights = solution_->curvature.dual(prior_at(Tensor::from_row(point)).similarities.row(0));
  if (!is_compared()) {
    assign(row_view(weights), row_view(weights) * row_view(held_out().residuals));
    return weights;
  }
  const Tensor inverse = solution_->curvature.inverse();
  Vector shifts;
  std::size_t first = 0;
  for (const std::size_t size : solution_->choice_sizes) {
    Tensor block;
    for (std::size_t i = first; i < first + size; ++i) block.append_row(inverse.row(i).subspan(first, size));
    const Vector residuals =
        Cholesky::with_jitter(block).solve(std::span(solution_->dual).subspan(first, size));
    shifts.push_back(dot(std::span(weights).subspan(first, size), residuals) / solution_->unit);
    first += size;
  }
  return shifts;
}

std::vector<Prediction> KernelPosterior::leave_one_out() const {
  std::vector<Prediction> predictions(is_compared() ? 0 : warp().targets().size());
  for (std::size_t i = 0; i < predictions.size(); ++i) {
    const auto& [residuals, variances] = held_out();
    predictions[i] = {warp().targets()[i] - residuals[i], std::sqrt(solution_->amplitude * variances[i])};
  }
  return predictions;
}

}  // namespace nninf
