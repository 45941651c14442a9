module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>
#include <numeric>
#include <span>
#include <string>
#include <utility>
#include <vector>

module nninf.influence;

import nninf.hessian_lowrank;
import nninf.space;
import nninf.surrogate;
import nninf.tensor_autodiff;

namespace nninf {
namespace {

constexpr double preference_radius = 0.4;  // about the spread of a coordinate around the middle

/// The prior mean, Σ share_j ((x_j − ½) / radius)² over the ordered coordinates, where the shares are the
/// squared inverse lengthscales. It only says that the bowl opens upward: the network's linear terms move its
/// bottom anywhere.
class PriorBowl {
 public:
  PriorBowl(const ModelInputs& inputs, const Hyperparameters& hyper)
      : groups_(inputs.encoding().width()), shares_(groups_.size()) {
    for (const ModelInputs::Input& input : inputs.all()) {
      groups_[input.coordinate] = input.group;
      shares_[input.coordinate] = std::exp(2 * hyper.inverse_lengthscales[input.group]);
    }
    const double total = std::accumulate(shares_.begin(), shares_.end(), 0.0);
    for (std::size_t j = 0; j < shares_.size(); ++j) {
      shares_[j] /= total;
      const bool ordered = inputs.encoding().coordinates()[j].ordered;
      curvatures_.push_back(ordered ? shares_[j] / (preference_radius * preference_radius) : 0);
    }
  }

  [[nodiscard]] const Vector& shares() const { return shares_; }

  [[nodiscard]] double at(std::span<const double> point) const {
    double value = 0;
    for (std::size_t j = 0; j < point.size(); ++j) value += term(point, j);
    return value;
  }

  void add_point_gradient(std::span<const double> point, double weight, std::span<double> gradient) const {
    for (std::size_t j = 0; j < point.size(); ++j)
      gradient[j] += weight * 2 * curvatures_[j] * (point[j] - 0.5);
  }

  /// By the log inverse lengthscales.
  void add_hyper_gradient(std::span<const double> point, double weight, Vector& gradient) const {
    const double value = at(point);
    for (std::size_t j = 0; j < point.size(); ++j)
      gradient[groups_[j]] += weight * 2 * (term(point, j) - (shares_[j] * value));
  }

 private:
  [[nodiscard]] double term(std::span<const double> point, std::size_t j) const {
    return curvatures_[j] * (point[j] - 0.5) * (point[j] - 0.5);
  }

  Rows groups_;
  Vector shares_;
  Vector curvatures_;
};

/// A row for each loser, which takes the points' values to its gap from the winner.
Tensor gaps_of(const std::vector<Choice>& choices, std::size_t points) {
  Tensor gaps;
  for (const auto& [winner, losers] : choices) {
    for (const std::size_t loser : losers) {
      Vector row(points);
      row[loser] = 1;
      row[winner] = -1;
      gaps.append_row(row);
    }
  }
  return gaps;
}

}  // namespace

/// With A the gaps, the sites observe A f. So their Gram matrix is A J Jᵀ Aᵀ, and a point's similarities A k.
struct Preferences::Fit {
  Kernel kernel;
  PriorBowl bowl;
  Vector prior_means;  // at the points
  Tensor gaps;
  Rows choice_sizes;
  GaussNewtonCurvature curvature;
  MarginalLikelihood likelihood;
  double noise;  // a variance
};

namespace {

class PreferencePosterior final : public Posterior {
 public:
  PreferencePosterior(std::shared_ptr<const Preferences::Fit> fit, const Rows& baseline)
      : Posterior(Warp(Vector{-1, 1}, 0)),  // the identity
        fit_(std::move(fit)),
        unit_(std::sqrt(fit_->noise)),
        weights_(fit_->prior_means.size()) {
    for (const std::size_t row : baseline) weights_[row] += 1 / static_cast<double>(baseline.size());
    baseline_similarities_ = multiply(fit_->kernel.gram(), weights_);
  }

  std::vector<Prediction> predict_batch(const Tensor& points, Pullback* pullback) const override {
    constexpr double least_variance = 1e-12;  // at the baseline itself
    Kernel::Pullback through_kernel;
    PriorRows prior = fit_->kernel.at(points, pullback != nullptr ? &through_kernel : nullptr);
    const Tensor similarities = from_baseline(prior);
    Variance variance = damped_variance(fit_->curvature, similarities, prior.variance, pullback != nullptr);
    const double level = dot(weights_, fit_->prior_means);
    std::vector<Prediction> predictions;
    for (std::size_t i = 0; i < points.rows(); ++i) {
      const double mean =
          fit_->bowl.at(points.row(i)) - level + dot(similarities.row(i), fit_->likelihood.dual);
      predictions.push_back(
          {mean / unit_, std::sqrt(std::max(variance.value[i], 0.0) + least_variance) / unit_});
    }
    if (pullback == nullptr) return predictions;

    *pullback = [this, points, predictions, through_kernel = std::move(through_kernel),
                 by_similarity = std::move(variance.by_similarity)](const std::vector<Prediction>& weights) {
      PriorRows by{.mean = Vector(weights.size())};
      Tensor by_gaps = by_similarity;
      for (std::size_t i = 0; i < weights.size(); ++i) {
        by.variance.push_back(weights[i].sigma / (2 * predictions[i].sigma * unit_ * unit_));
        for (double& entry : by_gaps.row(i)) entry *= by.variance[i];
        add_scaled(by_gaps.row(i), weights[i].mean / unit_, fit_->likelihood.dual);
      }
      by.similarities = multiply(by_gaps, fit_->gaps);
      for (std::size_t i = 0; i < weights.size(); ++i)
        add_scaled(by.similarities.row(i), -2 * by.variance[i], weights_);
      Tensor gradient = through_kernel(by);
      for (std::size_t i = 0; i < weights.size(); ++i)
        fit_->bowl.add_point_gradient(points.row(i), weights[i].mean / unit_, gradient.row(i));
      return gradient;
    };
    return predictions;
  }

