// The choice of a phase, and the plans for the whole space or one branch of it.
module;

#include <algorithm>
#include <cstddef>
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

/// Whether all results of some outcome are the same, and that leaves nothing to aim for. A model of them is
/// least sure at the corners, and would try only those.
bool lacks_contrast(const Dataset& data) {
  // After so many trials for each coordinate, an outcome that is one of several is taken for a constant.
  constexpr std::size_t trials_to_give_up = 20;
  if (!data.plain() && data.steps() > trials_to_give_up * data.encoding().width()) return false;
  return std::any_of(data.columns().begin(), data.columns().end(), [&](const Column& column) {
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

}  // namespace

Strategy::Plan Strategy::plan(const Dataset& data, bool among_candidates, Random& random) {
  const StrategySettings& settings = method_.settings;
  const SearchScope wide =
      among_candidates || is_coarse(data.encoding()) ? SearchScope::listed : SearchScope::global;
  const bool opened = data.steps() >= settings.opening_size;
  if (opened && method_.guide && data.steps() < settings.guided_trials) {
    constexpr double guided_beta = 1;  // the earlier campaign has done the exploring
    if (data.size() == 0) return plan_first_guess(data);
    Plan guided =
        plan_globally(&Learner::guide, bound_rule({}, guided_beta, 0), SearchScope::listed, data, random);
    guided.reason = reasons::earlier_campaign;
    return guided;
  }
  if (!method_.global) return {};
  if (!opened || data.size() == 0 || (wide == SearchScope::global && !method_.guide && lacks_contrast(data)))
    return plan_opening(data, among_candidates, data.steps() + data.cancelled());
  if (!among_candidates && method_.contextual && !data.encoding().branches().empty() &&
      data.steps() % 2 == 1) {
    if (auto branch = plan_neglected_branch(data, random)) return std::move(*branch);
  }
  if (method_.local && wide == SearchScope::global &&
      std::min(data.rows_inside(), data.steps()) >= settings.results_before_region &&
      data.steps() % settings.cycle != 0) {
    if (auto local = plan_locally(data, random)) return std::move(*local);
  }
  // Fixed values that are new may never come again, so their first trials should be good ones. The variety of
  // those values does much of the exploring.
  constexpr double first_try_beta = 0.5;
  const bool first_try = method_.contextual && has_few_inside(data) && data.pending().rows() == 0 &&
                         !data.encoding().fixed().entries().empty();
  const auto unlisted = has_few_inside(data) ? &Learner::contextual : &Learner::global;
  return plan_globally(wide == SearchScope::listed ? &Learner::listed : unlisted,
                       first_try ? bound_rule({}, first_try_beta, 0) : method_.criterion, wide, data, random);
}

bool Strategy::has_few_inside(const Dataset& data) const {
  return data.rows_inside() < std::min(data.size(), method_.settings.results_before_region);
}

// A branch has settings of its own, so one poor trial there says little. A model would still judge the whole
// branch by it, and never return.
std::optional<Strategy::Plan> Strategy::plan_neglected_branch(const Dataset& data, Random& random) {
  const Encoding& encoding = data.encoding();
  constexpr double shared_out = 0.3;  // of all trials, so that no branch is ever given up for good
  const double equal_part =
      shared_out * static_cast<double>(data.trials()) / static_cast<double>(encoding.branches().size());
  std::vector<std::pair<double, const Branch*>> neglected;
  for (const Branch& branch : encoding.branches()) {
    std::size_t tried = 0;
    for (const Tensor* points : {&data.points(), &data.pending(), &data.failed()}) {
      for (std::size_t i = 0; i < points->rows(); ++i)
        tried += (*points)(i, branch.coordinate) == branch.at ? 1 : 0;
    }
    const double due =
        static_cast<double>(method_.settings.branch_trials * (1 + branch.parameters)) + equal_part;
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
    const bool coarse = is_coarse(view->encoding());
    Plan plan = plan_globally(coarse ? &Learner::listed : &Learner::contextual, method_.criterion,
                              coarse ? SearchScope::listed : SearchScope::global, *view, random);
    plan.found = search(plan.acquisition, view->encoding(), plan.search, random);
    if (!plan.found || plan.risk.is_likely_at(plan.found->point)) continue;
    plan.reason = reasons::other_branch;
    plan.view = std::move(view);
    return plan;
  }
  return std::nullopt;
}

Strategy::Plan Strategy::plan_opening(const Dataset& data, bool among_candidates, std::size_t first) const {
  // People list more points where they expect more, so candidates are drawn at random. A design that filled
  // the space would pick the few outlying rows.
  const std::optional<Vector> target = among_candidates ? std::nullopt : opening_point(data, seed_, first);
  if (!target) return {.reason = reasons::opening};
  return {.acquisition = distance_to(*target, data.encoding()),
          .search = {.excluded = too_close(data, 0, 0)},
          .reason = reasons::opening,
          .found = Optimum{*target, 0}};
}

Strategy::Plan Strategy::plan_first_guess(const Dataset& data) const {
  static constexpr double gap = 0.15;  // with no result yet, it must not stake all on one guess
  Plan plan{.acquisition = method_.first_guess, .reason = reasons::earlier_campaign};
  plan.search.excluded = [&data](std::span<const double> point) {
    return count_within(data.encoding(), data.pending(), point, gap) +
               count_within(data.encoding(), data.failed(), point, gap) >
           0;
  };
  return plan;
}

Strategy::Plan Strategy::plan_globally(Surrogate Learner::* surrogate, const CriterionRule& rule,
                                       SearchScope scope, const Dataset& data, Random& random) {
  const StrategySettings& settings = method_.settings;
  const Encoding& encoding = data.encoding();
  Fits fits{.rows = by_distinct_points(data, all_rows(data.size()), method_.merges_replicates,
                                       [&](const Tensor& points, const Vector& standings) {
                                         return representative_rows(encoding, points, standings,
                                                                    settings.working_set, random);
                                       })};
  double gap = 0;
  if (scope == SearchScope::global && !has_few_inside(data) && method_.local &&
      !data.noisy()) {  // fine detail is left to the trust region
    fits.rows = thinned(data, std::move(fits.rows), settings.crowd_radius);
    const bool covers =
        encoding.width() <= settings.coverable_coordinates && data.size() >= settings.results_before_region;
    gap = covers ? settings.exploring_gap : same_setting;
  }
  const Tensor& pending = data.pending();
  fits.pending = pending.select_rows(
      representative_rows(encoding, pending, Vector(pending.rows()), settings.max_pending, random));
  const FailureRisk risk = assess_risk(fits, data, random);
  fit(fits, surrogate, data, random);

  Plan plan{.search = {.centre = copy_of(data.points().row(data.best_row())),
                       .excluded = too_close(data, batch_spacing(data), gap)},
            .reason = reasons::exploring,
            .gap_to_results = gap,
            .risk = risk};
  if (data.may_repeat() && fits.rows.size() < data.size()) {
    // The model may expect much of a point only because it has not been shown that point's poor result.
    plan.search.excluded = [&data, too_close = std::move(plan.search.excluded),
                            shown = data.points().select_rows(fits.rows)](std::span<const double> point) {
      return too_close(point) ||
             (data.contains(point) && count_within(data.encoding(), shown, point, same_point) == 0);
    };
  }
  set_acquisition(plan, fits, rule, scope, data, random);
  return plan;
}

}  // namespace nninf
