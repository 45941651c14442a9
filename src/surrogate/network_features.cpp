module;

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

module nninf.surrogate;

import nninf.space;
import nninf.tensor_autodiff;

namespace nninf {
namespace {

using autodiff::Variable;

constexpr std::size_t reference_points = 16;  // enough to tell the size of a feature
constexpr std::size_t coarsest_side = 8;
constexpr std::size_t max_channels = 16;  // with more, the input is hardly a picture

double mean_over_rows(const Variable& x) {
  return sum_to(x, 1, 1).value()[0] / static_cast<double>(x.rows());
}

double inverse_root(double square) { return square > 1e-200 ? 1 / std::sqrt(square) : 1; }

/// Burt and Adelson's pyramid: each level blurs every channel by a binomial filter, and halves its sides.
std::vector<Layer> pyramid_of(Shape image) {
  std::vector<Layer> levels;
  if (image.size() != 3 || image[0] > max_channels) return levels;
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

struct PretrainedNetwork {
  Sequential network;
  std::vector<Layer> pyramid;
  Vector weight_units{};  ///< for each tensor of θ
  double output_centre = 0;
  Vector scales{};  ///< for each group

  [[nodiscard]] Features at(const Variable& points) const {
    Tangents tangents(network, points);
    Features features{
        .groups = {Tangents(affine(tangents.outputs(), scales[0], -scales[0] * output_centre))}};
    Vector units = weight_units;
    for (double& unit : units) unit *= scales[1];
    tangents.rescale(units);
    features.groups.push_back(std::move(tangents));

    std::vector<Probe> unused;
    Variable image = affine(network.layers().front().apply(points, {}, unused), 1, -0.5);
    for (const Layer& level : pyramid) {
      image = level.apply(image, level.weights, unused);
      features.groups.emplace_back(affine(image, scales[features.groups.size()]));
    }
    return features;
  }
};

}  // namespace

FeatureMap network_features(const Sequential& network, const Encoding& encoding) {
  PretrainedNetwork source{.network = network, .pyramid = pyramid_of(network.layers().at(1).output)};
  for (const Layer& layer : network.layers()) {
    if (layer.frozen || layer.weights.empty()) continue;
    source.weight_units.insert(source.weight_units.end(), layer.weights.size(), weight_scale(layer));
  }
  Random random(0);
  Tensor points;
  for (std::size_t i = 0; i < reference_points; ++i) points.append_row(encoding.sample(random));
  source.output_centre = mean_over_rows(network.forward(Variable(points)));
  source.scales.assign(2 + source.pyramid.size(), 1);

  FeatureMap map{.rows_per_pass = network.rows_per_pass()};
  for (const Tangents& group : source.at(Variable(points)).groups) {
    source.scales[map.groups++] = inverse_root(mean_over_rows(group.squared_norms()));
    map.width += group.width();
  }
  map.at = [shared = std::make_shared<const PretrainedNetwork>(std::move(source))](const Variable& x) {
    return shared->at(x);
  };
  return map;
}

}  // namespace nninf
