// `auto` with the user's network g, whose weights θ₀ are the anchor. The surrogate is
//
//   f(x) = s · (g(x; θ) − g(x; θ₀)) + w · g(x; θ₀) + smooth(x),   θ = θ₀ + τ ∘ u,   u ~ N(0, I),
//
// where τ is the scale of each layer's weights. The evidence sets s and the sizes of w and of the smooth
// part, so a network that does not suit the objective costs little.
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

namespace nninf {
namespace {

using autodiff::Variable;

constexpr std::size_t tangent_budget = std::size_t{1} << 25;  // numbers kept for the training set: 256 MB
constexpr std::size_t most_results = 600;
constexpr std::size_t training_steps = 3;
constexpr std::size_t reference_points = 16;

/// The pre-trained network, and the scales that make its parts of size one over the space.
struct Anchor {
  Sequential network;
  Vector units{};  // τ, for each tensor of θ
  double output_centre = 0;
  double output_scale = 1;
  double tangent_scale = 1;
  std::size_t tangent_width = 0;

  Anchor(Sequential given, const Encoding& encoding) : network(std::move(given)) {
    for (const Layer& layer : network.layers()) {
      if (!layer.frozen && !layer.weights.empty())
        units.insert(units.end(), layer.weights.size(), weight_scale(layer));
    }
    Tensor points;
    for (std::size_t i = 0; i < reference_points; ++i) points.append_row(encoding.spread(0, i));
    const Tangents sample = tangents(network, points);
    const auto mean = [](const Variable& column) {
      return sum_to(column, 1, 1).value()[0] / reference_points;
    };
    const auto inverse_root = [](double square) { return square > 1e-200 ? 1 / std::sqrt(square) : 1; };
    output_centre = mean(sample.outputs());
    const Variable centred = affine(sample.outputs(), 1, -output_centre);
    output_scale = inverse_root(mean(centred * centred));
    tangent_scale = inverse_root(mean(sample.squared_norms()));
    tangent_width = sample.width();
  }

  /// Gradients by u.
  template <typename Points>
  [[nodiscard]] Tangents tangents(const Sequential& trained, const Points& points) const {
    Tangents result(trained, points);
    result.rescale(units);
    return result;
  }

  /// g(x; θ₀), standardised.
  [[nodiscard]] Variable feature(const Variable& outputs) const {
    return affine(outputs, output_scale, -output_scale * output_centre);
  }

  [[nodiscard]] Sequential moved_by(const Vector& u) const {
    std::vector<Variable> weights = network.weights();
    const std::vector<Variable> steps = split(u, weights);
    for (std::size_t k = 0; k < weights.size(); ++k) weights[k] = weights[k] + affine(steps[k], units[k]);
    Sequential result = network;
    result.set_parameters(concatenate(weights));
    return result;
  }
};

/// The surrogate's prior, with the network linearised at u.
struct Linearisation {
  std::shared_ptr<const Anchor> anchor;
  Sequential network;
  Tensor u;
  double gain;  // s
  double feature_variance;
  Prior smooth;
  Tangents trained;
  Variable trained_outputs;  // at θ₀

  /// The parts that do not depend on u.
  [[nodiscard]] PriorRows fixed_part(const Variable& points, const Variable& anchor_outputs) const {
    const PriorRows rows = smooth(points);
    const Variable feature = anchor->feature(anchor_outputs);
    const Variable weighted = affine(feature, feature_variance);
    return {rows.mean, rows.variance + (weighted * feature),
            rows.covariances + matmul(weighted, anchor->feature(trained_outputs), Transpose::right)};
  }

  [[nodiscard]] PriorRows with_network(const PriorRows& fixed, const Tangents& at,
                                       const Variable& anchor_outputs) const {
    return {affine(at.outputs() - anchor_outputs - at.along(u), gain),
            fixed.variance + affine(at.squared_norms(), gain * gain),
            fixed.covariances + affine(at.inner(trained), gain * gain)};
  }

