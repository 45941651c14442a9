// The default method's answers to predict and explain, in the objective's units.
module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <memory>
#include <span>
#include <utility>
#include <vector>

module nninf.optimizer;

import nninf.acquisition;
import nninf.space;
import nninf.surrogate;
import nninf.tensor_autodiff;
import :criterion;
import :fit;
import :learner;
import :working_set;

namespace nninf {
namespace {

constexpr std::size_t most_tuning_rows = 256;
constexpr std::size_t most_forecast_rows = 1500;
constexpr std::size_t rows_per_call = 256;

class AutoModel final : public Model {
 public:
  AutoModel(Fit fit, Rows rows, const History& history, const Options& options, std::size_t hyperparameters)
      : fit_(std::move(fit)),
        rows_(std::move(rows)),
        size_(history.size()),
        acquisition_(acquisition_on(fit_, Scope::whole, false, options, trials_so_far(history))) {
    if (rows_.size() < size_) points_ = history.points();
    widening_ = widening(history, hyperparameters);
  }

  [[nodiscard]] Forecast predict(const Tensor& points, bool noise) const override {
    Forecast forecast;
    for (std::size_t first = 0; first < points.rows(); first += rows_per_call) {
      Tensor part;
      for (std::size_t i = first; i < std::min(first + rows_per_call, points.rows()); ++i)
        part.append_row(points.row(i));
      const Fit::Moments moments = fit_.predict(part);
      for (std::size_t i = 0; i < part.rows(); ++i) {
        append(forecast, moments.mean[i], std::hypot(moments.sigma[i], noise ? fit_.noise() : 0));
      }
    }
    return forecast;
  }

  [[nodiscard]] Vector influence(std::span<const double> point) const override {
    const double mean = fit_.predict(Tensor::from_row(point)).mean.front();
    const Vector shifts = fit_.influence(point);
    Vector result(size_);
    for (std::size_t k = 0; k < rows_.size(); ++k) {
      result[rows_[k]] = fit_.warp().inverse(mean) - fit_.warp().inverse(mean - shifts[k]);
    }
    return result;
  }

  [[nodiscard]] Forecast leave_one_out() const override {
    // A result outside the working set is left out already.
    Forecast forecast = predict(points_, true);
    forecast.mean.resize(size_);
    forecast.sigma.resize(size_);
    const Fit::Moments moments = fit_.leave_one_out();
    Forecast inside;
    for (std::size_t k = 0; k < rows_.size(); ++k) {
      append(inside, moments.mean[k], moments.sigma[k]);
      forecast.mean[rows_[k]] = inside.mean[k];
      forecast.sigma[rows_[k]] = inside.sigma[k];
    }
    return forecast;
  }

  [[nodiscard]] Vector acquisition(const Tensor& points) const override {
    Vector bounds = acquisition_(points, nullptr);
    for (double& bound : bounds) bound = fit_.warp().inverse(bound);
    return bounds;
  }

 private:
  /// The factor on σ with which 95% intervals hold 95% of the leave-one-out results, and at least 1. Those
  /// results also tuned the p hyperparameters, so their errors are too small by about √((n + p) / (n − p)).
  [[nodiscard]] double widening(const History& history, std::size_t hyperparameters) const {
    const Fit::Moments others = fit_.leave_one_out();
    Forecast forecast;
    Vector scores;
    for (std::size_t k = 0; k < rows_.size(); ++k) {
      append(forecast, others.mean[k], others.sigma[k]);
      scores.push_back(std::abs(history.values()[rows_[k]] - forecast.mean[k]) / forecast.sigma[k] / 1.96);
      if (!std::isfinite(scores.back())) return 1;
    }
    const auto quantile = scores.begin() + static_cast<std::ptrdiff_t>(scores.size() * 95 / 100);
    std::nth_element(scores.begin(), quantile, scores.end());
    const double tuned =
        std::min(static_cast<double>(hyperparameters) / static_cast<double>(scores.size()), 0.3);
    return std::clamp(*quantile, 1.0, 2.0) * std::sqrt((1 + tuned) / (1 - tuned));
  }

  // Through a warp the prediction is skewed. It is given as its median, with a σ that covers the longer side.
  void append(Forecast& forecast, double mean, double sigma) const {
    const Warp& warp = fit_.warp();
    const double median = warp.inverse(mean);
    const double reach =
        std::max(warp.inverse(mean + (2 * sigma)) - median, median - warp.inverse(mean - (2 * sigma)));
    forecast.mean.push_back(median);
    forecast.sigma.push_back(widening_ * reach / 2);
  }

  Fit fit_;
  Rows rows_;
  std::size_t size_;
  Acquisition acquisition_;
  double widening_ = 1;
  Tensor points_;  // kept only if some are outside the working set
};

/// The mean absolute leave-one-out error, in the objective's units.
double held_out_error(const Fit& fit, const Vector& values) {
  const Vector others = fit.leave_one_out().mean;
  double error = 0;
  for (std::size_t i = 0; i < values.size(); ++i) {
    error += std::abs(fit.warp().inverse(others[i]) - values[i]) / static_cast<double>(values.size());
  }
  return error;
}

}  // namespace

std::unique_ptr<Model> make_auto_model(const Encoding& encoding, const Options& options,
                                       const History& history, Random& random) {
  const auto observed = [&](const Rows& rows) {
    Observations data = observations_of(history, rows, Frame::whole(encoding));
    data.pending = {};
    return data;
  };
  const Observations sample = observed(random.choose(most_tuning_rows, history.size()));
  Rows rows = representative_rows(history.points(), history.values(), most_forecast_rows, random);
  const Observations data = observed(rows);
  const auto fit_with = [&](Learner& learner) {
    learner.tune(sample, 14);
    learner.challenge(sample, Learner::Hypothesis::quadratic);
    learner.tune(sample, 6);
    return learner.fit(data, false);
  };

  Learner warping(encoding, Learner::Role::forecast, options.seed);
  Learner linear = warping;
  linear.forbid_warps();
  Fit fit = fit_with(warping);
  // The evidence favours a warp that resolves a search's cluster of near-best results, however badly it then
  // predicts the rest. So it is dropped if that halves the error in the objective's units.
  if (warping.warps()) {
    Fit plain = fit_with(linear);
    if (held_out_error(plain, data.values) < held_out_error(fit, data.values) / 2) fit = std::move(plain);
  }
  return std::make_unique<AutoModel>(std::move(fit), std::move(rows), history, options,
                                     Hyperparameters::first_relevance + encoding.blocks().size());
}

}  // namespace nninf
