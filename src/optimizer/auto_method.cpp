// The default method: most asks search a model of the trust region, and the others a model of everything.
module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <deque>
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
import :trust_region;
import :fit;
import :working_set;

namespace nninf {
namespace {

/// A learner that spends on tuning according to how much its data have changed.
class Student {
 public:
  Student(const Encoding& encoding, const Learner::Settings& settings, Random random)
      : learner_(encoding, settings, random) {}

  Fit fit(const Observations& data, std::size_t study_size) {
    const std::size_t news = std::max(study_size, seen_) - std::min(study_size, seen_);
    const std::size_t rows = data.values.size();
    const std::size_t small = 100 / rows;
    const std::size_t steps =
        seen_ == 0 ? 24 : std::min<std::size_t>(news == 0 ? 0 : small + 0 + (20 * news / rows), 24);
    seen_ = study_size;
    learner_.tune(data, steps);
    return learner_.fit(data, news > 0);
  }

  [[nodiscard]] const Learner& learner() const { return learner_; }

 private:
  Learner learner_;
  std::size_t seen_ = 0;
};

bool is_coarse(const Encoding& encoding) {
  double combinations = 1;
  bool ordered = false;
  for (const Block& block : encoding.blocks()) {
    combinations *= block.levels;
    ordered = ordered || block.kind != Block::Kind::one_hot;
  }
  return !ordered || combinations <= 5000;
}

class AutoMethod final : public Method {
 public:
  AutoMethod(const Encoding& encoding, const Options& options)
      : encoding_(encoding),
        options_(options),
        noisy_(encoding.space().objective().noisy),
        coarse_(is_coarse(encoding)),
        region_(encoding),
        near_(encoding,
              {.noisy = noisy_, .lowest_rung = int(-6), .highest_rung = int(6), .width = std::size_t(64)},
              Random(options.seed, ~0ULL)),
        whole_(encoding,
               {.noisy = noisy_ || 0 > 0,
                .lowest_rung = int(-6),
                .highest_rung = int(6),
                .width = std::size_t(64)},
               Random(options.seed, ~1ULL)),
        hazard_(encoding, {.noisy = true, .lowest_rung = 0, .highest_rung = 0}, Random(options.seed, ~2ULL)) {
  }

  void learn(const History& history, Random& random) override {
    const std::size_t trials = history.size() + history.pending().rows() + history.failed().rows();
    fit_.reset();
    if (history.size() == 0 || trials < initial_samples()) return;
    region_.follow(history);
    local_ = !coarse_ && options_.ablation != "no-trust-region" && trials % std::size_t(4) != 0 &&
             !(noisy_ && 1 > 0);
    if (local_) local_ = learn_region(history);
    if (!local_) fit_ = fit_everything(whole_, history, random);
    learn_hazard(history, random);
  }

  [[nodiscard]] std::optional<Vector> propose(const History& history, const Tensor* candidates,
                                              Random& random) const override {
    if (!fit_) return initial_point(encoding_, options_, initial_samples(), history, candidates);
    if (local_ && candidates == nullptr) {
      SearchPlan plan = plan_;
      plan.excluded = excluded_by(history);
      if (auto point = search(acquisition(*fit_, true), encoding_, plan, random)) return point;
    }
    std::optional<Fit> own;
    if (local_) {
      Student copy = whole_;
      own = fit_everything(copy, history, random);
    }
    const Acquisition everywhere = acquisition(own ? *own : *fit_, false, candidates != nullptr);
    if (candidates != nullptr) return best_candidate(everywhere, *candidates);
    const auto centre = history.points().row(region_.centre());
    return search(everywhere, encoding_,
                  {.centre = Vector(centre.begin(), centre.end()),
                   .samples = std::size_t(128),
                   .starts = std::size_t(3),
                   .steps = std::size_t(12),
                   .excluded = excluded_by(history)},
                  random);
  }

  [[nodiscard]] std::unique_ptr<Model> model(const History& history, Random& random) const override {
    return make_auto_model(encoding_, history, random);
  }

  [[nodiscard]] std::size_t lifetime() const override { return 256; }

 private:
  [[nodiscard]] std::size_t initial_samples() const { return options_.initial_samples.value_or(10); }

  [[nodiscard]] std::function<bool(std::span<const double>)> excluded_by(const History& history) const {
    return [&history](std::span<const double> point) { return history.contains(point); };
  }

  Fit fit_everything(Student& student, const History& history, Random& random) const {
    const Rows rows = representative_rows(history.points(), history.values(), 200, random);
    return student.fit(observations_of(history, rows, Frame::whole(encoding_)), history.size());
  }

