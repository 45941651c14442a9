// What is believed of a point, and the score that a recommendation minimises.
module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <limits>
#include <memory>
#include <span>
#include <utility>
#include <vector>

module nninf.strategy;

import nninf.acquisition;
import nninf.influence;
import nninf.space;
import nninf.surrogate;
import nninf.tensor_autodiff;

namespace nninf {
namespace {

Belief belief_of(const Model& model, std::span<const double> point, Prediction target) {
  return {model.value_of(target.mean), model.interval_at(point, target)};
}

/// The values that lie so many σ below and above the median.
Range reach_of(const Belief& belief, double sigmas) {
  return {std::lerp(belief.median, belief.interval.low, sigmas / normal_95),
          std::lerp(belief.median, belief.interval.high, sigmas / normal_95)};
}

/// The derivatives of `function` by a prediction's mean and σ, through warps and calibrations that have none.
Prediction slopes_of(const auto& function, Prediction at) {
  constexpr double step = 1e-5;
  const auto difference = [&](double by_mean, double by_sigma) {
    return function({at.mean + by_mean, at.sigma + by_sigma}) -
           function({at.mean - by_mean, at.sigma - by_sigma});
  };
  const double of_sigma = step * at.sigma;
  return {difference(step, 0) / (2 * step), of_sigma > 0 ? difference(0, of_sigma) / (2 * of_sigma) : 0};
}

}  // namespace

Tensor Outlook::scattered(const Tensor& points) const {
  if (offsets_.rows() == 1) return points;
  const Encoding& encoding = data_.encoding();
  Tensor all = Tensor::zeros(0, points.columns());
  for (std::size_t i = 0; i < points.rows(); ++i) {
    const std::vector<bool> movable = encoding.movable(points.row(i));
    for (std::size_t s = 0; s < offsets_.rows(); ++s) {
      Vector point = copy_of(points.row(i));
      for (std::size_t j = 0; j < point.size(); ++j) {
        if (offsets_(s, j) != 0 && (movable[j] || encoding.coordinates()[j].fixed))
          point[j] = encoding.shifted(point, j, offsets_(s, j));
      }
      all.append_row(point);
    }
  }
  return all;
}

std::vector<std::vector<Belief>> Outlook::beliefs_at(const Tensor& points) const {
  const Tensor all = scattered(points);
  const auto count = static_cast<double>(offsets_.rows());
  std::vector beliefs(points.rows(), std::vector<Belief>(models_.size(), {0, {0, 0}}));
  for (std::size_t k = 0; k < models_.size(); ++k) {
    const std::vector<Prediction> targets = models_[k].posterior()->predict(all);
    for (std::size_t i = 0; i < all.rows(); ++i) {
      const auto [median, interval] = belief_of(models_[k], all.row(i), targets[i]);
      Belief& mean = beliefs[i / offsets_.rows()][k];
      mean = {mean.median + (median / count),
              {mean.interval.low + (interval.low / count), mean.interval.high + (interval.high / count)}};
    }
  }
  return beliefs;
}

double Outlook::breach_of(const std::vector<Belief>& beliefs, double caution) const {
  double worst = -std::numeric_limits<double>::infinity();
  for (std::size_t k = 0; k < beliefs.size(); ++k) {
    const Column& column = data_.columns()[k];
    if (!column.constrained() || column.is_computed()) continue;
    const auto [low, high] = reach_of(beliefs[k], caution);
    worst = std::max(worst, std::max(column.allowed.low - low, high - column.allowed.high) / deviations_[k]);
  }
  return worst;
}

Vector Outlook::breaches_at(const Tensor& points) const {
  const Tensor all = scattered(points);
  std::vector beliefs(all.rows(), std::vector<Belief>(models_.size()));
  for (std::size_t k = 0; k < models_.size(); ++k) {
    if (!data_.columns()[k].constrained()) continue;
    const std::vector<Prediction> targets = models_[k].posterior()->predict(all);
    for (std::size_t i = 0; i < all.rows(); ++i)
      beliefs[i][k] = belief_of(models_[k], all.row(i), targets[i]);
  }
  Vector worst(points.rows(), -std::numeric_limits<double>::infinity());
  for (std::size_t i = 0; i < all.rows(); ++i)
    worst[i / offsets_.rows()] = std::max(worst[i / offsets_.rows()], breach_of(beliefs[i], normal_95));
  return worst;
}

double Outlook::score_of(const std::vector<Belief>& beliefs, const Blend& blend, Caution caution) const {
  // The penalty begins a little inside a limit, and is so steep that its balance with any gain lies inside
  // too.
  constexpr double margin = 0.01;
  constexpr double steepness = 1000;
  Vector losses;
  for (std::size_t k = 0; k < data_.objectives(); ++k) {
    const Column& column = data_.columns()[k];
    const auto& [median, interval] = beliefs[k];
    const double sigma = ((interval.high / 2) - (interval.low / 2)) / normal_95;
    losses.push_back(column.loss(median) + (caution.of_objectives * sigma));
  }
  return blend(losses) +
         (steepness * std::pow(std::max(breach_of(beliefs, caution.of_limits) + margin, 0.0), 2));
}

Acquisition Outlook::acquisition(const Blend& blend, Caution caution) const {
  return [this, blend, caution](const Tensor& points, Tensor* gradients) {
    const Tensor all = scattered(points);
    const double share = 1 / static_cast<double>(offsets_.rows());
    std::vector<Posterior::Pullback> pullbacks(models_.size());
    std::vector<std::vector<Prediction>> targets;
    for (const Model& model : models_) {
      targets.push_back(gradients != nullptr
                            ? model.posterior()->predict_batch(all, &pullbacks[targets.size()])
                            : model.posterior()->predict(all));
    }
    Vector scores(points.rows());
    for (std::size_t i = 0; i < all.rows(); ++i) {
      std::vector<Belief> beliefs;
      for (std::size_t k = 0; k < models_.size(); ++k)
        beliefs.push_back(belief_of(models_[k], all.row(i), targets[k][i]));
      scores[i / offsets_.rows()] += share * score_of(beliefs, blend, caution);
      for (std::size_t k = 0; gradients != nullptr && k < models_.size(); ++k) {
        const auto score_if = [&](Prediction target) {
          std::vector<Belief> changed = beliefs;
          changed[k] = belief_of(models_[k], all.row(i), target);
          return score_of(changed, blend, caution);
        };
        targets[k][i] = slopes_of(score_if, targets[k][i]);
      }
    }
    if (gradients != nullptr) *gradients = Tensor(points.shape());
    for (std::size_t k = 0; gradients != nullptr && k < models_.size(); ++k) {
      const Tensor slopes = pullbacks[k](targets[k]);
      for (std::size_t i = 0; i < all.rows(); ++i)
        add_scaled(gradients->row(i / offsets_.rows()), share, slopes.row(i));
    }
    return scores;
  };
}

}  // namespace nninf
