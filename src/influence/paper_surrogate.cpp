module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <numeric>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

module nninf.influence;

import nninf.hessian_lowrank;
import nninf.space;
import nninf.study;
import nninf.surrogate;
import nninf.tensor_autodiff;

namespace nninf {
namespace {

using autodiff::Variable;

constexpr std::uint64_t weight_stream = 0x7061706572;
constexpr double pretrained_rate = 0.03;  // of a layer's weights: a longer step would undo the pre-training
// Steps of Adam for the network and for P, as in the authors' code.
constexpr std::size_t steps_per_point = 50;
constexpr std::size_t factor_steps_per_point = 20;
constexpr std::size_t max_new_points = 20;  // bounds the training that catches up with a table

class PaperPosterior final : public Posterior {
 public:
  PaperPosterior(Warp warp, Sequential network, PseudoInverse inverse, Tensor directions, Tensor points)
      : Posterior(std::move(warp)),
        network_(std::move(network)),
        inverse_(std::move(inverse)),
        directions_(std::move(directions)),
        points_(std::move(points)) {}

  [[nodiscard]] std::vector<Prediction> predict_batch(const Tensor& points,
                                                      Pullback* pullback) const override {
    return sampled_predictions(network_, directions_, points, pullback);
  }

  [[nodiscard]] Vector fitted() const override { return network_.predict(points_); }

  [[nodiscard]] double noise() const override {
    return std::sqrt(squared_distance(fitted(), warp().targets()) / count());
  }

  // A result has weight 1/n in the mean loss, so it moves a prediction by 1/n of its influence.
  [[nodiscard]] Vector influence(std::span<const double> point) const override {
    Vector result = influences_on(point, network_, inverse_, points_, warp().targets());
    for (double& value : result) value /= count();
    return result;
  }

  [[nodiscard]] std::vector<Prediction> leave_one_out() const override {
    const Vector own = self_influences(network_, inverse_, points_, warp().targets());
    const double scatter = noise();
    std::vector<Prediction> predictions = predict(points_);
    for (std::size_t i = 0; i < own.size(); ++i) {
      predictions[i] = {predictions[i].mean - (own[i] / count()), std::hypot(predictions[i].sigma, scatter)};
    }
    return predictions;
  }

 private:
  [[nodiscard]] std::size_t rows_per_pass() const override { return network_.rows_per_pass(); }
  [[nodiscard]] double count() const { return static_cast<double>(points_.rows()); }

  Sequential network_;
  PseudoInverse inverse_;
  Tensor directions_;
  Tensor points_;
};

/// A layer with no weights: scale · x + shift.
Layer rescaling(const Shape& shape, double scale, double shift) {
  return {.output = shape, .apply = [=](const Variable& x, const Layer::Weights&, std::vector<Probe>&) {
            return affine(x, scale, shift);
          }};
}

/// Brings a pre-trained network's outputs near the standardised values, so that training need not undo it.
Layer calibration(const Sequential& network, const Tensor& points, const Vector& targets) {
  Vector outputs = network.predict(points);
  const auto count = static_cast<double>(outputs.size());
  const double mean = std::accumulate(outputs.begin(), outputs.end(), 0.0) / count;
  for (double& output : outputs) output -= mean;
  const double scale =
      std::copysign(1 / std::max(std::sqrt(dot(outputs, outputs) / count), 1.0), dot(outputs, targets));
  return rescaling({1}, scale, -scale * mean);
}

class PaperSurrogate {
 public:
  PaperSurrogate(Sequential network, bool pretrained, PaperOptions settings, Random& random)
      : network_(std::move(network)),
        settings_(std::move(settings)),
        pretrained_(pretrained),
        hessian_(network_.parameters().size(), settings_.rank, random) {
    if (!pretrained_) return;
    for (const Layer& layer : network_.layers()) {
      if (!layer.frozen && !layer.weights.empty())
        plan_.rate = std::min(plan_.rate, pretrained_rate * weight_scale(layer));
    }
  }

  std::shared_ptr<const Posterior> operator()(const TrainingSet& set, Random& random) {
    Warp warp(set.values, 0);
    const Vector& targets = warp.targets();
    const std::size_t size = targets.size();
    if (pretrained_ && trained_size_ == 0) network_.add(calibration(network_, set.points, targets));
    const std::size_t new_points =
        std::clamp<std::size_t>(size - std::min(size, trained_size_), 1, max_new_points);
    trained_size_ = size;
    plan_.steps = steps_per_point * new_points;
    train(network_, adam_, set.points, targets, plan_, random);

    const std::vector<std::size_t> rows = random.choose(settings_.hessian_samples, size);  // S
    const Tensor points = set.points.select_rows(rows);
    const Vector values = select(targets, rows);
    const Tensor slopes = loss_gradients(network_, points, values);                        // L_H
    const Variable loss = mean_squared_error(network_.forward(Variable(points)), values);  // J
    hessian_.train(slopes, hessian_products(loss, network_.weights(), slopes), factor_steps_per_point);

    PseudoInverse inverse = hessian_.pseudo_inverse();
    Tensor directions =
        inverse.apply(slopes.select_rows(random.choose(settings_.influence_samples, rows.size())));  // I
    return std::make_shared<const PaperPosterior>(std::move(warp), network_, std::move(inverse),
                                                  std::move(directions), set.points);
  }

 private:
  Sequential network_;
  PaperOptions settings_;
  bool pretrained_;
  LowRankHessian hessian_;
  TrainingPlan plan_;
  Adam adam_;
  std::size_t trained_size_ = 0;
};

/// The paper's dense network, over inputs centred on zero.
Sequential default_network(const ModelInputs& inputs, const PaperOptions& settings, Random& random) {
  constexpr double span = 4;
  Sequential network({inputs.encoding().width()});
  network.add(inputs.layer());
  network.add(rescaling({inputs.width()}, span, -span / 2));
  const Sequential dense = Sequential::dense(inputs.width(), settings.hidden, settings.activation, random);
  for (const Layer& layer : dense.layers()) network.add(layer);
  return network;
}

}  // namespace

Surrogate paper_surrogate(const ModelInputs& inputs, const std::optional<Sequential>& pretrained,
                          const PaperOptions& settings, std::uint64_t seed) {
  Random random(seed, weight_stream);
  Sequential network = pretrained ? *pretrained : default_network(inputs, settings, random);
  return PaperSurrogate(std::move(network), pretrained.has_value(), settings, random);
}

}  // namespace nninf
