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

namespace {

// Up to this many cells cost about as much as the predictions do.
constexpr std::size_t max_exact_cells = 1000;
constexpr std::size_t sampled_cell_count = 128;

/// What is believed of the rows, and then of the pending points.
struct Beliefs {
  Tensor points;
  std::vector<Vector> values;  // by outcome; empty if it has no model
  Rows objectives;             // those that have one
};

Beliefs beliefs_at(const Dataset& data, const Rows& rows, const Tensor& pending,
                   const Posteriors& posteriors) {
  Beliefs beliefs{.points = data.points().select_rows(rows),
                  .values = std::vector<Vector>(posteriors.size())};
  beliefs.points.append_rows(pending);
  for (std::size_t k = 0; k < posteriors.size(); ++k) {
    if (!posteriors[k]) continue;
    if (k < data.objectives()) beliefs.objectives.push_back(k);
    const Column& column = data.columns()[k];
    Vector& values = beliefs.values[k] = select(column.values, rows);
    values.resize(beliefs.points.rows(), std::numeric_limits<double>::quiet_NaN());
    Rows unknown;
    for (std::size_t i = 0; i < values.size(); ++i) {
      if (data.noisy(k) || !std::isfinite(values[i])) unknown.push_back(i);
    }
    const std::vector<Prediction> predictions = posteriors[k]->predict(beliefs.points.select_rows(unknown));
    const auto [low, high] = column.turned(column.outcome.range);
    for (std::size_t i = 0; i < unknown.size(); ++i)
      values[unknown[i]] = std::clamp(posteriors[k]->warp().inverse(predictions[i].mean), low, high);
  }
  return beliefs;
}

/// Its labels are rows of `beliefs.points`.
Front believed_front(const Dataset& data, const Beliefs& beliefs) {
  Front front;
  for (std::size_t i = 0; i < beliefs.points.rows(); ++i) {
    bool feasible = true;
    for (std::size_t k = 0; k < beliefs.values.size(); ++k)
      feasible =
          feasible && (beliefs.values[k].empty() || data.columns()[k].violation(beliefs.values[k][i]) == 0);
    Vector losses;
    for (const std::size_t k : beliefs.objectives)
      losses.push_back(data.columns()[k].loss(beliefs.values[k][i]));
    if (feasible) front.offer(losses, i);
  }
  return front;
}

/// The corner that hypervolume is measured from: each objective's threshold, or else a poor result beyond
/// the front's worst, so that its ends keep growing.
Vector reference_for(const Dataset& data, const Beliefs& beliefs, const Front& front) {
  if (beliefs.objectives.size() == 1) return front.losses().front();
  constexpr double share_of_front = 0.2;  // the least margin, of the front's extent
  constexpr double poor_result = 0.9;     // a quantile, which one wild result cannot move
  Vector reference;
  Vector extents;
  for (const std::size_t k : beliefs.objectives) {
    const Column& column = data.columns()[k];
    Vector on_front;
    for (const Vector& losses : front.losses()) on_front.push_back(losses[reference.size()]);
    Vector all;
    for (const double value : beliefs.values[k]) all.push_back(column.loss(value));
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

Acquisition hypervolume_gain(const Dataset& data, const Beliefs& beliefs, const Front& front,
                             const Posteriors& posteriors, Random& random) {
  const Vector reference = reference_for(data, beliefs, front);
  auto cells = undominated_cells(front, reference, max_exact_cells);
  if (!cells) cells = sampled_cells(front, reference, sampled_cell_count, random);
  Posteriors models;
  std::vector<LossScale> scales;
  for (const std::size_t k : beliefs.objectives) {
    const Column& column = data.columns()[k];
    models.push_back(posteriors[k]);
    scales.push_back({posteriors[k]->warp(), column.outcome.target, column.turned(column.outcome.range).low});
  }
  return acquisition_of(std::move(models), negative_log_hypervolume_improvement(*cells, scales));
}

/// A bound as a target. A result right on it shows that the outcome moves in steps, such as a count, and the
/// line then lies halfway to the nearest result beyond.
double target_of_bound(double bound, double outward, const Vector& values, const Warp& warp) {
  if (std::isinf(bound)) return bound;
  double step = std::numeric_limits<double>::infinity();
  for (const double value : values) {
    if (outward * (value - bound) > 0) step = std::min(step, std::abs(value - bound));
  }
  if (std::find(values.begin(), values.end(), bound) == values.end()) return warp.target(bound);
  return warp.target(bound) + (outward * (std::isinf(step) ? 1 : step * warp.slope(bound) / 2));
}

/// For an exact outcome, the posterior's noise is detail that the fit has missed, so it counts toward σ.
Acquisition chance_of_keeping(const Column& column, const Vector& values, bool noisy,
                              const std::shared_ptr<const Posterior>& posterior) {
  const double low = target_of_bound(column.allowed.low, -1, values, posterior->warp());
  const double high = target_of_bound(column.allowed.high, 1, values, posterior->warp());
  return acquisition_of(posterior, [low, high, detail = noisy ? 0 : posterior->noise()](Prediction at) {
    const double total = std::hypot(at.sigma, detail);
    Merit merit = negative_log_probability_between({at.mean, total}, low, high);
    merit.by_sigma *= at.sigma / total;
    return merit;
  });
}

}  // namespace

Ehvi ehvi_of(const Dataset& data, const Rows& rows, const Tensor& pending, const Posteriors& posteriors,
             Random& random) {
  const Beliefs beliefs = beliefs_at(data, rows, pending, posteriors);
  Front front = believed_front(data, beliefs);
  Ehvi ehvi{.leaders = beliefs.points.select_rows(front.labels())};
  if (beliefs.objectives.size() == data.objectives() && data.objectives() > 1 && !data.noisy()) {
    // A long study's front reaches beyond the rows that the models have seen.
    Front whole = data.front();
    for (const Vector& losses : front.losses()) whole.offer(losses, 0);
    front = std::move(whole);
  }

  if (!front.empty() && !beliefs.objectives.empty())
    ehvi.acquisition = hypervolume_gain(data, beliefs, front, posteriors, random);
  for (std::size_t k = 0; k < posteriors.size(); ++k) {
    if (!posteriors[k] || !data.columns()[k].constrained()) continue;
    Acquisition chance =
        chance_of_keeping(data.columns()[k], beliefs.values[k], data.noisy(k), posteriors[k]);
    ehvi.acquisition = ehvi.acquisition ? sum_of(std::move(ehvi.acquisition), std::move(chance)) : chance;
  }
  return ehvi;
}

}  // namespace nninf