  [[nodiscard]] PriorRows at(const Variable& points) const {
    const Variable outputs = anchor->network.forward(points);
    return with_network(fixed_part(points, outputs), anchor->tangents(network, points), outputs);
  }
};

class NetworkLearner {
 public:
  explicit NetworkLearner(std::shared_ptr<const Anchor> anchor)
      : anchor_(std::move(anchor)),
        tracker_(anchor_->network.input()[0], 2),
        u_(anchor_->network.parameters().size()) {}

  /// New results join the last linearisation. The weights are trained when the covariance is refitted,
  /// or when the training set changes in another way.
  std::shared_ptr<const Posterior> operator()(const TrainingSet& set, Random& random) {
    const Covariance& covariance = tracker_.update(set, random, [this](CovarianceData& data) {
      const Tangents tangents = anchor_->tangents(anchor_->network, data.points);
      data.grams = {affine(tangents.inner(tangents), std::pow(anchor_->tangent_scale, 2)).value(),
                    gram(anchor_->feature(tangents.outputs()).value())};
    });
    if (const std::optional<Tensor> added = trained_.added(covariance, set.points)) {
      auto grown = std::make_shared<Linearisation>(*linear_);
      grown->smooth = smooth_prior(covariance, set.points);
      grown->trained.append(anchor_->tangents(grown->network, *added));
      grown->trained_outputs =
          column_of(concatenate({grown->trained_outputs, anchor_->network.forward(Variable(*added))}));
      linear_ = std::move(grown);
      return posterior(set, covariance, linear_->at(Variable(*added)));
    }
    return train(set, covariance);
  }

 private:
  static Variable column_of(const Vector& values) { return Variable(Tensor({values.size(), 1}, values)); }

  std::shared_ptr<const KernelPosterior> posterior(const TrainingSet& set, const Covariance& covariance,
                                                   const PriorRows& latest) {
    return std::make_shared<const KernelPosterior>(
        [linear = linear_](const Variable& points) { return linear->at(points); },
        trained_.update(covariance, set.points, latest), set, covariance.noise);
  }

  /// Gauss-Newton steps from the last weights, each toward the mean of the linearised posterior.
  std::shared_ptr<const Posterior> train(const TrainingSet& set, const Covariance& covariance) {
    const Variable outputs = column_of(anchor_->network.predict(set.points));
    const Prior smooth = smooth_prior(covariance, set.points);
    for (std::size_t step = 0;; ++step) {
      linear_.reset();
      const Sequential network = anchor_->moved_by(u_);
      linear_ = std::make_shared<const Linearisation>(
          Linearisation{.anchor = anchor_,
                        .network = network,
                        .u = Tensor::from_row(u_),
                        .gain = std::sqrt(covariance.gains[0]) * anchor_->tangent_scale,
                        .feature_variance = covariance.gains[1],
                        .smooth = smooth,
                        .trained = anchor_->tangents(network, set.points),
                        .trained_outputs = outputs});
      const PriorRows fixed = linear_->fixed_part(Variable(set.points), outputs);
      auto fitted = posterior(set, covariance, linear_->with_network(fixed, linear_->trained, outputs));
      if (step == training_steps || !descend(set, fixed, *fitted)) return fitted;
    }
  }

  /// Moves u toward `fitted`'s mean, if that lowers the loss.
  bool descend(const TrainingSet& set, const PriorRows& fixed, const KernelPosterior& fitted) {
    // The fixed part is integrated out, and leaves the residuals correlated.
    Vector noise = set.errors;
    for (double& variance : noise) variance += fitted.noise();
    const GaussNewtonCurvature rest(fixed.covariances.value(), std::move(noise));
    const auto loss = [&](const Vector& u, std::span<const double> predictions) {
      Vector residuals = set.values;
      add_scaled(residuals, -linear_->gain, predictions);
      add_scaled(residuals, linear_->gain, linear_->trained_outputs.value().values());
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
       .constant_beta = 1,
       .capacity = std::clamp<std::size_t>(tangent_budget / anchor->tangent_width, 16, most_results),
       .rows_per_pass = anchor->network.rows_per_pass()},
      encoding, options);
}

}  // namespace nninf
