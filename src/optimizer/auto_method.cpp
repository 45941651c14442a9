// The default method: three asks in four search a model of the trust region, the fourth one of everything.
module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdlib>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

module nninf.optimizer;

import nninf.acquisition;
import nninf.space;
import nninf.surrogate;
import nninf.tensor_autodiff;
import :criterion;
import :fit;
import :hazard;
import :learner;
import :trust_region;
import :working_set;

namespace nninf {
namespace {

constexpr std::size_t most_rows = 200;
constexpr std::size_t asks_between_challenges = 6;

/// A space with too few points, or too little order, for a region to shrink in.
bool is_coarse(const Encoding& encoding) {
  double combinations = 1;
  bool ordered = false;
  for (const Block& block : encoding.blocks()) {
    combinations *= block.levels;
    ordered = ordered || block.kind != Block::Kind::one_hot;
  }
  return !ordered || combinations <= 5000;
}

bool has_row(const Tensor& rows, std::span<const double> point) {
  for (std::size_t i = 0; i < rows.rows(); ++i) {
    if (squared_distance(rows.row(i), point) == 0) return true;
  }
  return false;
}

// glibc hands freed matrices back to the system, and then pays a page fault for each page of the next,
// until it has seen one large block freed. This shows it one, so that the asks reuse their memory.
void encourage_memory_reuse() {
#if defined(__GLIBC__)
  void* volatile block = std::malloc(std::size_t{16} << 20U);
  std::free(block);
#endif
}

class AutoMethod final : public Method {
 public:
  AutoMethod(const Encoding& encoding, const Options& options)
      : encoding_(encoding),
        options_(options),
        noisy_(encoding.space().objective().noisy),
        wide_scope_(is_coarse(encoding) ? Scope::listed : Scope::whole),
        region_(encoding),
        near_(encoding, Learner::Role::region, options.seed),
        whole_(encoding, Learner::Role::whole, options.seed),
        hazard_(encoding, options.seed) {}

  void learn(const History& history, Random& random) override {
    const std::size_t trials = trials_so_far(history);
    local_.reset();
    global_.reset();
    if (history.size() == 0 || trials < initial_samples()) return;
    region_.follow(history);
    if (wide_scope_ == Scope::whole && options_.ablation != "no-trust-region" && trials % 4 != 0)
      learn_region(history);
    if (!local_) global_ = fit_everything(whole_, history, random);
    hazard_.learn(history, local_ ? std::span<const double>(box_.centre) : std::span<const double>(), random);
  }

  [[nodiscard]] std::optional<Vector> propose(const History& history, const Tensor* candidates,
                                              Random& random) const override {
    if (!local_ && !global_)
      return initial_point(encoding_, options_, initial_samples(), history, candidates);
    const auto score = [&](const Fit& fit, Scope scope) {
      const bool noisy = noisy_ || history.errors().back() > 0;
      return hazard_.added_to(acquisition_on(fit, scope, noisy, options_, trials_so_far(history)));
    };
    const auto taken = [&](std::span<const double> point) {
      if (!history.contains(point)) return false;
      return !noisy_ || has_row(history.pending(), point) || has_row(history.failed(), point);
    };
    if (local_) {
      SearchPlan plan = box_;
      plan.excluded = taken;
      auto point = search(score(*local_, Scope::region), encoding_, plan, random);
      if (point && candidates != nullptr) point = nearest_untried(*candidates, *point, history);
      if (point) return point;
    }

    std::optional<Fit> improvised;
    if (!global_) {
      Learner learner = whole_;
      improvised = fit_everything(learner, history, random);
    }
    const Fit& fit = global_ ? *global_ : *improvised;
    if (candidates != nullptr) return best_candidate(score(fit, Scope::listed), *candidates);
    const auto centre = history.points().row(region_.centre());
    const SearchPlan everywhere{.centre = Vector(centre.begin(), centre.end()),
                                .samples = 128,
                                .starts = 3,
                                .steps = 12,
                                .excluded = taken};
    return search(score(fit, wide_scope_), encoding_, everywhere, random);
  }

  [[nodiscard]] std::unique_ptr<Model> model(const History& history, Random& random) const override {
    return make_auto_model(encoding_, options_, history, random);
  }

  [[nodiscard]] std::size_t lifetime() const override { return 256; }

 private:
  [[nodiscard]] std::size_t initial_samples() const { return options_.initial_samples.value_or(10); }

  Fit fit_everything(Learner& learner, const History& history, Random& random) const {
    const Rows rows = representative_rows(history.points(), history.values(), most_rows, random);
    return learner.refit(observations_of(history, rows, Frame::whole(encoding_)), history.size());
  }

  /// Fits the results near the region's centre and sets the box to search, unless they are all equal.
  void learn_region(const History& history) {
    const auto centre = history.points().row(region_.centre());
    const Vector relevances = near_.relevances();
    const Neighbourhood near =
        nearest_rows(history.points(), centre, region_.metric(relevances), 2 * region_.reach(),
                     (10 * encoding_.blocks().size()) + 10, most_rows);
    const double radius = std::max(near.radius, 1e-9);
    const Observations data = observations_of(history, near.rows, Frame::around(encoding_, centre, radius));
    challenge(data);
    Fit fit = near_.refit(data, history.size());
    if (fit.warp().flat()) return;

    // Under noise the best result is partly luck. So the box stands on the best fitted value, and stays
    // wide enough for the trend to show through the noise.
    const auto fitted = std::span(fit.fitted()).first(near.rows.size());
    const auto lowest =
        static_cast<std::size_t>(std::min_element(fitted.begin(), fitted.end()) - fitted.begin());
    box_ = region_.box(region_.away() ? centre : data.points.row(lowest), std::min(fit.noise(), 1.0) * radius,
                       relevances);
    local_ = std::move(fit);
  }

  /// The evidence has several optima, so the region's network is now and then offered another start. A new
  /// network in an old study gets them all at once.
  void challenge(const Observations& data) {
    constexpr std::size_t rows_of_an_old_study = 20;
    const bool catching_up = region_asks_ == 0 && data.values.size() > rows_of_an_old_study;
    const auto due = [&](std::size_t turn) {
      return region_asks_ % (3 * asks_between_challenges) == turn * asks_between_challenges;
    };
    ++region_asks_;
    if (catching_up) near_.tune(data, Learner::cold_steps / 2);
    if (due(0) || catching_up) near_.challenge(data, Learner::Hypothesis::quadratic);
    if (due(1)) near_.challenge(data, whole_);
    if (due(2) || catching_up) near_.challenge(data, Learner::Hypothesis::rippled);
  }

  Encoding encoding_;
  Options options_;
  bool noisy_;
  Scope wide_scope_;
  TrustRegion region_;
  Learner near_;
  Learner whole_;
  Hazard hazard_;
  std::size_t region_asks_ = 0;
  // What the last `learn` left for `propose`: one of the two fits, or neither during the initial design.
  std::optional<Fit> local_;
  std::optional<Fit> global_;
  SearchPlan box_;
};

}  // namespace

std::unique_ptr<Method> make_auto_method(const Encoding& encoding, const Options& options) {
  encourage_memory_reuse();
  return std::make_unique<AutoMethod>(encoding, options);
}

}  // namespace nninf
