// From a plan to a proposal.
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
import nninf.error;
import nninf.influence;
import nninf.space;
import nninf.tensor_autodiff;
import :proxies;

namespace nninf {
namespace {

/// Whether two points differ by little, or in only one of many settings.
bool are_close(const Encoding& encoding, std::span<const double> a, std::span<const double> b) {
  constexpr double small_gap = 0.2;
  constexpr std::size_t many_settings = 3;
  std::size_t differences = 0;
  for (std::size_t j = 0; j < a.size(); ++j)
    differences += std::abs(encoding.coordinates()[j].gap(a[j], b[j])) > small_gap ? 1 : 0;
  return differences <= (a.size() >= many_settings ? 1 : 0);
}

/// A search of the whole space may well end beside the best, or beside the front.
std::string_view reason_for_exploring(const Vector& point, const SearchPlan& plan, const Dataset& data) {
  if (data.objectives() == 1) {
    const bool near = are_close(data.encoding(), point, data.points().row(data.best_row()));
    return near ? reasons::near_best : reasons::exploring;
  }
  for (std::size_t i = 0; i < plan.parents.rows(); ++i) {
    if (are_close(data.encoding(), point, plan.parents.row(i))) return reasons::along_front;
  }
  return reasons::exploring;
}

/// An untried point if there is one, and otherwise any, if repeats are allowed.
std::optional<Vector> random_point(const Dataset& data, const Tensor* candidates, Random& random) {
  auto point = candidates != nullptr ? untried_row(*candidates, data, random) : untried_point(data, random);
  if (point || !data.may_repeat()) return point;
  if (candidates != nullptr && candidates->rows() == 0) return std::nullopt;
  return candidates != nullptr ? copy_of(candidates->row(random.index(candidates->rows())))
                               : data.encoding().sample(random);
}

/// The best allowed candidate. For a batch, a long list is scored in full only once.
std::optional<Optimum> best_candidate(const Acquisition& acquisition, const Exclusion& excluded,
                                      const Tensor& candidates, Request& request) {
  constexpr std::size_t rows_per_trial = 8;
  constexpr std::size_t shortest_list = 1000;
  constexpr std::size_t worthwhile_cut = 5;
  const std::size_t length = std::max(shortest_list, rows_per_trial * request.batch);
  if (request.batch > 1 && request.shortlist.rows() == 0 && request.candidates.size() == 1 &&
      candidates.rows() > worthwhile_cut * length) {
    request.shortlist = shortlist_of(acquisition, candidates, length);
  }
  auto best = best_among(acquisition, request.shortlist, excluded);
  return best ? best : best_among(acquisition, candidates, excluded);
}

}  // namespace

Strategy::Strategy(Method method, const Encoding& encoding, std::uint64_t seed)
    : method_(std::move(method)),
      utility_(utility_for(encoding.space(), method_.criterion, method_.features)),
      seed_(seed),
      region_(encoding),
      guess_(encoding),
      failures_(encoding) {
  for (std::size_t k = 0; k < encoding.space().outcomes().size(); ++k)
    learners_.push_back({.global = method_.global,
                         .local = method_.local,
                         .proxies = std::vector(encoding.fidelities().target(), method_.global),
                         .screening = Screening(encoding, k)});
}

void Strategy::carry_out(Plan& plan, const Dataset& data, Request& request, Random& random) {
  const Encoding& encoding = data.encoding();
  const Tensor* candidates = request.candidates.empty() ? nullptr : &request.candidates[plan.level];
  const auto optimum = [&] {
    return candidates != nullptr
               ? best_candidate(plan.acquisition, plan.search.excluded, *candidates, request)
               : search(plan.acquisition, encoding, plan.search, random);
  };
  const bool is_given =
      plan.reason == reasons::opening || plan.reason == reasons::guess || plan.reason == reasons::calibrating;
  if (plan.acquisition && !plan.found) plan.found = optimum();
  // In a crowded space the gaps give way, those to results first.
  for (const double share : {0.3, 0.1, 0.0}) {
    if (!plan.acquisition ||
        (plan.found && std::isfinite(plan.found->score) && !plan.risk.is_likely_at(plan.found->point)))
      break;
    if (plan.found && plan.gap_to_results == 0) break;
    const double to_pending = share > 0 ? batch_spacing(data) : 0;
    plan.search.excluded = too_close(data, to_pending, share * plan.gap_to_results);
    plan.found = optimum();
  }
  if (plan.found && candidates == nullptr && !is_given) {
    plan.found = search_libraries(plan.acquisition, plan.view ? plan.view->encoding() : encoding, plan.search,
                                  std::move(*plan.found), request.labels, random);
  }
}

Proposal Strategy::propose(const Dataset& study, Request& request, Random& random) {
  const Encoding& encoding = study.encoding();
  const bool among_candidates = !request.candidates.empty();
  Preparation prepared = prepare(study, {among_candidates, request.levels}, request.batch, random);
  const auto is_repeat = [&](const Vector& point, std::size_t level) {
    return study.at_level(level).contains(among_candidates ? point : as_recorded(encoding, point));
  };
  const std::optional<Vector> check = prepared.review ? prepared.review->check : std::nullopt;
  if (check && (request.levels.empty() || request.levels.back() == study.level()) &&
      (!among_candidates || count_within(encoding, request.candidates.back(), *check, same_point) > 0)) {
    return {check, study.level(), is_repeat(*check, study.level()) ? reasons::repeat : reasons::check,
            distance_to(*check, encoding)};
  }

  follow_design(prepared.plans.front(), study, request, random);
  for (Plan& plan : prepared.plans) carry_out(plan, study.at_level(plan.level), request, random);
  Plan& plan = *std::min_element(
      prepared.plans.begin(), prepared.plans.end(),
      [](const Plan& a, const Plan& b) { return a.found && (!b.found || a.found->score < b.found->score); });
  const Dataset& data = study.at_level(plan.level);
  const Tensor* candidates = among_candidates ? &request.candidates[plan.level] : nullptr;
  Proposal proposal{
      .level = plan.level,
      .reason = plan.reason,
      .model_failed = prepared.model_failed || (plan.found && !std::isfinite(plan.found->score))};
  if (plan.found && !proposal.model_failed &&
      (data.may_repeat() || !is_repeat(plan.found->point, plan.level))) {
    proposal.point = std::move(plan.found->point);
    const auto excluded = [owner = prepared.trusted, view = plan.view, excluded = plan.search.excluded](
                              std::span<const double> point) { return excluded(point); };
    proposal.acquisition = with_exclusion(plan.acquisition, excluded, plan.found->score);
    if (!plan.search.low.empty())
      proposal.acquisition = confined(proposal.acquisition, plan.search.low, plan.search.high);
    proposal.low = plan.search.low;
    proposal.high = plan.search.high;
    const Dataset& trusted = (prepared.trusted ? *prepared.trusted : study).at_level(plan.level);
    if (plan.reason == reasons::exploring)
      proposal.reason = reason_for_exploring(*proposal.point, plan.search, trusted);
    const bool is_modelled = proposal.reason == reasons::near_best ||
                             proposal.reason == reasons::along_front || proposal.reason == reasons::exploring;
    if (is_modelled && TriedLevels(encoding, trusted.points()).is_far_beyond(*proposal.point))
      proposal.reason = reasons::extrapolating;
  } else {
    proposal.point = random_point(data, candidates, random);
    if (plan.reason != reasons::opening) proposal.reason = reasons::at_random;
  }
  if (proposal.point && is_repeat(*proposal.point, plan.level)) proposal.reason = reasons::repeat;
  return proposal;
}

void Strategy::replay(const Dataset& data, const Occasion& occasion, Random& random) {
  prepare(data, occasion, 0, random);
}

Strategy::Preparation Strategy::prepare(const Dataset& data, const Occasion& occasion, std::size_t batch,
                                        Random& random) {
  constexpr std::size_t judged_rows = 128;  // as cheap as the search's own fit
  Preparation prepared;
  try {
    std::vector<Doubts> doubts;
    for (Learner& learner : learners_) {
      doubts.push_back(method_.robust ? learner.screening.doubts(data, judged_rows, false, random)
                                      : learner.screening.offsets(data, random));
    }
    if (!std::all_of(doubts.begin(), doubts.end(), [](const Doubts& each) { return each.none(); })) {
      prepared.review = std::make_shared<const Review>(review(data, doubts, occasion.among_candidates));
      prepared.trusted = {prepared.review, &prepared.review->revised};
    }
    if (method_.borrows && data.encoding().is_subspace() && data.level() == 0) {
      if (auto own = other_labels_.as_campaigns(prepared.trusted ? *prepared.trusted : data))
        prepared.trusted = std::make_shared<const Dataset>(std::move(*own));
    }
    prepared.plans = plan_levels(prepared.trusted ? *prepared.trusted : data, occasion, batch, random);
  } catch (const Error& error) {  // a factorisation met an overflow, which must not end the study
    if (error.diagnostic().code == codes::network_failed || error.kind() == Error::Kind::stopped) throw;
    prepared.plans = {{.level = occasion.levels.empty() ? data.level() : occasion.levels.back()}};
    prepared.model_failed = true;
  }
  return prepared;
}

void Strategy::fit(Plan& plan, Fits fits, const Dataset& data, Random& random) {
  const bool local = !fits.centre.empty();
  plan.risk = failures_.assess(data, fits.centre, random);
  // Failures with no pattern rule out no region. Each is still a point at which there is nothing more to
  // learn.
  if (!plan.risk.has_pattern() && !local) {
    fits.pending.append_rows(data.failed().select_rows(
        representative_rows(data.encoding(), data.failed(), {}, max_pending, random)));
  }
  for (Learner& learner : learners_) {
    const std::size_t outcome = fits.posteriors.size();
    TrainingSet set = training_set(data, outcome, fits.rows);
    set.pending.append_rows(fits.pending);
    set.centre = fits.centre;
    set.radius = fits.radius;
    set.listed = fits.listed;
    fits.proxies.push_back(
        borrow_from_proxies(set, data, outcome, learner.proxies, method_.settings.working_set, random));
    const Surrogate& surrogate = local ? learner.local : learner.global;
    auto& posterior = fits.posteriors.emplace_back();
    if (set.values.empty()) continue;
    if (const Column& column = data.columns()[outcome]; column.is_computed()) {
      constexpr double blur = 1e-3;
      posterior = exact_posterior(set, data.encoding(), outcome, column.sign, blur);
      continue;
    }
    posterior =
        method_.robust && data.has_repeats() ? fit_to_means(surrogate, set, random) : surrogate(set, random);
  }
  plan.fits = std::move(fits);
}

Gain Strategy::score(Plan& plan, const Dataset& data, std::size_t batch, Random& random) const {
  // A region is small and smooth, so it needs fewer starts and deserves a finer finish. Among hundreds of
  // coordinates, samples find next to nothing and the gradients do the work.
  constexpr SearchEffort local_effort{.samples = 96, .starts = 2, .steps = 15};
  constexpr SearchEffort global_effort{.samples = 128, .starts = 3, .steps = 12};
  constexpr SearchEffort wide_effort{.samples = 16, .starts = 2, .steps = 15};
  constexpr SearchEffort costly_wide_effort{.samples = 4, .starts = 1, .steps = 8};
  constexpr SearchEffort crowded_effort{.samples = 48, .starts = 1, .steps = 6};
  constexpr std::size_t many_coordinates = 200;
  const Fits fits = std::exchange(plan.fits, std::nullopt).value_or(Fits());
  Gain gain = utility_->gain(data, fits, data.steps() - std::min(data.steps(), opening_size(data)) + 1, batch,
                             random);
  plan.acquisition = sum_of(gain.score, constraints_weight(data, fits.posteriors));
  if (plan.acquisition) plan.acquisition = sum_of(plan.acquisition, plan.risk.weight());
  if (plan.acquisition && fits.centre.empty())
    plan.acquisition = sum_of(plan.acquisition, guess_.weight(data));
  if (!gain.reason.empty()) plan.reason = gain.reason;
  plan.search.parents = gain.leaders;
  plan.search.effort = data.encoding().width() > many_coordinates
                           ? (method_.settings.is_scoring_costly ? costly_wide_effort : wide_effort)
                           : gain.effort.value_or(fits.centre.empty() ? global_effort : local_effort);
  if (data.pending().rows() > max_pending) plan.search.effort = crowded_effort;
  return gain;
}

Model Strategy::model(const Dataset& data, std::size_t outcome, const Doubts& doubts, Random& random,
                      Use use) const {
  const Column& column = data.columns()[outcome];
  Rows rows = representative_rows(data, doubts.trusted_rows(column), method_.robust,
                                  method_.settings.model_rows, random);
  Surrogate surrogate = method_.answers && use == Use::answers ? method_.answers : learners_[outcome].global;
  TrainingSet set = training_set(data, outcome, rows);
  if (column.is_computed())
    return {exact_posterior(set, data.encoding(), outcome, column.sign, 0), std::move(rows), data.points()};
  set.values = select(doubts.levelled_values(column), rows);
  if (method_.borrows)
    borrow_from_proxies(set, data, outcome, std::vector(data.level(), surrogate),
                        method_.settings.working_set, random);
  auto posterior = method_.robust ? fit_to_means(surrogate, set, random) : surrogate(set, random);
  Model model(std::move(posterior), std::move(rows), data.points(), column.turned(column.outcome.range));
  if (method_.robust && use == Use::answers) model.calibrate(data.encoding(), set.points);
  return model;
}

}  // namespace nninf
