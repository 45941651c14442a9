// The plan for the trust region, and when to leave it.
module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <limits>
#include <memory>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

module nninf.strategy;

import nninf.acquisition;
import nninf.influence;
import nninf.space;
import nninf.surrogate;
import nninf.tensor_autodiff;

namespace nninf {

Strategy::Fits Strategy::region_surroundings(const Dataset& data) const {
  constexpr std::size_t rows_per_coordinate = 10;  // the fewest that show a valley's shape
  constexpr double least_radius = 1e-9;            // in case all those rows are one point
  constexpr double pending_radii = 4;              // points further out say nothing about the inside
  const Encoding& encoding = data.encoding();
  Ball ball = region_.surroundings(data.points().row(region_.centre()), local_inverse_lengthscales_);
  Fits fits{.centre = ball.centre};
  fits.rows = by_distinct_points(data, all_rows(data.size()), method_.merges_replicates,
                                 [&](const Tensor& points, const Vector& /*standings*/) {
                                   Neighbourhood near = nearest_rows(
                                       encoding, points, ball, rows_per_coordinate * (encoding.width() + 1),
                                       method_.settings.working_set);
                                   fits.radius = std::max(near.radius, least_radius);
                                   return std::move(near.rows);
                                 });
  ball.radius = pending_radii * fits.radius;
  fits.pending = data.pending().select_rows(
      nearest_rows(encoding, data.pending(), ball, 0, method_.settings.max_pending).rows);
  return fits;
}

std::optional<Strategy::Plan> Strategy::plan_locally(const Dataset& data, Random& random) {
  constexpr int max_basins = 3;  // that one ask looks at
  const Encoding& encoding = data.encoding();
  region_.follow(data.points(), data.standings(), data.earlier_rows());
  for (int basin = 0; basin < max_basins; ++basin) {
    if (data.outside(region_.centre()) > 0) break;
    Fits fits = region_surroundings(data);
    const FailureRisk risk = assess_risk(fits, data, random);
    fit(fits, &Learner::local, data, random);
    const std::shared_ptr<const Posterior> posterior = fits.posteriors.front();
    if (!posterior) break;
    // What matters little to the objective may matter much to a constraint.
    if (Vector learnt = posterior->inverse_lengthscales(); !learnt.empty() && learners_.size() == 1)
      local_inverse_lengthscales_ = std::move(learnt);
    const Warp& warp = posterior->warp();
    if (warp.flat() && !data.front().empty()) break;

    // Under noise the best result is partly luck. So the box stands on the best fitted value, and stays wide
    // enough for the trend to show through the noise.
    Vector middle = fits.centre;
    if (!region_.restarted() && data.plain()) {
      Vector fitted = posterior->fitted();
      fitted.resize(fits.rows.size());
      for (std::size_t i = 0; i < fitted.size(); ++i) {
        if (data.outside(fits.rows[i]) > 0) fitted[i] = std::numeric_limits<double>::infinity();
      }
      middle = copy_of(data.points().row(fits.rows[lowest_of(fitted)]));
    } else if (!region_.restarted() && data.noisy()) {
      const Tensor leaders = ehvi_of(data, fits.rows, {}, fits.posteriors, random).leaders;
      if (leaders.rows() > 0) middle = copy_of(leaders.row(0));
    }
    Plan plan{.search = region_.box(middle, std::min(posterior->noise(), 1.0) * fits.radius,
                                    local_inverse_lengthscales_),
              .reason = region_.restarted() ? reasons::other_basin : reasons::near_best,
              .risk = risk};
    plan.search.excluded = too_close(data, batch_spacing(data), 0);
    set_acquisition(plan, fits, method_.criterion, SearchScope::local, data, random);
    if (!plan.acquisition) break;
    plan.found = search(plan.acquisition, encoding, plan.search, random);
    if (!plan.found) break;
    if (data.noisy() || !std::isfinite(plan.found->score) || data.front().empty()) return plan;

    // The confidence bound says how much the step can gain at best, and EHVI how much on average.
    const double here = posterior->predict(Tensor::from_row(middle)).front().mean;
    const double gain =
        data.plain() ? warp.inverse(here) - warp.inverse(plan.found->score) : std::exp(-plan.found->score);
    const bool tiny_step = count_within(encoding, data.points(), plan.found->point, same_setting) > 0;
    const bool in_batch = fits.pending.rows() > 0;
    const bool exhausted =
        region_.restarted()
            ? region_.negligible(gain) || region_.in_exhausted_basin(data.points(), plan.found->point)
            : region_.negligible(gain) && (tiny_step || in_batch);
    if (!exhausted) {
      const bool polishes = tiny_step && gain < method_.settings.polishing_share * region_.lead();
      if (polishes && encoding.width() <= method_.settings.coverable_coordinates && data.steps() % 2 == 0)
        break;
      return plan;
    }
    if (in_batch) break;  // the pending trials have taken the gain, and their results may show more
    region_.restart(data.points());
    if (!region_.restarted()) break;
  }
  return std::nullopt;
}

}  // namespace nninf
