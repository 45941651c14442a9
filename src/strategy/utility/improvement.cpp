module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <memory>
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

/// The valid points nearest to the given ones.
Tensor moved_inside(const Tensor& points, const Encoding& encoding) {
  Tensor moved = Tensor::zeros(0, encoding.width());
  for (std::size_t i = 0; i < points.rows(); ++i) {
    if (Vector point = copy_of(points.row(i)); encoding.project(point)) moved.append_row(point);
  }
  return moved;
}

/// The lowest fitted value, pending trials included, or the lowest result if that is no luck. A result
/// outside the space counts for what the model expects at the nearest point inside.
double incumbent_of(const Posterior& posterior, const Dataset& data, const Rows& rows,
                    const Tensor& pending) {
  const Vector& targets = posterior.warp().targets();
  if (data.rows_inside() == data.size() && !data.encoding().is_subspace()) {
    const Vector fitted = posterior.fitted();
    const double lowest = fitted[lowest_of(fitted)];
    return data.noisy() ? lowest : std::min(lowest, targets[lowest_of(targets)]);
  }
  Tensor points = data.points().select_rows(rows);
  points.append_rows(pending);
  double lowest = *std::max_element(targets.begin(), targets.end());
  for (const Prediction& each : posterior.predict(moved_inside(points, data.encoding())))
    lowest = std::min(lowest, each.mean);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (data.outside(rows[i]) == 0 && !data.noisy()) lowest = std::min(lowest, targets[i]);
  }
  return lowest;
}

/// Whether all results of some outcome are the same, and that leaves nothing to aim for. A model of them is
/// least sure at the corners, and would try only those.
bool lacks_contrast(const Dataset& data) {
  // After so many trials for each coordinate, an outcome that is one of several is taken for a constant.
  constexpr std::size_t trials_to_give_up = 20;
  if (!data.plain() && data.steps() > trials_to_give_up * data.encoding().width()) return false;
  return std::any_of(data.columns().begin(), data.columns().end(), [&](const Column& column) {
    if (column.is_computed()) return false;
    std::size_t results = 0;
    double first = 0;
    for (std::size_t row = 0; row < data.size(); ++row) {
      if (!column.has(row)) continue;
      if (results++ > 0 && column.values[row] != first) return false;
      first = column.values[row];
    }
    const bool is_ideal =
        column.outcome.target ? column.loss(first) == 0 : first <= column.turned(column.outcome.range).low;
    return results > 1 && (column.outcome.goal ? !is_ideal : column.violation(first) > 0);
  });
}

class Improvement final : public Utility {
 public:
  Improvement(const Space& space, CriterionRule rule)
      : traits_{.reads_poor_values = !is_plain(space), .has_one_best = space.objectives().size() == 1},
        rule_(std::move(rule)) {}

  [[nodiscard]] Traits traits() const override { return traits_; }
  [[nodiscard]] bool is_informed(const Dataset& data, bool listed) const override {
    return data.size() > 0 && (listed || !lacks_contrast(data));
  }
  [[nodiscard]] Gain gain(const Dataset& data, const Fits& fits, std::size_t step, std::size_t /*batch*/,
                          Random& random) const override {
    return data.plain() ? by_rule(data, fits, step) : by_hypervolume(data, fits, random);
  }

 private:
  [[nodiscard]] Gain by_rule(const Dataset& data, const Fits& fits, std::size_t step) const {
    const std::shared_ptr<const Posterior>& posterior = fits.posteriors.front();
    double incumbent = incumbent_of(*posterior, data, fits.rows, fits.pending);
    for (const double mean : posterior->means(fits.screened)) incumbent = std::min(incumbent, mean);
    const Situation now{.local = !fits.centre.empty(),
                        .first_try = fits.few_inside && !fits.is_branch && data.pending().rows() == 0 &&
                                     data.encoding().is_subspace() && data.columns().front().lenders.empty(),
                        .step = step,
                        .incumbent = incumbent,
                        .noise = posterior->noise(),
                        .noisy = data.noisy()};
    return {.score = acquisition_of(posterior, rule_(now)),
            .worth = [posterior, centre = fits.centre](double bound) {
              const Warp& warp = posterior->warp();
              return warp.inverse(posterior->means(Tensor::from_row(centre)).front()) - warp.inverse(bound);
            }};
  }

  static Gain by_hypervolume(const Dataset& data, const Fits& fits, Random& random) {
    // Along a front the criterion is a narrow ridge, with a peak in each gap. Where constraints meet, all
    // that is left to gain is a tiny wedge.
    constexpr SearchEffort ridge_effort{.samples = 400, .starts = 6, .steps = 25};
    constexpr SearchEffort wedge_effort{
        .samples = 400, .starts = 4, .steps = 100, .decades = 4, .restarts = 2};
    // Results outside the space are no part of its front, but at first they stand for the nearest points
    // inside.
    Rows inside;
    Tensor imagined = fits.pending;
    imagined.append_rows(fits.screened);
    for (const std::size_t row : fits.rows) {
      if (data.outside(row) == 0) inside.push_back(row);
      if (data.outside(row) > 0 && fits.few_inside) imagined.append_row(data.points().row(row));
    }
    if (data.rows_inside() < data.size()) imagined = moved_inside(imagined, data.encoding());
    const BelievedFront front(data, inside, imagined, fits.posteriors);
    return {.score = front.ehvi(random),
            .worth = [](double score) { return std::exp(-score); },
            .leaders = moved_inside(front.points(), data.encoding()),
            .effort = data.objectives() > 1 ? ridge_effort : wedge_effort,
            .reason = front.points().rows() == 0 ? reasons::seeking_feasible : ""};
  }

  Traits traits_;
  CriterionRule rule_;
};

}  // namespace

std::shared_ptr<const Utility> utility_for(const Space& space, CriterionRule rule,
                                           const FeatureMap& features) {
  if (is_compared(space)) return preference_utility(features);
  return std::make_shared<const Improvement>(space, std::move(rule));
}

}  // namespace nninf