  [[nodiscard]] Vector fitted() const override {
    Vector values =
        multiply(fit_->kernel.gram(), multiply(fit_->gaps, fit_->likelihood.dual, Transpose::left));
    add_scaled(values, 1, fit_->prior_means);
    const double level = dot(weights_, values);
    for (double& value : values) value = (value - level) / unit_;
    return values;
  }

  [[nodiscard]] double noise() const override { return 1; }

  // Leaving out a block B of gaps moves the prediction by (K⁻¹ k)_Bᵀ ((K⁻¹)_BB)⁻¹ dual_B.
  [[nodiscard]] Vector influence(std::span<const double> point) const override {
    PriorRows prior = fit_->kernel.at(Tensor::from_row(point));
    const Vector weights = fit_->curvature.dual(from_baseline(prior).row(0));
    const Tensor inverse = fit_->curvature.inverse();
    Vector shifts;
    std::size_t first = 0;
    for (const std::size_t size : fit_->choice_sizes) {
      Tensor block;
      for (std::size_t i = first; i < first + size; ++i)
        block.append_row(inverse.row(i).subspan(first, size));
      const Vector residuals =
          Cholesky::with_jitter(block).solve(std::span(fit_->likelihood.dual).subspan(first, size));
      shifts.push_back(dot(std::span(weights).subspan(first, size), residuals) / unit_);
      first += size;
    }
    return shifts;
  }

  [[nodiscard]] std::vector<Prediction> leave_one_out() const override { return {}; }

 private:
  /// Makes `prior` that of the value less the baseline's, and returns its similarities with the gaps.
  Tensor from_baseline(PriorRows& prior) const {
    const double of_baseline = dot(weights_, baseline_similarities_);
    for (std::size_t i = 0; i < prior.variance.size(); ++i) {
      prior.variance[i] += of_baseline - (2 * dot(prior.similarities.row(i), weights_));
      add_scaled(prior.similarities.row(i), -1, baseline_similarities_);
    }
    return multiply(prior.similarities, fit_->gaps, Transpose::right);
  }

  std::shared_ptr<const Preferences::Fit> fit_;
  double unit_;
  Vector weights_;  // of the points in the baseline
  Vector baseline_similarities_;
};

}  // namespace

Preferences::Preferences(const ModelInputs& inputs, const Tensor& points,
                         const std::vector<Choice>& choices) {
  constexpr double lapse = 0.02;  // a slip of the finger, or a change of heart
  constexpr std::size_t tuning_steps = 12;
  constexpr std::size_t most_sweeps = 30;
  constexpr double settled = 0.01;        // in σ
  constexpr double nearly_settled = 0.1;  // enough for the sign of a gradient
  const Frame frame = inputs.frame(Vector(points.columns(), 0.5), preference_radius);
  const auto table = std::make_shared<const FeatureTable>(FeatureTable().moved_to(points));
  const Tensor gaps = gaps_of(choices, points.rows());
  Rows sizes;
  for (const Choice& choice : choices) sizes.push_back(choice.losers.size());

  const Hyperpriors priors = preference_hyperpriors();
  Rprop rprop(typical_of(priors, inputs, 0));
  ChoiceSites sites;
  for (std::size_t step = 0;; ++step) {
    Kernel kernel(inputs, frame, rprop.current(), table);
    PriorBowl bowl(inputs, rprop.current());
    Vector means;
    for (std::size_t i = 0; i < points.rows(); ++i) means.push_back(bowl.at(points.row(i)));
    const Tensor gram = multiply(multiply(gaps, kernel.gram()), gaps, Transpose::right);
    const Vector gap_means = multiply(gaps, means);
    const double noise = std::exp(rprop.current().noise);
    const bool is_last = step == tuning_steps;
    for (std::size_t sweep = 0; sweep < most_sweeps; ++sweep) {
      if (sites.refine(gram, gap_means, noise, lapse) < (is_last ? settled : nearly_settled)) break;
    }
    GaussNewtonCurvature curvature = sites.curvature(gram, noise);
    Vector surprises = sites.targets;
    add_scaled(surprises, -1, gap_means);
    MarginalLikelihood likelihood(curvature, surprises, false);
    if (is_last) {
      fit_ = std::make_shared<const Fit>(Fit{std::move(kernel), std::move(bowl), std::move(means), gaps,
                                             sizes, std::move(curvature), std::move(likelihood), noise});
      return;
    }
    // Where the sites have settled, the marginal likelihood has the gradient that it would have with fixed
    // observations.
    const Tensor by_gram = likelihood.gradient(curvature);
    Hyperparameters gradient =
        kernel.hyper_gradient(multiply(gaps, multiply(by_gram, gaps), Transpose::left));
    for (std::size_t i = 0; i < by_gram.rows(); ++i) gradient.noise += noise * by_gram(i, i);
    const Vector pulls = multiply(gaps, likelihood.dual, Transpose::left);
    for (std::size_t i = 0; i < points.rows(); ++i)
      bowl.add_hyper_gradient(points.row(i), -pulls[i], gradient.inverse_lengthscales);
    rprop.step(std::move(gradient), priors);
  }
}

std::shared_ptr<const Posterior> Preferences::relative_to(const Rows& baseline) const {
  return std::make_shared<const PreferencePosterior>(fit_, baseline);
}

const Vector& Preferences::shares() const { return fit_->bowl.shares(); }

}  // namespace nninf
