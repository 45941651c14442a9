module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <memory>
#include <numeric>
#include <optional>
#include <span>
#include <utility>
#include <vector>

module nninf.influence;

import nninf.space;
import nninf.surrogate;
import nninf.tensor_autodiff;

namespace nninf {
namespace {

/// With p hyperparameters tuned on n results, leave-one-out errors are too small by √((n + p) / (n − p)).
double tuning_allowance(const Posterior& posterior, std::size_t lengthscales) {
  constexpr double max_tuned_share = 0.3;  // with fewer results, the priors hold the hyperparameters
  constexpr std::size_t shared_hyperparameters = 7;
  const auto hyperparameters = static_cast<double>(shared_hyperparameters + lengthscales);
  const auto results = static_cast<double>(posterior.warp().targets().size());
  const double tuned = std::min(hyperparameters / results, max_tuned_share);
  return std::sqrt((1 + tuned) / (1 - tuned));
}

}  // namespace

Model::Model(std::shared_ptr<const Posterior> posterior, Rows rows, const Tensor& points, Range range)
    : posterior_(std::move(posterior)),
      rows_(std::move(rows)),
      results_(points.rows()),
      points_(rows_.size() < results_ ? points : Tensor()),
      range_(range) {}

// A crowd of results round the best is easy to predict, and says little about the rest of the space. So the
// score is a root mean square in which a result's weight is its variance, up to that of an isolated one.
void Model::calibrate(const Encoding& encoding, const Tensor& tried) {
  constexpr double prior_results = 2;  // with a score of 1
  constexpr double max_score = 8;      // beyond it, one wild result would blur every interval
  constexpr double least_score = 0.5;  // below 1 / e, a greater σ could give a narrower interval
  constexpr double student = 1.07;     // t / z at 95%, for a scale taken from about twenty results
  tried_ = TriedLevels(encoding, tried);
  const Posterior& distinct = posterior_->of_distinct_points();  // replicates predict each other too easily
  const std::vector<Prediction> others = distinct.leave_one_out();
  const double isolated = isolated_sigma(others);
  double squares = prior_results;
  double weights = prior_results;
  for (std::size_t k = 0; k < others.size(); ++k) {
    const auto [mean, sigma] = unwarped(others[k]);
    const double score = std::abs(distinct.warp().inverse(distinct.warp().targets()[k]) - mean) / sigma;
    if (!std::isfinite(score)) return;
    const double weight = std::pow(std::min(others[k].sigma / isolated, 1.0), 2);
    squares += weight * std::pow(std::min(score, max_score), 2);
    weights += weight;
  }
  calibration_ = {.allowance = student * tuning_allowance(distinct, encoding.width()),
                  .isolated_sigma = isolated,
                  .isolated_score = std::max(std::sqrt(squares / weights), least_score)};
}

double Model::widening_at(double sigma) const {
  if (!calibration_) return 1;
  const auto [allowance, isolated, score] = *calibration_;
  return allowance * std::pow(score, std::min(sigma / isolated, 1.0)) * extrapolation_factor(sigma, isolated);
}

double Model::value_of(double target) const {
  return std::clamp(posterior_->warp().inverse(target), range_.low, range_.high);
}

Range Model::interval_of(Prediction target, double doubt) const {
  // Where the median is impossible, the interval keeps its length and starts from the limit.
  const double factor = widening_at(target.sigma);
  const Warp& warp = posterior_->warp();
  const double median = warp.inverse(target.mean);
  const double deviation = warp.inverse(0.5) - warp.inverse(-0.5);  // of the results
  const double unseen = doubt > 0 ? std::hypot(doubt * deviation, detail_) : detail_;
  const auto end = [&](double side) {
    const double offset = factor * (warp.inverse(target.mean + (side * normal_95 * target.sigma)) - median);
    return std::clamp(
        value_of(target.mean) + (unseen > 0 ? side * std::hypot(offset, normal_95 * unseen) : offset),
        range_.low, range_.high);
  };
  return {end(-1), end(1)};
}

Prediction Model::unwarped(Prediction target, double doubt) const {
  const double median = value_of(target.mean);
  const auto [low, high] = interval_of(target, doubt);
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
  for (std::size_t i = 0; i < points.rows(); ++i)
    predictions[i] = unwarped(predictions[i], tried_.doubt_at(points.row(i)));
  return predictions;
}

Vector Model::medians(const Tensor& points) const {
  Vector all = posterior_->means(points);
  for (double& each : all) each = value_of(each);
  return all;
}

std::vector<Range> Model::intervals(const Tensor& points, bool noise) const {
  std::vector<Range> all;
  for (const Prediction& target : targets_at(points, noise))
    all.push_back(interval_of(target, tried_.doubt_at(points.row(all.size()))));
  return all;
}

Vector Model::residuals() const {
  const Warp& warp = posterior_->warp();
  Vector all = posterior_->fitted();
  all.resize(rows_.size());
  for (std::size_t k = 0; k < all.size(); ++k)
    all[k] = warp.inverse(warp.targets()[k]) - warp.inverse(all[k]);
  return all;
}

Range Model::interval_at(std::span<const double> point, Prediction target) const {
  return interval_of(target, tried_.doubt_at(point));
}

double Model::scatter_at(std::span<const double> point) const {
  const double mean = posterior_->means(Tensor::from_row(point)).front();
  const Warp& warp = posterior_->warp();
  return (warp.inverse(mean + posterior_->noise()) / 2) - (warp.inverse(mean - posterior_->noise()) / 2);
}

// With the correlations C = L Lᵀ, C L⁻ᵀ z = L z. Each side of a median is then half a normal distribution.
Tensor Model::draws(const Tensor& points, std::size_t count, Random& random) const {
  constexpr double jitter = 1e-6;
  const std::size_t size = points.rows();
  const Tensor covariance = posterior_->covariance(points);
  Tensor correlations = Tensor::zeros(size, size);
  for (std::size_t i = 0; i < size; ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      const double scale = std::sqrt(covariance(i, i)) * std::sqrt(covariance(j, j));
      correlations(i, j) = correlations(j, i) =
          scale > 0 ? std::clamp(covariance(i, j) / scale, -1.0, 1.0) : 0;
    }
    correlations(i, i) = 1 + jitter;
  }
  Tensor normals = Tensor::zeros(count, size);
  for (double& normal : normals.values()) normal = random.normal();
  Cholesky::with_jitter(correlations).back_substitute_rows(normals);
  Tensor all = multiply(normals, correlations);
  const Vector middles = medians(points);
  const std::vector<Range> ends = intervals(points, false);
  for (std::size_t k = 0; k < all.size(); ++k) {
    const std::size_t i = k % size;
    const double side = all[k] > 0 ? ends[i].high - middles[i] : middles[i] - ends[i].low;
    all[k] = std::clamp(middles[i] + (all[k] * side / normal_95), range_.low, range_.high);
  }
  return all;
}

