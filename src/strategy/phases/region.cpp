// The plan for the trust region, and when to leave it.
module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string_view>
#include <utility>
#include <vector>

module nninf.strategy;

import nninf.acquisition;
import nninf.influence;
import nninf.space;
import nninf.surrogate;
import nninf.tensor_autodiff;

namespace nninf {

Fits Strategy::region_surroundings(const Dataset& data) const {
  constexpr std::size_t rows_per_coordinate = 10;  // the fewest that show a valley's shape
  constexpr double least_radius = 1e-9;            // in case all those rows are one point
  constexpr double pending_radii = 4;              // points further out say nothing about the inside
  const Encoding& encoding = data.encoding();
  Ball ball = region_.surroundings(data.points().row(region_.centre()));
  Fits fits{.centre = ball.centre};
  fits.rows = by_distinct_points(
      data, all_rows(data.size()), method_.robust, [&](const Tensor& points, const Vector& /*standings*/) {
        Neighbourhood near =
            nearest_rows(encoding, points, ball, rows_per_coordinate * (encoding.width() + 1),
                         method_.settings.working_set);
        fits.radius = std::max(near.radius, least_radius);
        return std::move(near.rows);
      });
  ball.radius = pending_radii * fits.radius;
  fits.pending = data.pending().select_rows(
      nearest_rows(encoding, data.pending(), ball, 0, modelled_pending(data)).rows);
  return fits;
}

std::optional<Strategy::Plan> Strategy::plan_locally(const Dataset& data, Random& random) {
  constexpr int max_basins = 3;  // that one ask looks at
  const Encoding& encoding = data.encoding();
  region_.follow(data.points(), data.standings(), data.earlier_rows());
  for (int basin = 0; basin < max_basins; ++basin) {
    if (data.outside(region_.centre()) > 0) break;
    Plan plan{.reason = region_.restarted() ? reasons::other_basin : reasons::near_best};
    fit(plan, region_surroundings(data), data, random);
    const Fits fits = *plan.fits;
    const std::shared_ptr<const Posterior>& posterior = fits.posteriors.front();
    if (!posterior || (posterior->warp().flat() && !data.front().empty())) break;

    // Under noise the box stays wide enough for the trend to show.
    plan.search = region_.box(fits.centre, std::min(posterior->noise(), 1.0) * fits.radius);
    plan.search.excluded = too_close(data, batch_spacing(data), 0);
    const Gain utility = score(plan, data, 1, random);
    if (!plan.acquisition) break;
    plan.found = search(plan.acquisition, encoding, plan.search, random);
    if (!plan.found) break;
    if (data.noisy() || !std::isfinite(plan.found->score) || data.front().empty()) return plan;

    const double gain = utility.worth(plan.found->score);
    const bool tiny_step = count_within(encoding, data.points(), plan.found->point, same_setting) > 0;
    const bool in_batch = fits.pending.rows() > 0;
    const bool exhausted =
        region_.restarted()
            ? region_.negligible(gain) || region_.in_exhausted_basin(data.points(), plan.found->point)
            : region_.negligible(gain) && (tiny_step || in_batch);
    if (!exhausted) return plan;
    if (in_batch) break;  // the pending trials have taken the gain, and their results may show more
    region_.restart(data.points());
    if (!region_.restarted()) break;
  }
  return std::nullopt;
}

}  // namespace nninf
