module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <span>
#include <utility>
#include <vector>

module nninf.optimizer;

import nninf.acquisition;
import nninf.hessian_lowrank;
import nninf.influence;
import nninf.space;
import nninf.surrogate;
import nninf.tensor_autodiff;
import :fit;

namespace nninf {

Frame Frame::whole(const Encoding& encoding) { return around(encoding, Vector(encoding.width(), 0.5), 0.4); }

Frame Frame::around(const Encoding& encoding, std::span<const double> point, double radius) {
  Frame frame{.centre = Vector(point.begin(), point.end()), .scale = Vector(point.size(), 1 / radius)};
  for (const Block& block : encoding.blocks()) {
    if (block.kind != Block::Kind::one_hot) continue;
    std::fill_n(&frame.centre[block.offset], block.width, 1 / block.levels);
    std::fill_n(&frame.scale[block.offset], block.width, 1);
  }
  return frame;
}

Tensor Frame::apply(Tensor points) const {
  for (std::size_t i = 0; i < points.rows(); ++i) {
    for (std::size_t j = 0; j < centre.size(); ++j) points(i, j) = (points(i, j) - centre[j]) * scale[j];
  }
  return points;
}

Vector known_noise(const Observations& data, const Warp& warp) {
  Vector noise(data.values.size());
  for (std::size_t i = 0; i < noise.size(); ++i) {
    if (data.errors[i] > 0)
      noise[i] = std::pow(std::min(data.errors[i] * warp.slope(data.values[i]), 1e6), 2);
  }
  return noise;
}

Fit::Fit(BranchNetwork network, const Observations& data, Warp warp, const Evidence& evidence)
    : network_(std::move(network)),
      frame_(data.frame),
      warp_(std::move(warp)),
      solution_(solve(network_, data, warp_, evidence)) {}

// The evidence has already solved the first Gauss-Newton step, at the anchor. The second is solved at the
// weights that it gives, and the network is linearised there.
Fit::Solution Fit::solve(BranchNetwork& network, const Observations& data, const Warp& warp,
                         const Evidence& evidence) {
  Vector dual = evidence.dual(warp.targets());
  const double amplitude = evidence.amplitude(warp.targets(), dual);
  for (double& weight : dual) weight /= std::sqrt(amplitude);
  network.train_step(evidence.activations(), dual);

  Tensor points = data.frame.apply(data.points);
  Activations rows = network.forward(points);
  Vector noise = known_noise(data, warp);
  for (double& variance : noise) variance += network.hyperparameters()[Hyperparameters::noise];
  GaussNewtonCurvature curvature(network.similarity(rows, rows).value, noise);
  Vector fitted = warp.targets();
  Vector targets = fitted;
  add_scaled(targets, -std::sqrt(amplitude), rows.bend);
  dual = curvature.dual(targets);
  for (std::size_t i = 0; i < dual.size(); ++i) fitted[i] -= noise[i] * dual[i];

  if (data.pending.rows() > 0) {
    const Tensor pending = data.frame.apply(data.pending);
    for (std::size_t i = 0; i < pending.rows(); ++i) points.append_row(pending.row(i));
    rows = network.forward(points);
    Tensor gram = network.similarity(rows, rows).value;
    dual.resize(points.rows());
    // Pending points count as nearly exact, so that a batch spreads out even under noise.
    noise.resize(points.rows(), std::max(0.1 * network.hyperparameters()[Hyperparameters::noise], 1e-9));
    for (std::size_t i = fitted.size(); i < points.rows(); ++i) {
      fitted.push_back(dot(gram.row(i), dual) + (std::sqrt(amplitude) * rows.bend[i]));
    }
    curvature = GaussNewtonCurvature(std::move(gram), noise);
  }
  return {.rows = std::move(rows),
          .curvature = std::move(curvature),
          .dual = std::move(dual),
          .fitted = std::move(fitted),
          .amplitude = amplitude};
}

Fit::Moments Fit::predict(const Tensor& points) const {
  Moments moments;
  const auto record = [&](double mean, double sigma) {
    moments.sigma.push_back(sigma);
    return Merit{.value = mean, .by_mean = 1, .by_sigma = 0};
  };
  moments.mean = score(points, record, Sigma::damped, nullptr);
  return moments;
}

Vector Fit::score(const Tensor& points, const Criterion& criterion, Sigma sigma, Tensor* gradients) const {
  const auto& [rows, curvature, dual, fitted, amplitude] = solution_;
  const bool derivatives = gradients != nullptr;
  const Activations at = network_.forward(frame_.apply(points));
  const Similarity between = network_.similarity(at, rows);
  Variance variance = sigma == Sigma::damped ? damped_variance(curvature, between.value,
                                                               network_.self_similarity(at), derivatives)
                                             : residual_variance(curvature, between.value, dual, derivatives);
  const double unit = sigma == Sigma::damped ? amplitude : 1;

  Vector scores(points.rows());
  Sensitivity by{.similarity = std::move(variance.by_similarity)};
  for (std::size_t i = 0; i < scores.size(); ++i) {
    const double deviation = std::max(std::sqrt(unit * variance.value[i]), 1e-100);
    const Merit merit =
        criterion(dot(between.value.row(i), dual) + (std::sqrt(amplitude) * at.bend[i]), deviation);
    scores[i] = merit.value;
    if (!derivatives) continue;
    const double by_variance = merit.by_sigma * unit / (2 * deviation);
    for (double& entry : by.similarity.row(i)) entry *= by_variance;
    add_scaled(by.similarity.row(i), merit.by_mean, dual);
    by.self.push_back(by_variance * variance.by_self);
    by.bend.push_back(merit.by_mean * std::sqrt(amplitude));
  }
  if (derivatives) {
    *gradients = network_.input_gradient(at, rows, between, by);
    for (std::size_t i = 0; i < scores.size(); ++i) {
      for (std::size_t j = 0; j < frame_.scale.size(); ++j) (*gradients)(i, j) *= frame_.scale[j];
    }
  }
  return scores;
}

double Fit::noise() const {
  double sum = 0;
  const std::size_t count = warp_.targets().size();
  for (std::size_t i = 0; i < count; ++i) sum += solution_.curvature.noise()[i];
  return std::sqrt(solution_.amplitude * sum / static_cast<double>(count));
}

Fit::Moments Fit::leave_one_out() const {
  const LeaveOneOut others = nninf::leave_one_out(solution_.curvature, solution_.dual);
  Moments moments{.mean = warp_.targets(), .sigma = {}};
  add_scaled(moments.mean, -1, others.residuals);
  for (const double variance : others.variances)
    moments.sigma.push_back(std::sqrt(solution_.amplitude * variance));
  return moments;
}

Vector Fit::influence(std::span<const double> point) const {
  const Activations at = network_.forward(frame_.apply(Tensor::from_row(point)));
  Vector shifts = solution_.curvature.dual(network_.similarity(at, solution_.rows).value.row(0));
  const Vector residuals = nninf::leave_one_out(solution_.curvature, solution_.dual).residuals;
  for (std::size_t i = 0; i < shifts.size(); ++i) shifts[i] *= residuals[i];
  return shifts;
}

}  // namespace nninf
