module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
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
import nninf.study;
import nninf.tensor_autodiff;

namespace nninf {
namespace {

namespace reasons {
constexpr std::string_view opening = "opening design";
constexpr std::string_view earlier_campaign = "earlier campaign";
constexpr std::string_view near_best = "near the best";
constexpr std::string_view other_basin = "another basin";
constexpr std::string_view exploring = "exploring";
constexpr std::string_view repeat = "a repeat";
constexpr std::string_view at_random = "at random";
}  // namespace reasons

constexpr std::size_t max_pending = 128;  // that a model takes in

/// How hard the inner search works. A region is small and smooth. Among hundreds of coordinates, samples find
/// next to nothing and the gradients do the work.
void set_effort(SearchPlan& plan, Scope scope, const Encoding& encoding) {
  constexpr std::size_t many_coordinates = 200;
  const bool local = scope == Scope::local;
  plan.samples = local ? 96 : 128;
  plan.starts = local ? 2 : 3;
  plan.steps = local ? 15 : 12;
  if (encoding.width() > many_coordinates) plan.samples = 16;
}

Exclusion ruled_out_by(const Dataset& data) {
  return
      [&data](std::span<const double> point) { return data.rules_out(as_recorded(data.encoding(), point)); };
}

/// A space with too few points, or too little order, for a region to shrink in.
bool is_coarse(const Encoding& encoding) {
  const auto& all = encoding.coordinates();
  return encoding.combinations() <= largest_full_grid ||
         std::none_of(all.begin(), all.end(),
                      [](const Coordinate& coordinate) { return coordinate.ordered; });
}

/// Whether two points differ by little, or in only one of many settings.
bool are_close(const Encoding& encoding, std::span<const double> a, std::span<const double> b) {
  constexpr double small_gap = 0.2;
  constexpr std::size_t many_settings = 3;
  std::size_t differences = 0;
  for (std::size_t j = 0; j < a.size(); ++j)
    differences += std::abs(encoding.coordinates()[j].gap(a[j], b[j])) > small_gap ? 1 : 0;
  return differences <= (a.size() >= many_settings ? 1 : 0);
}

/// An untried point if there is one, and otherwise any, if repeats are allowed.
std::optional<Vector> random_point(const Dataset& data, const Tensor* candidates, Random& random) {
  auto point = candidates != nullptr ? untried_row(*candidates, data, random) : untried_point(data, random);
  if (point || !data.may_repeat()) return point;
  return candidates != nullptr ? copy_of(candidates->row(random.index(candidates->rows())))
                               : data.encoding().sample(random);
}

}  // namespace

Strategy::Strategy(Method method, const Encoding& encoding, std::uint64_t seed)
    : method_(std::move(method)),
      seed_(seed),
      region_(encoding),
      failures_(encoding),
      local_relevances_(encoding.width(), 1) {}

Proposal Strategy::propose(const Dataset& data, const Request& request, Random& random) {
  const Encoding& encoding = data.encoding();
  auto [acquisition, where, reason, found] = plan(data, request.candidates != nullptr, random);
  if (acquisition && !found) {
    found = request.candidates != nullptr ? best_among(acquisition, *request.candidates, where.excluded)
                                          : search(acquisition, encoding, where, random);
  }
  Proposal proposal{
      .reason = reason, .acquisition = acquisition, .model_failed = found && !std::isfinite(found->score)};
  if (!where.low.empty()) proposal.acquisition = confined(acquisition, where.low, where.high);
  if (found && !proposal.model_failed) {
    proposal.point = std::move(found->point);
    if (reason == reasons::exploring &&
        are_close(encoding, *proposal.point, data.points().row(data.best_row()))) {
      proposal.reason = reasons::near_best;
    }
  } else {
    proposal.point = random_point(data, request.candidates, random);
    if (reason != reasons::opening) proposal.reason = reasons::at_random;
  }
  if (proposal.point && data.contains(as_recorded(encoding, *proposal.point)))
    proposal.reason = reasons::repeat;
  return proposal;
}

void Strategy::replay(const Dataset& data, bool among_candidates, Random& random) {
  plan(data, among_candidates, random);
}

Strategy::Plan Strategy::plan(const Dataset& data, bool among_candidates, Random& random) {
  const StrategySettings& settings = method_.settings;
  const Scope wide = among_candidates || is_coarse(data.encoding()) ? Scope::listed : Scope::global;
  const bool opened = data.trials() >= settings.opening_size;
  if (opened && method_.guide && data.trials() < settings.guided_trials) {
    constexpr double guided_beta = 1;  // the earlier campaign has done the exploring
    if (data.size() == 0) return plan_first_guess(data);
    Plan guided = plan_globally(method_.guide, bound_rule({}, guided_beta, 0), wide, data, random);
    guided.reason = reasons::earlier_campaign;
    return guided;
  }
  if (!method_.global) return {};
  if (!opened || data.size() == 0) return plan_opening(data, among_candidates);
  if (method_.local && wide == Scope::global && data.trials() % settings.cycle != 0) {
    if (auto local = plan_locally(data, random)) return std::move(*local);
  }
  return plan_globally(method_.global, method_.criterion, wide, data, random);
}

Strategy::Plan Strategy::plan_opening(const Dataset& data, bool among_candidates) const {
  const std::optional<Vector> target =
      among_candidates ? data.encoding().spread(seed_, data.trials()) : opening_point(data, seed_);
  if (!target) return {.reason = reasons::opening};
  Plan plan{.acquisition = distance_to(*target, data.encoding()), .reason = reasons::opening};
  plan.search.excluded = [&data](std::span<const double> point) { return data.contains(point); };
  if (!among_candidates) plan.found = {*target, 0};
  return plan;
}

Strategy::Plan Strategy::plan_first_guess(const Dataset& data) const {
  Plan plan{.acquisition = method_.first_guess, .reason = reasons::earlier_campaign};
  plan.search.excluded = [&data](std::span<const double> point) {
    constexpr double least_distance = 0.15;  // with no result yet, a batch must not stake all on one guess
    for (const Tensor* tried : {&data.pending(), &data.failed()}) {
      for (std::size_t i = 0; i < tried->rows(); ++i) {
        if (data.encoding().squared_distance(point, tried->row(i)) < least_distance * least_distance)
          return true;
      }
    }
    return false;
  };
  return plan;
}

std::optional<Strategy::Plan> Strategy::plan_locally(const Dataset& data, Random& random) {
  constexpr std::size_t rows_per_coordinate = 10;  // the fewest that show a valley's shape
  constexpr double least_frame = 1e-9;             // in case all those rows are one point
  constexpr double pending_radii = 4;              // pending points further out say nothing about the inside
  const Encoding& encoding = data.encoding();
  region_.follow(data.points(), data.values());
  const auto centre = data.points().row(region_.centre());
  const Vector relevances = local_relevances_;
  Ball ball = region_.surroundings(centre, relevances);
  const Neighbourhood near =
      nearest_rows(encoding, data.points(), ball, rows_per_coordinate * (encoding.width() + 1),
                   method_.settings.working_set);
  TrainingSet set = training_set(data, near.rows);
  set.centre = ball.centre;
  set.radius = std::max(near.radius, least_frame);
  set.relevances = global_relevances_;
  ball.radius = pending_radii * set.radius;
  set.pending = data.pending().select_rows(nearest_rows(encoding, data.pending(), ball, 0, max_pending).rows);
  const auto posterior = method_.local(set, random);
  local_relevances_ = posterior->relevances();
  if (posterior->warp().flat()) return std::nullopt;

  // Under noise the best result is partly luck. So the box stands on the best fitted value, and stays wide
  // enough for the trend to show through the noise.
  const Vector fitted = posterior->fitted();
  const auto middle =
      region_.restarted() ? centre : set.points.row(lowest_of(std::span(fitted).first(near.rows.size())));
  Plan plan{
      .acquisition = acquisition_of(posterior, method_.criterion(situation(Scope::local, data, *posterior))),
      .search = region_.box(middle, std::min(posterior->noise(), 1.0) * set.radius, relevances),
      .reason = region_.restarted() ? reasons::other_basin : reasons::near_best};
  plan.acquisition = failures_.penalise(std::move(plan.acquisition), data, plan.search.centre, random);
  set_effort(plan.search, Scope::local, encoding);
  plan.search.excluded = ruled_out_by(data);
  plan.found = search(plan.acquisition, encoding, plan.search, random);
  return plan.found ? std::optional(std::move(plan)) : std::nullopt;
}

Strategy::Plan Strategy::plan_globally(Surrogate& surrogate, const CriterionRule& rule, Scope scope,
                                       const Dataset& data, Random& random) {
  const Encoding& encoding = data.encoding();
  TrainingSet set = training_set(data, representative_rows(encoding, data.points(), data.values(),
                                                           method_.settings.working_set, random));
  const Tensor& pending = data.pending();
  set.pending = pending.select_rows(
      representative_rows(encoding, pending, Vector(pending.rows()), max_pending, random));
  const auto posterior = surrogate(set, random);
  global_relevances_ = posterior->relevances();

  Plan plan{.acquisition = failures_.penalise(
                acquisition_of(posterior, rule(situation(scope, data, *posterior))), data, {}, random),
            .search = {.centre = copy_of(data.points().row(data.best_row())), .excluded = ruled_out_by(data)},
            .reason = reasons::exploring};
  set_effort(plan.search, scope, encoding);
  return plan;
}

Situation Strategy::situation(Scope scope, const Dataset& data, const Posterior& posterior) const {
  const Vector& targets = posterior.warp().targets();
  const Vector fitted = posterior.fitted();
  return {.scope = scope,
          .step = data.trials() - method_.settings.opening_size + 1,
          .ends_cycle = (data.trials() + 1) % method_.settings.cycle == 0,
          .incumbent = std::min(targets[lowest_of(targets)], fitted[lowest_of(fitted)]),
          .noise = posterior.noise(),
          .noisy = data.noisy()};
}

Model Strategy::model(const Dataset& data, Random& random) const {
  Rows rows =
      representative_rows(data.encoding(), data.points(), data.values(), method_.settings.model_rows, random);
  Surrogate surrogate = method_.answers ? method_.answers : method_.global;
  auto posterior = surrogate(training_set(data, rows), random);
  Model model(std::move(posterior), std::move(rows), data.points());
  if (method_.calibrated) model.calibrate(data.values());
  return model;
}

}  // namespace nninf
