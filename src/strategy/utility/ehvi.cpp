module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

module nninf.strategy;

import nninf.acquisition;
import nninf.influence;
import nninf.space;
import nninf.surrogate;
import nninf.tensor_autodiff;

namespace nninf {

BelievedFront::BelievedFront(const Dataset& data, const Rows& rows, const Tensor& imagined,
                             const Posteriors& posteriors)
    : data_(data),
      posteriors_(posteriors),
      points_(data.points().select_rows(rows)),
      values_(posteriors.size()) {
  points_.append_rows(imagined);
  for (std::size_t k = 0; k < posteriors.size(); ++k) {
    if (!posteriors[k]) continue;
    if (k < data.objectives()) objectives_.push_back(k);
    const Column& column = data.columns()[k];
    Vector& values = values_[k] = select(column.values, rows);
    values.resize(points_.rows(), std::numeric_limits<double>::quiet_NaN());
    Rows unknown;
    for (std::size_t i = 0; i < values.size(); ++i) {
      if (data.noisy(k) || !std::isfinite(values[i])) unknown.push_back(i);
    }
    const std::vector<Prediction> predictions = posteriors[k]->predict(points_.select_rows(unknown));
    const auto [low, high] = column.turned(column.outcome.range);
    for (std::size_t i = 0; i < unknown.size(); ++i)
      values[unknown[i]] = std::clamp(posteriors[k]->warp().inverse(predictions[i].mean), low, high);
  }
  for (std::size_t i = 0; i < points_.rows(); ++i) {
    bool feasible = true;
    for (std::size_t k = 0; k < values_.size(); ++k)
      feasible = feasible && (values_[k].empty() || data.columns()[k].violation(values_[k][i]) == 0);
    Vector losses;
    for (const std::size_t k : objectives_) losses.push_back(data.columns()[k].loss(values_[k][i]));
    if (feasible) front_.offer(losses, i);
  }
}

/// The corner that hypervolume is measured from: each objective's threshold, or else a poor result beyond
/// the front's worst, so that its ends keep growing.
Vector BelievedFront::reference_for(const Front& front) const {
  if (objectives_.size() == 1) return front.losses().front();
  constexpr double share_of_front = 0.2;  // the least margin, of the front's extent
  constexpr double poor_result = 0.9;     // a quantile, which one wild result cannot move
  Vector reference;
  Vector extents;
  for (const std::size_t k : objectives_) {
    const Column& column = data_.columns()[k];
    Vector on_front;
    for (const Vector& losses : front.losses()) on_front.push_back(losses[reference.size()]);
    Vector all;
    for (const double value : values_[k]) all.push_back(column.loss(value));
    const auto [best, nadir] = std::minmax_element(on_front.begin(), on_front.end());
    double margin = std::max(share_of_front * (*nadir - *best), quantile(all, poor_result) - *nadir);
    if (margin <= 0) margin = *std::max_element(all.begin(), all.end()) - *nadir;
    if (margin <= 0) margin = std::abs(*nadir) + 1;  // all are equal, so any will do
    const std::optional<double> threshold = column.outcome.threshold;
    reference.push_back(threshold ? column.loss(column.sign * *threshold) : *nadir + margin);
    extents.push_back(threshold ? (*nadir > *best ? *nadir - *best : margin) : 0);
  }
  // While no result meets every threshold, they give way together, each in units of the front's extent, until
  // the best compromise so far lies just inside. Otherwise all of the gain would be in the far tails of the
  // predictions. They then give way as far again: the greater the shortfall, the less those units say about
  // what is wanted.
  constexpr double room_beyond_compromise = 0.05;
  double shortfall = std::numeric_limits<double>::infinity();
  for (const Vector& losses : front.losses()) {
    double worst = -std::numeric_limits<double>::infinity();
    for (std::size_t m = 0; m < losses.size(); ++m) {
      if (extents[m] > 0) worst = std::max(worst, (losses[m] - reference[m]) / extents[m]);
    }
    shortfall = std::min(shortfall, worst);
  }
  if (shortfall > 0) add_scaled(reference, (2 * shortfall) + room_beyond_compromise, extents);
  return reference;
}

Acquisition BelievedFront::ehvi(Random& random) const {
  constexpr std::size_t max_exact_cells = 1000;  // they cost about as much as the predictions do
  constexpr std::size_t sampled_cell_count = 128;
  // A long study's front reaches beyond the rows that the models have seen.
  const bool is_measured =
      objectives_.size() == data_.objectives() && data_.objectives() > 1 && !data_.noisy();
  Front front = is_measured ? data_.front() : Front();
  for (const Vector& losses : front_.losses()) front.offer(losses, 0);
  if (front.empty() || objectives_.empty()) return {};
  const Vector reference = reference_for(front);
  auto cells = undominated_cells(front, reference, max_exact_cells);
  if (!cells) cells = sampled_cells(front, reference, sampled_cell_count, random);
  Posteriors models;
  std::vector<LossScale> scales;
  for (const std::size_t k : objectives_) {
    const Column& column = data_.columns()[k];
    models.push_back(posteriors_[k]);
    scales.push_back(
        {posteriors_[k]->warp(), column.outcome.target, column.turned(column.outcome.range).low});
  }
  return acquisition_of(std::move(models), negative_log_hypervolume_improvement(*cells, scales));
}

}  // namespace nninf
