// The choice of a phase, and the plans for one branch and the whole space.
module;

#include <algorithm>
#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

module nninf.strategy;

import nninf.acquisition;
import nninf.error;
import nninf.influence;
import nninf.space;
import nninf.study;
import nninf.surrogate;
import nninf.tensor_autodiff;

namespace nninf {
namespace {

/// A space with too few points, or too little order, for a region to shrink in.
bool is_coarse(const Encoding& encoding) {
  const auto& all = encoding.coordinates();
  return encoding.combinations() <= largest_full_grid ||
         std::none_of(all.begin(), all.end(), [](const Coordinate& coordinate) {
           return coordinate.ordered && !coordinate.fixed && coordinate.levels > 2;
         });
}

}  // namespace

Strategy::Plan Strategy::plan(const Dataset& data, const Occasion& occasion, Random& random) {
  constexpr std::size_t cycle =
      4;  // one ask in so many looks at the whole space, and the others at the region
  const bool listed = occasion.among_candidates || is_coarse(data.encoding());
  const bool is_guided = !data.columns().front().lenders.empty() && data.steps() < results_before_region;
  if (!method_.global && !is_guided && (guess_.empty() || data.steps() > 0)) return {};
  if (!method_.global || data.steps() < opening_size(data) ||
      !utility_->is_informed(data, listed || is_guided))
    return plan_opening(data, occasion.among_candidates, random);
  const Utility::Traits traits = utility_->traits();
  const bool is_target = data.level() == data.encoding().fidelities().target();
  if (method_.robust && traits.reads_values && !occasion.among_candidates && data.steps() % 2 == 1) {
    if (auto branch = plan_neglected_branch(data, random)) return std::move(*branch);
  }
  if (method_.local && traits.has_one_best && !listed && is_target &&
      std::min(data.rows_inside(), data.steps()) >= results_before_region && data.steps() % cycle != 0) {
    if (auto local = plan_locally(data, random)) return std::move(*local);
  }
  Plan whole = plan_globally(data, listed, random);
  if (is_guided) whole.reason = reasons::earlier_campaign;
  return whole;
}

// A branch has settings of its own, so one poor trial there says little. A model would still judge the whole
// branch by it, and never return.
std::optional<Strategy::Plan> Strategy::plan_neglected_branch(const Dataset& data, Random& random) {
  const Encoding& encoding = data.encoding();
  constexpr std::size_t least_trials = 2;  // and as many more for each of its parameters
  constexpr double shared_out = 0.3;       // of all trials, so that no branch is ever given up for good
  const double equal_part =
      shared_out * static_cast<double>(data.trials()) / static_cast<double>(encoding.branches().size());
  std::vector<std::pair<double, const Branch*>> neglected;
  for (const Branch& branch : encoding.branches()) {
    std::size_t tried = 0;
    for (const Tensor* points : {&data.points(), &data.pending(), &data.failed()}) {
      for (std::size_t i = 0; i < points->rows(); ++i)
        tried += (*points)(i, branch.coordinate) == branch.at ? 1 : 0;
    }
    const double due = static_cast<double>(least_trials * (1 + branch.parameters)) + equal_part;
    if (static_cast<double>(tried) < due && !encoding.coordinates()[branch.coordinate].fixed)
      neglected.emplace_back(static_cast<double>(tried) / due, &branch);
  }
  std::sort(neglected.begin(), neglected.end());
  for (const auto& [share, branch] : neglected) {
    std::shared_ptr<const Dataset> view;
    try {
      view = std::make_shared<const Dataset>(data.within(encoding.with_fixed({branch->value})));
    } catch (const Error&) {
      continue;  // the constraints or the fixed values close this branch
    }
    Plan plan = plan_globally(*view, is_coarse(view->encoding()), random);
    if (plan.fits) plan.fits->is_branch = true;
    score(plan, *view, 1, random);
    if (plan.acquisition) plan.found = search(plan.acquisition, view->encoding(), plan.search, random);
    if (!plan.found || plan.risk.is_likely_at(plan.found->point)) continue;
    plan.reason = reasons::other_branch;
    plan.view = std::move(view);
    return plan;
  }
  return std::nullopt;
}

Strategy::Plan Strategy::plan_globally(const Dataset& data, bool listed, Random& random) {
  // A space of so few coordinates can be covered within a budget, so exploring keeps a wide gap from all
  // results.
  constexpr std::size_t coverable_coordinates = 4;
  constexpr double covering_gap = 0.12;
  const StrategySettings& settings = method_.settings;
  const Encoding& encoding = data.encoding();
  const Tensor& pending = data.pending();
  Fits fits{
      .rows = representative_rows(data, all_rows(data.size()), method_.robust, settings.working_set, random),
      .pending =
          pending.select_rows(representative_rows(encoding, pending, {}, modelled_pending(data), random)),
      .listed = listed,
      .few_inside = data.rows_inside() < std::min(data.size(), results_before_region)};
  const bool covers = method_.local && utility_->traits().has_one_best && !fits.listed &&
                      encoding.width() <= coverable_coordinates && encoding.fidelities().target() == 0 &&
                      data.rows_inside() >= results_before_region;
  const double gap = covers ? covering_gap : 0;
  Plan plan{.reason = reasons::exploring,
            .search = {.centre = copy_of(data.points().row(data.best_row())),
                       .excluded = too_close(data, batch_spacing(data), gap)},
            .gap_to_results = gap};
  if (data.may_repeat() && fits.rows.size() < data.size()) {
    // The model may expect much of a point only because it has not been shown that point's poor result.
    plan.search.excluded = [&data, too_close = std::move(plan.search.excluded),
                            shown = data.points().select_rows(fits.rows)](std::span<const double> point) {
      return too_close(point) ||
             (data.contains(point) && count_within(data.encoding(), shown, point, same_point) == 0);
    };
  }
  fit(plan, std::move(fits), data, random);
  return plan;
}

}  // namespace nninf
