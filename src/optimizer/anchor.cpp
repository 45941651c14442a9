module;

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

module nninf.optimizer;

import nninf.space;
import nninf.surrogate;
import nninf.tensor_autodiff;
import :anchor;

namespace nninf {
namespace {

using autodiff::Variable;

constexpr std::size_t reference_points = 16;
constexpr std::size_t coarsest_side = 8;
constexpr std::size_t most_channels = 16;  // with more, the input is hardly a picture

double mean_over_rows(const Variable& x) {
  return sum_to(x, 1, 1).value()[0] / static_cast<double>(x.rows());
}

double inverse_root(double square) { return square > 1e-200 ? 1 / std::sqrt(square) : 1; }

/// Burt and Adelson's pyramid: each level blurs every channel by a binomial filter, and halves its sides.
std::vector<Layer> pyramid_of(Shape image) {
  std::vector<Layer> levels;
  if (image.size() != 3 || image[0] > most_channels) return levels;
  constexpr std::array<double, 5> binomial{1, 4, 6, 4, 1};
  Tensor filters(Shape{image[0], image[0], 5, 5});
  for (std::size_t channel = 0; channel < image[0]; ++channel) {
    for (std::size_t k = 0; k < 25; ++k)
      filters(channel, (25 * channel) + k) = binomial[k / 5] * binomial[k % 5] / 256;
  }
  while (std::max(image[1], image[2]) > coarsest_side) {
    levels.push_back(
        layers::convolution(image, filters, std::nullopt, {.stride = {2, 2}, .padding = {2, 2}}));
    image = levels.back().output;
  }
  return levels;
}

}  // namespace

Anchor::Anchor(Sequential network, const Encoding& encoding)
    : network_(std::move(network)),
      pyramid_(pyramid_of(network_.layers().front().output)),
      feature_scales_(feature_groups(), 1.0) {
  for (const Layer& layer : network_.layers()) {
    if (!layer.frozen && !layer.weights.empty())
      units_.insert(units_.end(), layer.weights.size(), weight_scale(layer));
  }
  Random random(0);
  Tensor points;
  for (std::size_t i = 0; i < reference_points; ++i) points.append_row(encoding.sample(random));
  const Tangents sample = tangents(network_, points);
  tangent_scale_ = inverse_root(mean_over_rows(sample.squared_norms()));
  tangent_width_ = sample.width();
  output_centre_ = mean_over_rows(sample.outputs());
  const std::vector<Variable> groups = features(Variable(points), sample.outputs());
  for (std::size_t k = 0; k < groups.size(); ++k)
    feature_scales_[k] = inverse_root(mean_over_rows(groups[k] * groups[k]));
}

Sequential Anchor::moved_by(const Vector& u) const {
  std::vector<Variable> weights = network_.weights();
  const std::vector<Variable> steps = split(u, weights);
  for (std::size_t k = 0; k < weights.size(); ++k) weights[k] = weights[k] + affine(steps[k], units_[k]);
  Sequential result = network_;
  result.set_parameters(concatenate(weights));
  return result;
}

std::vector<Variable> Anchor::features(const Variable& points, const Variable& outputs) const {
  std::vector<Variable> groups{affine(outputs, 1, -output_centre_)};
  Variable image = affine(points, 1, -0.5);
  std::vector<Probe> unused;
  for (const Layer& level : pyramid_) image = groups.emplace_back(level.apply(image, level.weights, unused));
  for (std::size_t k = 0; k < groups.size(); ++k) groups[k] = affine(groups[k], feature_scales_[k]);
  return groups;
}

}  // namespace nninf
