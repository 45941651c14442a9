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

import nninf.surrogate;
import nninf.tensor_autodiff;

namespace nninf {
namespace {

double held_out_error(const Posterior& posterior, const Vector& values) {
  const std::vector<Prediction> others = posterior.leave_one_out();
  double error = 0;
  for (std::size_t i = 0; i < values.size(); ++i) {
    error +=
        std::abs(posterior.warp().inverse(others[i].mean) - values[i]) / static_cast<double>(values.size());
  }
  return error;
}

}  // namespace

Model::Model(std::shared_ptr<const Posterior> posterior, Rows rows, const Tensor& points)
    : posterior_(std::move(posterior)),
      rows_(std::move(rows)),
      results_(points.rows()),
      points_(rows_.size() < results_ ? points : Tensor()) {}

// With p hyperparameters tuned on n results, leave-one-out errors are too small by about √((n + p) / (n −
// p)).
void Model::calibrate(const Vector& values) {
  constexpr double normal_95 = 1.96;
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
  const auto quantile = scores.begin() + static_cast<std::ptrdiff_t>(scores.size() * 95 / 100);
  std::nth_element(scores.begin(), quantile, scores.end());
  const auto hyperparameters = static_cast<double>(shared_hyperparameters + posterior_->relevances().size());
  const double tuned = std::min(hyperparameters / static_cast<double>(scores.size()), max_tuned_share);
  widening_ = std::clamp(*quantile, 1.0, max_widening) * std::sqrt((1 + tuned) / (1 - tuned));
}

Prediction Model::unwarped(Prediction target) const {
  const Warp& warp = posterior_->warp();
  const double median = warp.inverse(target.mean);
  const double longer_side = std::max(warp.inverse(target.mean + (2 * target.sigma)) - median,
                                      median - warp.inverse(target.mean - (2 * target.sigma)));
  return {median, widening_ * longer_side / 2};
}

std::vector<Prediction> Model::predict(const Tensor& points, bool noise) const {
  const double scatter = noise ? posterior_->noise() : 0;
  std::vector<Prediction> predictions = posterior_->predict(points);
  for (Prediction& each : predictions) each = unwarped({each.mean, std::hypot(each.sigma, scatter)});
  return predictions;
}

Vector Model::influence(std::span<const double> point) const {
  const Warp& warp = posterior_->warp();
  const double mean = posterior_->predict(Tensor::from_row(point)).front().mean;
  const Vector shifts = posterior_->influence(point);
  Vector all(results_);
  for (std::size_t k = 0; k < rows_.size(); ++k)
    all[rows_[k]] = warp.inverse(mean) - warp.inverse(mean - shifts[k]);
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

Surrogate unless_linear_predicts_better(Surrogate warped, Surrogate linear) {
  return [warped = std::move(warped), linear = std::move(linear)](const TrainingSet& set, Random& random) {
    auto posterior = warped(set, random);
    if (posterior->warp().linear()) return posterior;
    auto plain = linear(set, random);
    return held_out_error(*plain, set.values) < held_out_error(*posterior, set.values) / 2 ? plain
                                                                                           : posterior;
  };
}

}  // namespace nninf
