// From an ask's results to its models, and from those to what it minimises.
module;

#include <algorithm>
#include <cstddef>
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

/// The lowest target that has been reached, or is expected of a pending trial. A result outside the space
/// counts for what the model expects at the nearest point inside.
double incumbent_of(const Posterior& posterior, const Dataset& data, const Rows& rows,
                    const Tensor& pending) {
  const Vector& targets = posterior.warp().targets();
  if (data.rows_inside() == data.size() && data.encoding().fixed().entries().empty()) {
    const Vector fitted = posterior.fitted();
    return std::min(targets[lowest_of(targets)], fitted[lowest_of(fitted)]);
  }
  Tensor points = data.points().select_rows(rows);
  points.append_rows(pending);
  double lowest = *std::max_element(targets.begin(), targets.end());
  for (const Prediction& each : posterior.predict(moved_inside(points, data.encoding())))
    lowest = std::min(lowest, each.mean);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (data.outside(rows[i]) == 0) lowest = std::min(lowest, targets[i]);
  }
  return lowest;
}

/// Results outside the space are no part of its front. If it `projects`, they stand for the nearest points
/// inside.
Ehvi ehvi_inside(const Dataset& data, const Rows& rows, Tensor imagined, const Posteriors& posteriors,
                 bool projects, Random& random) {
  Rows inside;
  for (const std::size_t row : rows) {
    if (data.outside(row) == 0) inside.push_back(row);
    if (data.outside(row) > 0 && projects) imagined.append_row(data.points().row(row));
  }
  if (data.rows_inside() < data.size()) imagined = moved_inside(imagined, data.encoding());
  return ehvi_of(data, inside, imagined, posteriors, random);
}

}  // namespace

FailureRisk Strategy::assess_risk(Fits& fits, const Dataset& data, Random& random) {
  FailureRisk risk = failures_.assess(data, fits.centre, random);
  // Failures with no pattern rule out no region. Each is still a point at which there is nothing more to
  // learn.
  if (!risk.has_pattern() && data.failed().rows() > 0) {
    const Tensor& failed = data.failed();
    const std::size_t most = method_.settings.max_pending;
    fits.pending.append_rows(failed.select_rows(
        fits.centre.empty()
            ? representative_rows(data.encoding(), failed, Vector(failed.rows()), most, random)
            : Rows()));
  }
  return risk;
}

void Strategy::fit(Fits& fits, Surrogate Learner::* surrogate, const Dataset& data, Random& random) {
  const bool local = !fits.centre.empty();
  for (std::size_t k = 0; k < learners_.size(); ++k) {
    Learner& learner = learners_[k];
    TrainingSet set = training_set(data, k, fits.rows);
    set.pending.append_rows(fits.pending);
    set.centre = fits.centre;
    set.radius = fits.radius;
    if (local) set.inverse_lengthscales = learner.global_inverse_lengthscales;
    fits.posteriors.push_back(set.values.empty() ? nullptr
                              : method_.merges_replicates && data.has_repeats()
                                  ? fit_to_means(learner.*surrogate, set, random)
                                  : (learner.*surrogate)(set, random));
    if (!local && fits.posteriors.back())
      learner.global_inverse_lengthscales = fits.posteriors.back()->inverse_lengthscales();
  }
}

void Strategy::set_acquisition(Plan& plan, const Fits& fits, const CriterionRule& rule, SearchScope scope,
                               const Dataset& data, Random& random) {
  const bool local = scope == SearchScope::local;
  if (data.plain()) {
    const std::shared_ptr<const Posterior>& posterior = fits.posteriors.front();
    plan.acquisition =
        acquisition_of(posterior, rule({.scope = scope,
                                        .step = data.steps() - method_.settings.opening_size + 1,
                                        .ends_cycle = (data.steps() + 1) % method_.settings.cycle == 0,
                                        .incumbent = incumbent_of(*posterior, data, fits.rows, fits.pending),
                                        .noise = posterior->noise(),
                                        .noisy = data.noisy()}));
  } else {
    Ehvi ehvi = ehvi_inside(data, fits.rows, fits.pending, fits.posteriors, has_few_inside(data), random);
    plan.acquisition = std::move(ehvi.acquisition);
    if (!plan.acquisition) return;
    if (ehvi.leaders.rows() == 0) plan.reason = reasons::seeking_feasible;
    plan.search.parents = moved_inside(ehvi.leaders, data.encoding());
  }
  plan.acquisition = plan.risk.weighted(std::move(plan.acquisition));

  // A region is small and smooth, so it needs fewer starts and deserves a finer finish. Among hundreds of
  // coordinates, samples find next to nothing and the gradients do the work. Along a front the criterion is a
  // narrow ridge, with a peak in each gap. Where constraints meet, all that is left to gain is a tiny wedge.
  constexpr SearchEffort local_effort{.samples = 96, .starts = 2, .steps = 15};
  constexpr SearchEffort global_effort{.samples = 128, .starts = 3, .steps = 12};
  constexpr SearchEffort wide_effort{.samples = 16, .starts = 2, .steps = 15};
  constexpr SearchEffort ridge_effort{.samples = 400, .starts = 6, .steps = 25};
  constexpr SearchEffort wedge_effort{.samples = 400, .starts = 4, .steps = 100, .decades = 4, .restarts = 2};
  constexpr std::size_t many_coordinates = 200;
  plan.search.effort = local ? local_effort : global_effort;
  if (!data.plain()) plan.search.effort = data.objectives() > 1 ? ridge_effort : wedge_effort;
  if (data.encoding().width() > many_coordinates) plan.search.effort = wide_effort;
}

}  // namespace nninf