  bool learn_region(const History& history) {
    const auto centre = history.points().row(region_.centre());
    const std::size_t width = encoding_.width();
    Vector weights = near_.learner().relevances();
    double mean_log = 0;
    for (const double weight : weights) mean_log += std::log(weight) / static_cast<double>(width);
    for (double& weight : weights) weight = std::pow(weight / std::exp(mean_log), 1);
    Vector metric = weights;
    for (std::size_t j = 0; j < width; ++j) {
      if (std::isinf(region_.least_reach()[j])) metric[j] *= 0.3;
    }
    const std::size_t fewest = (10 * static_cast<double>(encoding_.blocks().size())) + 10;
    const Neighbourhood near =
        nearest_rows(history.points(), centre, metric, 2 * region_.reach(), fewest, 200);
    const double radius = std::max(near.radius, 1e-9);
    const Observations data = observations_of(history, near.rows, Frame::around(encoding_, centre, radius));
    fit_ = near_.fit(data, history.size());
    if (fit_->warp().flat()) return false;

    const auto fitted = std::span(fit_->fitted()).first(near.rows.size());
    const auto middle = 1 > 0 && region_.restarts() == 0
                            ? data.points.row(static_cast<std::size_t>(
                                  std::min_element(fitted.begin(), fitted.end()) - fitted.begin()))
                            : centre;
    const double reach = std::max(region_.reach(), 0.5 * std::min(fit_->noise(), 1.0) * radius);
    const double least_weight = *std::min_element(weights.begin(), weights.end());
    plan_ = {.centre = Vector(middle.begin(), middle.end()),
             .samples = std::size_t(96),
             .starts = std::size_t(2),
             .steps = std::size_t(15)};
    for (std::size_t j = 0; j < width; ++j) {
      const double shape = 0 > 0 ? std::pow(least_weight / weights[j], 0) : std::min(1.0, 1 / weights[j]);
      const double extent = std::max(reach * shape, region_.least_reach()[j]);
      plan_.low.push_back(std::max(middle[j] - extent, 0.0));
      plan_.high.push_back(std::min(middle[j] + extent, 1.0));
      plan_.low[j] = std::min(plan_.low[j], plan_.high[j] = std::max(plan_.high[j], 0.0));
      plan_.low[j] = std::min(plan_.low[j], 1.0);
    }
    return true;
  }

  // A second network learns where experiments fail: 1 at failures and 0 at results.
  void learn_hazard(const History& history, Random& random) {
    failure_.reset();
    if (history.failed().rows() == 0) return;
    Observations data{.frame = Frame::whole(encoding_), .points = {}, .values = {}, .errors = {}};
    const auto centre = history.points().row(region_.centre());
    const auto take = [&](const Tensor& points, double label) {
      const Rows rows = local_ ? nearest_rows(points, centre, data.frame.scale, 0, 64, 64).rows
                               : representative_rows(points, Vector(points.rows()), 64, random);
      for (const std::size_t row : rows) data.points.append_row(points.row(row));
      data.values.resize(data.points.rows(), label);
    };
    take(history.points(), 0);
    take(history.failed(), 1);
    data.errors.resize(data.values.size());
    failure_ = hazard_.fit(data, history.size() + history.failed().rows());
  }

  [[nodiscard]] Fit::Criterion criterion(const Fit& fit, bool local, bool listed = false) const {
    if (options_.ablation == "no-sigma")
      return [](double mean, double sigma) { return lower_confidence_bound(mean, sigma, 0); };
    const bool ei = local ? 0 > 0 : (coarse_ || listed) ? 1 > 0 : noisy_ ? 1 > 0 : 0 > 0;
    if (ei && !options_.beta) {
      const double best = *std::min_element(fit.fitted().begin(), fit.fitted().end()) - 0;
      return
          [best](double mean, double sigma) { return negative_log_expected_improvement(mean, sigma, best); };
    }
    const double beta = options_.beta.value_or(local ? 1 : 4);
    return [beta](double mean, double sigma) { return lower_confidence_bound(mean, sigma, beta); };
  }

  [[nodiscard]] Acquisition acquisition(const Fit& fit, bool local, bool listed = false) const {
    const Fit::Sigma sigma = options_.ablation == "paper-sigma" ? Fit::Sigma::residual : Fit::Sigma::damped;
    return
        [this, &fit, sigma, merit = criterion(fit, local, listed)](const Tensor& points, Tensor* gradients) {
          Vector scores = fit.score(points, merit, sigma, gradients);
          if (!failure_) return scores;
          const Warp& warp = failure_->warp();
          const auto penalty = [&](double mean, double /*sigma*/) {
            const double excess = std::max(warp.inverse(mean) - 0.1, 0.0);
            return Merit{
                .value = 20 * excess * excess, .by_mean = 2 * 20 * excess / warp.slope(0), .by_sigma = 0};
          };
          Tensor more;
          add_scaled(
              scores, 1,
              failure_->score(points, penalty, Fit::Sigma::damped, gradients != nullptr ? &more : nullptr));
          if (gradients != nullptr) add_scaled(gradients->values(), 1, more.values());
          return scores;
        };
  }

  Encoding encoding_;
  Options options_;
  bool noisy_;
  bool coarse_;
  TrustRegion region_;
  Student near_;
  Student whole_;
  Student hazard_;
  bool local_ = false;
  SearchPlan plan_;
  std::optional<Fit> fit_;
  std::optional<Fit> failure_;
};

}  // namespace

std::unique_ptr<Method> make_auto_method(const Encoding& encoding, const Options& options) {
  return std::make_unique<AutoMethod>(encoding, options);
}

}  // namespace nninf