Vector Model::influence(std::span<const double> point) const {
  const double mean = posterior_->predict(Tensor::from_row(point)).front().mean;
  const Vector shifts = posterior_->influence(point);
  Vector all(results_);
  for (std::size_t k = 0; k < rows_.size(); ++k) all[rows_[k]] = value_of(mean) - value_of(mean - shifts[k]);
  return all;
}

std::vector<Borrowing::Influences> Model::influence_of_lenders(std::span<const double> point) const {
  if (posterior_->borrowing() == nullptr) return {};
  const double mean = posterior_->means(Tensor::from_row(point)).front();
  auto all = posterior_->borrowing()->influence(Tensor::from_row(point), {1});
  for (Borrowing::Influences& some : all) {
    for (double& shift : some.by_point) shift = value_of(mean) - value_of(mean - shift);
  }
  return all;
}

std::vector<Prediction> Model::leave_one_out() const {
  Rows all(results_);
  std::iota(all.begin(), all.end(), std::size_t{0});
  return leave_one_out(all);
}

std::vector<Prediction> Model::leave_one_out(const Rows& results) const {
  const std::size_t lacked = rows_.size();
  Rows positions(results_, lacked);  // in the posterior
  for (std::size_t k = 0; k < rows_.size(); ++k) positions[rows_[k]] = k;
  Rows left_out;  // already, since the posterior lacks them
  for (const std::size_t row : results) {
    if (positions[row] == lacked) left_out.push_back(row);
  }
  const std::vector<Prediction> unseen = predict(points_.select_rows(left_out), true);
  const std::vector<Prediction> others = posterior_->leave_one_out();
  std::vector<Prediction> all;
  std::size_t next = 0;
  for (const std::size_t row : results)
    all.push_back(positions[row] == lacked ? unseen[next++] : unwarped(others[positions[row]]));
  return all;
}

}  // namespace nninf
