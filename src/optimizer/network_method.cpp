// `auto` with the user's network g, whose weights θ₀ are the anchor. The surrogate is
//
//   f(x) = s · (g(x; θ) − g(x; θ₀)) + w · features(x) + smooth(x),   θ = θ₀ + τ ∘ u,   u ~ N(0, I).
//
// The evidence sets the size of each part, so a network that does not suit the objective costs little.
module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>
#include <optional>
#include <span>
#include <utility>
#include <vector>

module nninf.optimizer;

import nninf.hessian_lowrank;
import nninf.space;
import nninf.surrogate;
import nninf.tensor_autodiff;
import :anchor;

namespace nninf {
namespace {

using autodiff::Variable;

constexpr std::size_t tangent_budget = std::size_t{1} << 25;  // numbers kept for the training set: 256 MB
constexpr std::size_t most_results = 600;
constexpr std::size_t training_steps = 3;

/// The surrogate's prior, with the network linearised at u.
struct Linearisation {
  std::shared_ptr<const Anchor> anchor;
  Sequential network;
  Tensor u;
  double gain;  // s
  Vector feature_gains;
  Prior smooth;
  Tangents trained;
  std::vector<Variable> trained_features;

  /// The parts that do not depend on u.
  [[nodiscard]] PriorRows fixed_part(const Variable& points, const std::vector<Variable>& features) const {
    PriorRows rows = smooth(points);
    for (std::size_t k = 0; k < features.size(); ++k) {
      const Variable weighted = affine(features[k], feature_gains[k]);
      rows.variance = rows.variance + sum_to(weighted * features[k], points.rows(), 1);
      rows.covariances = rows.covariances + matmul(weighted, trained_features[k], Transpose::right);
    }
    return rows;
  }

  [[nodiscard]] PriorRows with_network(const PriorRows& fixed, const Tangents& at,
                                       const Variable& anchor_outputs) const {
    return {affine(at.outputs() - anchor_outputs - at.along(u), gain),
            fixed.variance + affine(at.squared_norms(), gain * gain),
            fixed.covariances + affine(at.inner(trained), gain * gain)};
  }

  [[nodiscard]] PriorRows at(const Variable& points) const {
    const Variable outputs = anchor->network().forward(points);
    return with_network(fixed_part(points, anchor->features(points, outputs)),
                        anchor->tangents(network, points), outputs);
  }
};

class NetworkLearner {
 public:
  explicit NetworkLearner(std::shared_ptr<const Anchor> anchor)
      : anchor_(std::move(anchor)),
        tracker_(anchor_->network().input()[0], anchor_->feature_groups() + 1),
        u_(anchor_->network().parameters().size()) {}

  /// New results join the last linearisation. The weights are trained when the covariance is refitted,
  /// or when the training set changes in another way.
  std::shared_ptr<const Posterior> operator()(const TrainingSet& set, Random& random) {
    const Covariance& covariance = tracker_.update(set, random, [this](CovarianceData& data) {
      const Tangents tangents = anchor_->tangents(anchor_->network(), data.points);
      for (const Variable& group : anchor_->features(Variable(data.points), tangents.outputs())) {
        data.grams.push_back(gram(group.value()));
      }
      data.grams.push_back(affine(tangents.inner(tangents), std::pow(anchor_->tangent_scale(), 2)).value());
    });
    const std::optional<Tensor> added = trained_.added(covariance, set.points);
    return added ? extend(set, covariance, *added) : train(set, covariance);
  }

 private:
  [[nodiscard]] Variable anchor_outputs(const Tensor& points) const {
    return Variable(Tensor({points.rows(), 1}, anchor_->network().predict(points)));
  }

