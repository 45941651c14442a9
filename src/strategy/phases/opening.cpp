// The first trials: a space-filling design, which a guess draws in and earlier campaigns lead.
module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <utility>
#include <vector>

module nninf.strategy;

import nninf.acquisition;
import nninf.influence;
import nninf.space;
import nninf.tensor_autodiff;
import :first_batch;

namespace nninf {
namespace {

/// What the campaigns expect of the objectives, under random weights, and of the outcomes that are bounded on
/// one side. Their units are unknown, so only the direction counts. Empty if they say nothing of those.
Acquisition campaigns_advice(const Dataset& data, Random& random) {
  constexpr double weight_of_a_bound = 0.3;
  Acquisition sum;
  for (const Column& column : data.columns()) {
    if (column.lenders.empty()) continue;
    double weight = weight_of_a_bound * (static_cast<int>(std::isfinite(column.allowed.high)) -
                                         static_cast<int>(std::isfinite(column.allowed.low)));
    if (column.outcome.goal && !column.outcome.target) weight += data.objectives() > 1 ? random.uniform() : 1;
    const Vector shares = LenderTerms(column.lenders, {}).prior_weights();
    for (std::size_t s = 0; s < shares.size() && weight != 0; ++s) {
      sum = sum_of(sum, [model = column.lenders[s]->model, by = weight * shares[s]](const Tensor& points,
                                                                                    Tensor* gradients) {
        if (gradients != nullptr) *gradients = model->gradient_of_means(points, Vector(points.rows(), by));
        Vector scores(points.rows());
        add_scaled(scores, by, model->means(points));
        return scores;
      });
    }
  }
  return sum;
}

/// A point that the campaigns think poor. Beside their favourite, it shows at once which way they point.
Vector least_favoured(const Acquisition& advice, const Encoding& encoding, std::uint64_t seed) {
  constexpr std::size_t draws = 8;  // more waste the trial if they are right, and fewer test them too weakly
  Tensor points;
  for (std::size_t k = 1; k <= draws; ++k) points.append_row(encoding.spread(seed, k));
  const Vector scores = advice(points, nullptr);
  return copy_of(
      points.row(static_cast<std::size_t>(std::max_element(scores.begin(), scores.end()) - scores.begin())));
}

}  // namespace

std::size_t Strategy::opening_size(const Dataset& data) const {
  const auto& columns = data.columns();
  const bool is_guided =
      data.level() > 0 || std::all_of(columns.begin(), columns.end(), [](const Column& column) {
        return !column.lenders.empty() || column.is_computed();
      });
  return is_guided ? method_.settings.guided_opening_size : method_.settings.opening_size;
}

Strategy::Plan Strategy::plan_at(Vector point, std::string_view reason, const Dataset& data,
                                 bool among_candidates) {
  Plan plan{.reason = reason,
            .search = {.excluded = too_close(data, 0, 0)},
            .acquisition = distance_to(point, data.encoding())};
  if (!among_candidates) plan.found = Optimum{std::move(point), 0};
  return plan;
}

void Strategy::follow_design(Plan& plan, const Dataset& data, Request& request, Random& random) const {
  if (plan.reason != reasons::opening || !request.candidates.empty() || data.level() > 0) return;
  const auto& columns = data.columns();
  const auto is_guided = [](const Column& column) { return !column.lenders.empty(); };
  const auto is_noisy = [](const Column& column) { return column.outcome.noisy; };
  if (data.trials() + data.cancelled() == 0 && guess_.empty() &&
      std::none_of(columns.begin(), columns.end(), is_guided))
    request.design = first_batch(data.encoding(), request.batch,
                                 std::any_of(columns.begin(), columns.end(), is_noisy), random);
  if (request.design.rows() == 0) return;
  Vector run = copy_of(request.design.row(0));
  request.design.erase_row(0);
  const bool is_repeat = data.contains(as_recorded(data.encoding(), run));
  const bool has_room = data.encoding().combinations() > static_cast<double>(2 * request.batch);
  if (!is_repeat || (data.may_repeat() && has_room))
    plan = plan_at(std::move(run), reasons::opening, data, false);
}

Strategy::Plan Strategy::plan_opening(const Dataset& data, bool among_candidates, Random& random) const {
  // Results at the campaigns' favourites alone could not show that those are the worst.
  constexpr std::size_t contrast_cycle = 3;
  const bool is_contrast = method_.borrows && data.steps() % contrast_cycle == 1;
  const bool is_guess = !guess_.empty() && data.steps() == 0;
  const Acquisition advice =
      data.steps() < method_.settings.unguided_trials ? Acquisition() : campaigns_advice(data, random);
  if (advice && is_contrast && data.steps() == 1)
    return plan_at(least_favoured(advice, data.encoding(), seed_), reasons::opening, data, among_candidates);
  if (advice && !is_contrast && !is_guess) {
    constexpr double gap = 0.15;  // it must not stake all on one guess
    return {.reason = reasons::earlier_campaign,
            .search = {.excluded = too_close(data, gap, gap)},
            .gap_to_results = gap,
            .acquisition = sum_of(advice, guess_.weight(data))};
  }
  // People list more points where they expect more, so candidates are drawn at random. A design that filled
  // the space would pick the few outlying rows.
  const std::optional<Vector> design = opening_point(data, seed_, data.steps() + data.cancelled());
  if (!design) return {.reason = reasons::opening};
  const Vector target = guess_.empty() ? *design : guess_.drawn_in(*design, data.steps(), data.encoding());
  const bool is_drawn_in = is_guess || target != *design;
  if (among_candidates && !is_drawn_in) return {.reason = reasons::opening};
  if (among_candidates) {
    return {.reason = reasons::guess,
            .search = {.excluded = too_close(data, 0, 0)},
            .acquisition = guess_.distance_to(target, data.encoding())};
  }
  const bool is_new = !data.contains(as_recorded(data.encoding(), target));
  return plan_at(is_new ? target : *design, is_drawn_in && is_new ? reasons::guess : reasons::opening, data,
                 false);
}

}  // namespace nninf
