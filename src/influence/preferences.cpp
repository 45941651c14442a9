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

  [[nodiscard]] FeatureMap as_features() const {
    return {.at = [curvatures =
                       autodiff::Variable(Tensor::from_row(curvatures_))](const autodiff::Variable& points) {
      const autodiff::Variable offsets = affine(points, 1, -0.5);
      return Features{.mean = matmul(offsets * offsets, curvatures, Transpose::right)};
    }};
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

/// Each choice carries about one bit, so the prior is firm, and expects little beside its mean.
Hyperpriors firm_hyperpriors() {
  constexpr double variance_share = 0.2;
  constexpr double log_gain_share = -2;
  Hyperpriors priors = smooth_hyperpriors(false);
  for (Hyperprior* prior : priors.members()) prior->variance *= variance_share;
  for (Hyperprior* gain : {&priors.dense_gain, &priors.pair_gain, &priors.single_gain, &priors.bowl_gain})
    gain->centre += log_gain_share;
  priors.noise = {.centre = -4, .low = -10};
  return priors;
}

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

// With A the gaps, the sites observe A f, so their Gram matrix is A J Jᵀ Aᵀ.
Preferences::Preferences(const ModelInputs& inputs, const Tensor& points, const std::vector<Choice>& choices,
                         const Lenders& lenders, const FeatureMap& features) {
  constexpr double lapse = 0.02;  // a slip of the finger, or a change of heart
  constexpr std::size_t tuning_steps = 12;
  constexpr std::size_t most_sweeps = 30;
  constexpr double settled = 0.01;        // in σ
  constexpr double nearly_settled = 0.1;  // enough for the sign of a gradient
  const Frame frame = inputs.frame(Vector(points.columns(), 0.5), preference_radius);
  const FeatureMap given =
      combined(features, lenders.empty() ? FeatureMap() : LenderTerms(lenders, {}).features());
  const auto table = std::make_shared<const FeatureTable>(FeatureTable{.map = given}.moved_to(points));
  const Tensor gaps = gaps_of(choices, points.rows());
  Rows sizes;
  for (const Choice& choice : choices) sizes.push_back(choice.losers.size());

  const Hyperpriors priors = firm_hyperpriors();
  Rprop rprop(typical_of(priors, inputs, given.groups));
  ChoiceSites sites;
  for (std::size_t step = 0;; ++step) {
    const Kernel kernel(inputs, frame, rprop.current(), table);
    const PriorBowl bowl(inputs, rprop.current());
    Vector means = table->means;
    for (std::size_t i = 0; i < points.rows(); ++i) means[i] += bowl.at(points.row(i));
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
      const auto with_bowl = std::make_shared<const FeatureTable>(table->beside(bowl.as_features()));
      solution_ = std::make_shared<const KernelPosterior::Solution>(
          KernelPosterior::Solution{.kernel = Kernel(inputs, frame, rprop.current(), with_bowl),
                                    .curvature = std::move(curvature),
                                    .dual = std::move(likelihood.dual),
                                    .gaps = gaps,
                                    .choice_sizes = sizes,
                                    .unit = std::sqrt(noise)});
      shares_ = bowl.shares();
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
  const Warp identity(Vector{-1, 1}, 0);
  return std::make_shared<const KernelPosterior>(identity, solution_, baseline);
}

}  // namespace nninf