  std::shared_ptr<const Posterior> extend(const TrainingSet& set, const Covariance& covariance,
                                          const Tensor& added) {
    auto grown = std::make_shared<Linearisation>(*linear_);
    grown->smooth = smooth_prior(covariance, set.points);
    grown->trained.append(anchor_->tangents(grown->network, added));
    const std::vector<Variable> features = anchor_->features(Variable(added), anchor_outputs(added));
    for (std::size_t k = 0; k < features.size(); ++k) {
      Variable& rows = grown->trained_features[k];
      rows = Variable(Tensor({set.points.rows(), rows.columns()}, concatenate({rows, features[k]})));
    }
    linear_ = std::move(grown);
    return posterior(set, covariance, linear_->at(Variable(added)));
  }

  std::shared_ptr<const KernelPosterior> posterior(const TrainingSet& set, const Covariance& covariance,
                                                   const PriorRows& latest) {
    return std::make_shared<const KernelPosterior>(
        [linear = linear_](const Variable& points) { return linear->at(points); },
        trained_.update(covariance, set.points, latest), set, covariance.noise);
  }

  /// Gauss-Newton steps from the last weights, each toward the mean of the linearised posterior.
  std::shared_ptr<const Posterior> train(const TrainingSet& set, const Covariance& covariance) {
    const Variable points(set.points);
    const Variable outputs = anchor_outputs(set.points);
    const std::vector<Variable> features = anchor_->features(points, outputs);
    const Prior smooth = smooth_prior(covariance, set.points);
    for (std::size_t step = 0;; ++step) {
      linear_.reset();
      const Sequential network = anchor_->moved_by(u_);
      linear_ = std::make_shared<const Linearisation>(
          Linearisation{.anchor = anchor_,
                        .network = network,
                        .u = Tensor::from_row(u_),
                        .gain = std::sqrt(covariance.gains.back()) * anchor_->tangent_scale(),
                        .feature_gains = covariance.gains,
                        .smooth = smooth,
                        .trained = anchor_->tangents(network, set.points),
                        .trained_features = features});
      const PriorRows fixed = linear_->fixed_part(points, features);
      auto fitted = posterior(set, covariance, linear_->with_network(fixed, linear_->trained, outputs));
      if (step == training_steps || !descend(set, outputs.value(), fixed, *fitted)) return fitted;
    }
  }

  /// Moves u toward `fitted`'s mean, if that lowers the loss. `outputs` are those at θ₀.
  bool descend(const TrainingSet& set, const Tensor& outputs, const PriorRows& fixed,
               const KernelPosterior& fitted) {
    // The fixed part is integrated out, and leaves the residuals correlated.
    Vector noise = set.errors;
    for (double& variance : noise) variance += fitted.noise();
    const GaussNewtonCurvature rest(fixed.covariances.value(), std::move(noise));
    const auto loss = [&](const Vector& u, std::span<const double> predictions) {
      Vector residuals = set.values;
      add_scaled(residuals, -linear_->gain, predictions);
      add_scaled(residuals, linear_->gain, outputs.values());
      return dot(residuals, rest.dual(residuals)) + dot(u, u);
    };
    const double before = loss(u_, linear_->trained.outputs().value().values());
    const Vector target = linear_->trained.combination(fitted.dual());
    for (const double length : {1.0, 0.3, 0.05}) {
      Vector moved = u_;
      add_scaled(moved, -length, u_);
      add_scaled(moved, length * linear_->gain, target);
      if (loss(moved, anchor_->moved_by(moved).predict(set.points)) < before) {
        u_ = std::move(moved);
        return true;
      }
    }
    return false;
  }

  std::shared_ptr<const Anchor> anchor_;
  CovarianceTracker tracker_;
  Vector u_;
  std::shared_ptr<const Linearisation> linear_;
  TrainedPrior trained_;
};

}  // namespace

std::unique_ptr<Method> make_network_method(const Encoding& encoding, const Options& options) {
  const auto anchor = std::make_shared<const Anchor>(load_user_network(encoding, options), encoding);
  return method_from(
      {.refit = NetworkLearner(anchor),
       .constant_beta = 2,
       .capacity = std::clamp<std::size_t>(tangent_budget / anchor->tangent_width(), 16, most_results),
       .rows_per_pass = anchor->network().rows_per_pass()},
      encoding, options);
}

}  // namespace nninf
