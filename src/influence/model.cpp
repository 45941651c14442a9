module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <memory>
#include <span>
#include <utility>
#include <vector>

module nninf.influence;

import nninf.space;
import nninf.surrogate;
import nninf.tensor_autodiff;

namespace nninf {
namespace {

constexpr double normal_95 = 1.96;

}  // namespace

Model::Model(std::shared_ptr<const Posterior> posterior, Rows rows, const Tensor& points, Range range)
    : posterior_(std::move(posterior)),
      rows_(std::move(rows)),
      results_(points.rows()),
      points_(rows_.size() < results_ ? points : Tensor()),
      range_(range) {}

// With p hyperparameters tuned on n results, leave-one-out errors are too small by about √((n + p) / (n −
// p)).
void Model::calibrate(const Vector& values) {
  constexpr double max_widening = 2;       // beyond it, a few wild results would blur every interval
  constexpr double max_tuned_share = 0.3;  // with fewer results, the priors hold the hyperparameters
  constexpr std::size_t shared_hyperparameters = 7;
  const std::vector<Prediction> others = posterior_->leave_one_out();
  Vector scores;
  for (std::size_t k = 0; k < rows_.size(); ++k) {
    const auto [mean, sigma] = unwarped(others[k]);
    scores.push_back(std::abs(values[rows_[k]] - mean) / sigma / normal_95);
    if (!std::isfinite(scores.back())) return;
  }
  const auto hyperparameters = static_cast<double>(shared_hyperparameters + posterior_->relevances().size());
  const double tuned = std::min(hyperparameters / static_cast<double>(scores.size()), max_tuned_share);
  widening_ = std::clamp(quantile(scores, 0.95), 1.0, max_widening) * std::sqrt((1 + tuned) / (1 - tuned));
  calibrate_far_field(others);
}

// A crowd of results round the best is easy to predict, and makes the model too sure of the rest of the
// space. The most isolated results show by how much. They tuned the model too, so they understate it, and
// the factor is the square of their mean squared score.
void Model::calibrate_far_field(const std::vector<Prediction>& others) {
  constexpr std::size_t isolated_results = 10;
  constexpr double crowded = 10;  // their σ over the typical result's
  constexpr double least_factor = 0.85;
  constexpr double max_factor = 8;
  Vector sigmas;
  for (const Prediction& other : others) sigmas.push_back(other.sigma);
  const double share = std::min(isolated_results / static_cast<double>(sigmas.size()), 1.0);
  if (quantile(sigmas, 1 - (share / 2)) <= crowded * quantile(sigmas, 0.5)) return;
  far_sigma_ = quantile(sigmas, 1 - share);
  Vector scores;
  for (std::size_t k = 0; k < others.size(); ++k) {
    if (sigmas[k] >= far_sigma_)
      scores.push_back((posterior_->warp().targets()[k] - others[k].mean) / sigmas[k]);
  }
  const double mean_square = dot(scores, scores) / static_cast<double>(scores.size());
  far_widening_ = std::clamp(mean_square * mean_square, least_factor, max_factor);
}

double Model::value_of(double target) const {
  return std::clamp(posterior_->warp().inverse(target), range_.low, range_.high);
}

Range Model::interval_of(Prediction target) const {
  // Where the median is impossible, the interval keeps its length and starts from the limit.
  const double factor = widening_ * std::lerp(1.0, far_widening_, std::min(target.sigma / far_sigma_, 1.0));
  const Warp& warp = posterior_->warp();
  const double median = warp.inverse(target.mean);
  const auto end = [&](double side) {
    const double offset = factor * (warp.inverse(target.mean + (side * normal_95 * target.sigma)) - median);
    return std::clamp(value_of(target.mean) + offset, range_.low, range_.high);
  };
  return {end(-1), end(1)};
}

Prediction Model::unwarped(Prediction target) const {
  const double median = value_of(target.mean);
  const auto [low, high] = interval_of(target);
  return {median, std::max(high - median, median - low) / normal_95};
}

std::vector<Prediction> Model::targets_at(const Tensor& points, bool noise) const {
  const double scatter = noise ? posterior_->noise() : 0;
  std::vector<Prediction> targets = posterior_->predict(points);
  for (Prediction& target : targets) target.sigma = std::hypot(target.sigma, scatter);
  return targets;
}

std::vector<Prediction> Model::predict(const Tensor& points, bool noise) const {
  std::vector<Prediction> predictions = targets_at(points, noise);
  for (Prediction& each : predictions) each = unwarped(each);
  return predictions;
}

std::vector<Range> Model::intervals(const Tensor& points, bool noise) const {
  std::vector<Range> all;
  for (const Prediction& target : targets_at(points, noise)) all.push_back(interval_of(target));
  return all;
}

Vector Model::influence(std::span<const double> point) const {
  const double mean = posterior_->predict(Tensor::from_row(point)).front().mean;
  const Vector shifts = posterior_->influence(point);
  Vector all(results_);
  for (std::size_t k = 0; k < rows_.size(); ++k) all[rows_[k]] = value_of(mean) - value_of(mean - shifts[k]);
  return all;
}

std::vector<Prediction> Model::leave_one_out() const {
  std::vector<Prediction> all =
      predict(points_, true);  // a result that the posterior lacks is left out already
  all.resize(results_);
  const std::vector<Prediction> others = posterior_->leave_one_out();
  for (std::size_t k = 0; k < rows_.size(); ++k) all[rows_[k]] = unwarped(others[k]);
  return all;
}

}  // namespace nninf
