// NN-INF, as "Deep Black-Box Optimization with Influence Functions" gives it. See docs/paper.md.
module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <numeric>
#include <optional>
#include <span>
#include <utility>
#include <vector>

module nninf.optimizer;

import nninf.hessian_lowrank;
import nninf.influence;
import nninf.space;
import nninf.surrogate;
import nninf.tensor_autodiff;

namespace nninf {
namespace {

using autodiff::Variable;

constexpr std::uint64_t weight_stream = 0x7061706572;
constexpr std::size_t steps_per_point = 50;
constexpr std::size_t factor_steps_per_point = 20;
constexpr std::size_t most_new_points = 20;  // bounds the training that catches up with a table

class PaperPosterior final : public Posterior {
 public:
  PaperPosterior(Sequential network, PseudoInverse inverse, Tensor directions, const TrainingSet& set)
      : network_(std::move(network)),
        inverse_(std::move(inverse)),
        directions_(std::move(directions)),
        points_(set.points),
        values_(set.values) {}

  [[nodiscard]] Estimate estimate(const Tensor& points) const override {
    return sampled_estimate(network_, directions_, points);
  }

  [[nodiscard]] double noise() const override {
    return squared_distance(network_.predict(points_), values_) / count();
  }

  // A result has weight 1/n in the mean loss, so it moves a prediction by 1/n of its influence.
  [[nodiscard]] Vector influence(std::span<const double> point) const override {
    Vector result = influences_on(point, network_, inverse_, points_, values_);
    for (double& value : result) value /= count();
    return result;
  }

  [[nodiscard]] Forecast leave_one_out() const override {
    Forecast forecast{.mean = network_.predict(points_), .sigma = {}};
    add_scaled(forecast.mean, -1 / count(), self_influences(network_, inverse_, points_, values_));
    const double scatter = std::sqrt(noise());
    for (const Tensor& batch : in_batches(points_, network_.rows_per_pass())) {
      for (const double sigma : estimate(batch).sigma) forecast.sigma.push_back(std::hypot(sigma, scatter));
    }
    return forecast;
  }

 private:
  [[nodiscard]] double count() const { return static_cast<double>(values_.size()); }

  Sequential network_;
  PseudoInverse inverse_;
  Tensor directions_;
  Tensor points_;
  Vector values_;
};

/// A layer with no weights: scale · x + shift.
Layer rescaling(const Shape& shape, double scale, double shift) {
  return {.output = shape, .apply = [=](const Variable& x, const Layer::Weights&, std::vector<Probe>&) {
            return affine(x, scale, shift);
          }};
}

/// Brings a pre-trained network's outputs near the standardised values, so that training need not undo it.
Layer calibration(const Sequential& network, const TrainingSet& set) {
  Vector outputs = network.predict(set.points);
  const auto count = static_cast<double>(outputs.size());
  const double mean = std::accumulate(outputs.begin(), outputs.end(), 0.0) / count;
  for (double& output : outputs) output -= mean;
  const double scale =
      std::copysign(1 / std::max(std::sqrt(dot(outputs, outputs) / count), 1.0), dot(outputs, set.values));
  return rescaling({1}, scale, -scale * mean);
}

class PaperLearner {
 public:
  PaperLearner(Sequential network, const Options& options, Random& random)
      : network_(std::move(network)),
        settings_(options.paper),
        pretrained_(options.network.has_value()),
        hessian_(network_.parameters().size(), settings_.rank, random) {
    if (!pretrained_) return;
    for (const Layer& layer : network_.layers()) {
      if (!layer.frozen && !layer.weights.empty())
        plan_.rate = std::min(plan_.rate, 0.03 * weight_scale(layer));
    }
  }

  std::shared_ptr<const Posterior> operator()(const TrainingSet& set, Random& random) {
    const std::size_t size = set.values.size();
    if (pretrained_ && trained_size_ == 0) network_.add(calibration(network_, set));
    const std::size_t new_points =
        std::clamp<std::size_t>(size - std::min(size, trained_size_), 1, most_new_points);
    trained_size_ = size;
    plan_.steps = steps_per_point * new_points;
    train(network_, adam_, set.points, set.values, plan_, random);

    const std::vector<std::size_t> rows = random.choose(settings_.hessian_samples, size);  // S
    const Tensor points = set.points.select_rows(rows);
    const Vector values = select(set.values, rows);
    const Tensor slopes = loss_gradients(network_, points, values);                              // L_H
    const Variable loss = mean_loss(Loss::squared, network_.forward(Variable(points)), values);  // J
    hessian_.train(slopes, hessian_products(loss, network_.weights(), slopes), factor_steps_per_point);

    PseudoInverse inverse = hessian_.pseudo_inverse();
    Tensor directions =
        inverse.apply(slopes.select_rows(random.choose(settings_.influence_samples, rows.size())));  // I
    return std::make_shared<const PaperPosterior>(network_, std::move(inverse), std::move(directions), set);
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
Sequential default_network(std::size_t inputs, const PaperOptions& settings, Random& random) {
  const double width = 4;
  Sequential network({inputs});
  network.add(rescaling({inputs}, width, -width / 2));
  const Sequential dense = Sequential::dense(inputs, settings.hidden, settings.activation, random);
  for (const Layer& layer : dense.layers()) network.add(layer);
  return network;
}

}  // namespace

std::unique_ptr<Method> make_paper_method(const Encoding& encoding, const Options& options) {
  Random random(options.seed, weight_stream);
  const Sequential network = options.network ? load_user_network(encoding, options)
                                             : default_network(encoding.width(), options.paper, random);
  return method_from({.refit = PaperLearner(network, options, random),
                      .constant_beta = 0.2,
                      .growing_beta = 0.01,
                      .capacity = 10'000,
                      .rows_per_pass = network.rows_per_pass(),
                      .lifetime = 1000},
                     encoding, options);
}

}  // namespace nninf
