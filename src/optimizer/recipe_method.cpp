// A recipe as a Method, and its posterior as a Model.
module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>
#include <optional>
#include <span>
#include <utility>

module nninf.optimizer;

import nninf.acquisition;
import nninf.space;
import nninf.surrogate;
import nninf.tensor_autodiff;

namespace nninf {
namespace {

Merit merit_of(Criterion criterion, double mean, double sigma, double best, double beta) {
  if (criterion == Criterion::lower_bound) return lower_confidence_bound(mean, sigma, beta);
  if (criterion == Criterion::expected_improvement)
    return negative_log_expected_improvement(mean, sigma, best);
  constexpr double margin = 0.01;  // without one, the likeliest improvement is an infinitely short step
  return negative_log_probability_of_improvement(mean, sigma, best - margin);
}

class PosteriorModel final : public Model {
 public:
  PosteriorModel(Recipe recipe, const Options& options, const History& history, Random& random)
      : points_(history.points()),
        set_(TrainingSet::of_results(history, recipe.capacity)),
        posterior_(recipe.refit(set_, random)),
        acquisition_(acquisition_of(posterior_, set_, recipe, options, history)),
        is_bound_(recipe.criterion == Criterion::lower_bound),
        rows_per_pass_(recipe.rows_per_pass) {}

  [[nodiscard]] Forecast predict(const Tensor& points, bool noise) const override {
    const double scatter = noise ? std::sqrt(posterior_->noise()) : 0;
    Forecast forecast;
    for (const Tensor& batch : in_batches(points, rows_per_pass_)) {
      const Estimate estimate = posterior_->estimate(batch);
      for (std::size_t i = 0; i < batch.rows(); ++i) {
        forecast.mean.push_back(set_.centre + (set_.spread * estimate.mean[i]));
        forecast.sigma.push_back(set_.spread * std::hypot(estimate.sigma[i], scatter));
      }
    }
    return forecast;
  }

  [[nodiscard]] Vector influence(std::span<const double> point) const override {
    const Vector own = posterior_->influence(point);
    Vector all(points_.rows());
    for (std::size_t i = 0; i < own.size(); ++i) all[set_.sources[i]] = set_.spread * own[i];
    return all;
  }

  [[nodiscard]] Forecast leave_one_out() const override {
    const Forecast own = posterior_->leave_one_out();
    // A result outside the training set is left out already.
    Forecast all = own.mean.size() < points_.rows() ? predict(points_, true) : own;
    for (std::size_t i = 0; i < own.mean.size(); ++i) {
      all.mean[set_.sources[i]] = set_.centre + (set_.spread * own.mean[i]);
      all.sigma[set_.sources[i]] = set_.spread * own.sigma[i];
    }
    return all;
  }

  [[nodiscard]] Vector acquisition(const Tensor& points) const override {
    Vector scores = acquisition_(points, nullptr);
    for (double& score : scores) score = is_bound_ ? set_.centre + (set_.spread * score) : score;
    return scores;
  }

 private:
  Tensor points_;
  TrainingSet set_;
  std::shared_ptr<const Posterior> posterior_;
  Acquisition acquisition_;
  bool is_bound_;  // then a score has the values' units
  std::size_t rows_per_pass_;
};

class RecipeMethod final : public Method {
 public:
  RecipeMethod(Recipe recipe, Encoding encoding, Options options)
      : recipe_(std::move(recipe)), encoding_(std::move(encoding)), options_(std::move(options)) {}

  void learn(const History& history, Random& random) override {
    acquisition_ = nullptr;
    if (history.size() == 0 || trials_so_far(history) < initial_samples()) return;
    TrainingSet set = TrainingSet::of_results(history, recipe_.capacity);
    set.add_stand_ins(history, recipe_.capacity);
    acquisition_ = acquisition_of(recipe_.refit(set, random), set, recipe_, options_, history);
  }

  [[nodiscard]] std::optional<Vector> propose(const History& history, const Tensor* candidates,
                                              Random& random) const override {
    if (!acquisition_) return initial_point(encoding_, options_, initial_samples(), history, candidates);
    return best_allowed(acquisition_, encoding_, history, candidates, random);
  }

  [[nodiscard]] std::unique_ptr<Model> model(const History& history, Random& random) const override {
    return model_from(recipe_, options_, history, random);
  }

  [[nodiscard]] std::size_t lifetime() const override { return recipe_.lifetime; }

 private:
  [[nodiscard]] std::size_t initial_samples() const {
    return options_.initial_samples.value_or(recipe_.initial_samples);
  }

  Recipe recipe_;
  Encoding encoding_;
  Options options_;
  Acquisition acquisition_;
};

double beta_of(const Recipe& recipe, const Options& options, std::size_t trials) {
  if (options.schedule == Schedule::constant) return options.beta.value_or(recipe.constant_beta);
  const std::size_t initial = std::min(trials, options.initial_samples.value_or(recipe.initial_samples));
  return growing_beta(options.beta.value_or(recipe.growing_beta), trials - initial + 1);
}

}  // namespace

Acquisition acquisition_of(std::shared_ptr<const Posterior> posterior, const TrainingSet& set,
                           const Recipe& recipe, const Options& options, const History& history) {
  return [posterior = std::move(posterior), criterion = recipe.criterion, rows = recipe.rows_per_pass,
          best = *std::min_element(set.values.begin(), set.values.end()),
          beta = beta_of(recipe, options, trials_so_far(history))](const Tensor& points, Tensor* gradients) {
    Vector scores;
    if (gradients != nullptr) *gradients = Tensor();
    for (const Tensor& batch : in_batches(points, rows)) {
      const Estimate estimate = posterior->estimate(batch);
      Vector by_mean;
      Vector by_sigma;
      for (std::size_t i = 0; i < batch.rows(); ++i) {
        const Merit merit = merit_of(criterion, estimate.mean[i], estimate.sigma[i], best, beta);
        scores.push_back(merit.value);
        by_mean.push_back(merit.by_mean);
        by_sigma.push_back(merit.by_sigma);
      }
      if (gradients == nullptr) continue;
      const Tensor slopes = estimate.gradient(by_mean, by_sigma);
      for (std::size_t i = 0; i < batch.rows(); ++i) gradients->append_row(slopes.row(i));
    }
    return scores;
  };
}

std::optional<Vector> best_allowed(const Acquisition& acquisition, const Encoding& encoding,
                                   const History& history, const Tensor* candidates, Random& random) {
  if (candidates != nullptr) return best_candidate(acquisition, *candidates);
  // Among hundreds of inputs, samples find next to nothing and the gradients do the work.
  SearchPlan plan =
      encoding.width() > 200 ? SearchPlan{.samples = 16, .starts = 2} : SearchPlan{.samples = 128};
  if (history.size() > 0) {
    const Vector& values = history.values();
    const auto best = history.points().row(
        static_cast<std::size_t>(std::min_element(values.begin(), values.end()) - values.begin()));
    plan.centre.assign(best.begin(), best.end());
  }
  if (!encoding.space().objective().noisy)
    plan.excluded = [&](std::span<const double> point) { return history.contains(point); };
  return search(acquisition, encoding, plan, random);
}

std::unique_ptr<Model> model_from(Recipe recipe, const Options& options, const History& history,
                                  Random& random) {
  return std::make_unique<PosteriorModel>(std::move(recipe), options, history, random);
}

std::unique_ptr<Method> method_from(Recipe recipe, const Encoding& encoding, const Options& options) {
  return std::make_unique<RecipeMethod>(std::move(recipe), encoding, options);
}

}  // namespace nninf
