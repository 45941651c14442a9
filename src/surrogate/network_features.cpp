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

}  // namespace

Tensor reference_points(const Encoding& encoding) {
  constexpr std::size_t count = 16;
  Random random(0);
  Tensor points;
  for (std::size_t i = 0; i < count; ++i) points.append_row(encoding.sample(random));
  return points;
}

FeatureMap with_pyramid(const std::function<Features(const Variable&)>& at, std::size_t rows_per_pass,
                        const Sequential& network, const Encoding& encoding) {
  const auto unscaled = [at, to_inputs = network.layers().front(),
                         pyramid = pyramid_of(network.layers().at(1).output)](const Variable& points) {
    Features features = at(points);
    std::vector<Probe> unused;
    Variable image = affine(to_inputs.apply(points, {}, unused), 1, -0.5);
    for (const Layer& level : pyramid) {
      image = level.apply(image, level.weights, unused);
      features.groups.emplace_back(image);
    }
    return features;
  };
  FeatureMap map{.rows_per_pass = rows_per_pass};
  Vector scales;
  for (const Tangents& group : unscaled(Variable(reference_points(encoding))).groups) {
    scales.push_back(inverse_root(mean_over_rows(group.squared_norms())));
    map.width += group.width();
  }
  map.groups = scales.size();
  map.at = [unscaled, scales](const Variable& points) {
    Features features = unscaled(points);
    for (std::size_t k = 0; k < scales.size(); ++k) features.groups[k].rescale(scales[k]);
    return features;
  };
  return map;
}

FeatureMap network_features(const Sequential& network, const Encoding& encoding) {
  Vector units;  // for each tensor of θ
  for (const Layer& layer : network.layers()) {
    if (!layer.frozen && !layer.weights.empty())
      units.insert(units.end(), layer.weights.size(), weight_scale(layer));
  }
  const double centre = mean_over_rows(network.forward(Variable(reference_points(encoding))));
  const auto linearised = [network, units, centre](const Variable& points) {
    Tangents tangents(network, points);
    tangents.rescale(units);
    return Features{.groups = {Tangents(affine(tangents.outputs(), 1, -centre)), tangents}};
  };
  return with_pyramid(linearised, network.rows_per_pass(), network, encoding);
}

}  // namespace nninf
