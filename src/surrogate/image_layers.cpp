// Convolution and pooling, from the primitives that read by index.
module;

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

module nninf.surrogate;

import nninf.error;
import nninf.tensor_autodiff;

namespace nninf::layers {
namespace {

using autodiff::Picks;
using autodiff::Variable;

constexpr double max_elements = 1 << 26;  // of one sample, in any intermediate result

/// The shape of an image with its padding, and of the places where a window fits in it.
struct Sweep {
  Shape padded;
  Shape places;
};

Sweep sweep(const Shape& input, const Window& window, std::size_t outputs) {
  Sweep result{.padded = {input[0]}, .places = {outputs}};
  for (std::size_t axis = 0; axis < 2; ++axis) {
    const std::size_t length = input[axis + 1] + (2 * window.padding[axis]);
    if (window.size[axis] - 1 > (length - 1) / window.dilation[axis]) {
      throw Error(fmt::format("its window is [{}], but must fit in its input of shape [{}]",
                              fmt::join(window.size, ", "), fmt::join(input, ", ")));
    }
    const std::size_t extent = ((window.size[axis] - 1) * window.dilation[axis]) + 1;
    result.padded.push_back(length);
    result.places.push_back(((length - extent) / window.stride[axis]) + 1);
  }
  const double elements = static_cast<double>(input[0] + outputs) * static_cast<double>(result.padded[1]) *
                          static_cast<double>(result.padded[2]);
  if (elements > max_elements) {
    throw Error(fmt::format("it holds {} numbers a sample, but may hold at most {}", elements, max_elements));
  }
  return result;
}

void require_image(const Shape& input) {
  if (input.size() != 3) {
    throw Error(fmt::format("its input has shape [{}], but must be [channels, height, width]",
                            fmt::join(input, ", ")));
  }
}

/// For each element [c, y, x] of `shape`, the column first + c · steps[0] + y · steps[1] + x · steps[2].
std::shared_ptr<const Picks> lattice(const Shape& shape, const Shape& steps, std::size_t first,
                                     std::size_t wide) {
  Picks picks{.narrow = element_count(shape), .wide = wide};
  for (std::size_t c = 0; c < shape[0]; ++c) {
    for (std::size_t y = 0; y < shape[1]; ++y) {
      for (std::size_t x = 0; x < shape[2]; ++x) {
        picks.columns.push_back(
            static_cast<std::uint32_t>(first + (c * steps[0]) + (y * steps[1]) + (x * steps[2])));
      }
    }
  }
  return std::make_shared<const Picks>(std::move(picks));
}

/// How far each element of the window lies from its corner, in an image of this width.
std::vector<std::size_t> offsets_of(const Window& window, std::size_t width) {
  const auto picks =
      lattice({1, window.size[0], window.size[1]}, {0, window.dilation[0] * width, window.dilation[1]}, 0, 0);
  return {picks->columns.begin(), picks->columns.end()};
}

/// The column of each window's corner, in `wide` columns of channels laid end to end.
std::shared_ptr<const Picks> corners_of(const Sweep& sweep, const Window& window, std::size_t wide) {
  return lattice(sweep.places, {wide / sweep.places[0], window.stride[0] * sweep.padded[2], window.stride[1]},
                 0, wide);
}

}  // namespace

Layer convolution(const Shape& input, const Tensor& weight, const std::optional<Tensor>& bias,
                  Window window) {
  require_image(input);
  if (weight.shape().size() != 4 || weight.size() == 0 || weight.shape()[1] != input[0]) {
    throw Error(fmt::format("its weight has shape [{}], but must be [filters, {}, height, width]",
                            fmt::join(weight.shape(), ", "), input[0]));
  }
  const std::size_t filters = weight.rows();
  if (bias && bias->shape() != Shape{filters}) {
    throw Error(
        fmt::format("its bias has shape [{}], but must be [{}]", fmt::join(bias->shape(), ", "), filters));
  }
  window.size = {weight.shape()[2], weight.shape()[3]};
  const Sweep shapes = sweep(input, window, filters);
  const std::size_t width = shapes.padded[2];
  const std::size_t area = shapes.padded[1] * width;
  const auto stencil = std::make_shared<const autodiff::Stencil>(autodiff::Stencil{
      .channels = input[0], .length = area, .filters = filters, .offsets = offsets_of(window, width)});
  const auto interior = shapes.padded == input
                            ? nullptr
                            : lattice(input, {area, width, 1},
                                      (window.padding[0] * width) + window.padding[1], input[0] * area);
  const auto corners = corners_of(shapes, window, filters * stencil->positions());
  const auto filter_of = lattice(shapes.places, {1, 0, 0}, 0, filters);

  Layer layer{.output = shapes.places, .weights = {Variable(Tensor::from_row(weight.values()))}};
  if (bias) layer.weights.emplace_back(Tensor::from_row(bias->values()));
  layer.apply = [=](const Variable& x, const Layer::Weights& weights, std::vector<Probe>& probes) {
    // Each sample gets a copy of the weights, and the gradient by that copy is the sample's own.
    const auto copies = [&](const Variable& shared) {
      return probes.emplace_back(Probe{.at = broadcast(shared, x.rows(), shared.columns())}).at;
    };
    const Variable y =
        gather(correlate(interior ? scatter(x, interior) : x, copies(weights[0]), stencil), corners);
    return weights.size() == 1 ? y : y + gather(copies(weights[1]), filter_of);
  };
  return layer;
}

Layer max_pool(const Shape& input, const Window& window) {
  require_image(input);
  const Sweep shapes = sweep(input, window, input[0]);
  const auto apply = [corners = corners_of(shapes, window, element_count(input)),
                      offsets = offsets_of(window, input[2])](const Variable& x, const Layer::Weights&,
                                                              std::vector<Probe>&) {
    Picks largest{.narrow = corners->narrow, .wide = corners->wide};
    largest.columns.reserve(x.rows() * largest.narrow);
    for (std::size_t i = 0; i < x.rows(); ++i) {
      const auto row = x.value().row(i);
      for (const std::size_t corner : corners->columns) {
        std::size_t best = corner;
        for (const std::size_t offset : offsets)
          best = row[corner + offset] > row[best] ? corner + offset : best;
        largest.columns.push_back(static_cast<std::uint32_t>(best));
      }
    }
    return gather(x, std::make_shared<const Picks>(std::move(largest)));
  };
  return {.output = shapes.places, .apply = apply};
}

Layer average_pool(const Shape& input, const Window& window) {
  require_image(input);
  const Sweep shapes = sweep(input, window, input[0]);
  // The channels lie end to end as one signal, and the windows that straddle two are left out.
  const auto stencil = std::make_shared<const autodiff::Stencil>(autodiff::Stencil{
      .channels = 1, .length = element_count(input), .filters = 1, .offsets = offsets_of(window, input[2])});
  const auto corners =
      lattice(shapes.places, {input[1] * input[2], window.stride[0] * input[2], window.stride[1]}, 0,
              stencil->positions());
  const std::size_t count = stencil->offsets.size();
  const Variable taps(Tensor::from_row(Vector(count, 1 / static_cast<double>(count))));
  return {.output = shapes.places,
          .apply = [=](const Variable& x, const Layer::Weights&, std::vector<Probe>&) {
            return gather(correlate(x, broadcast(taps, x.rows(), count), stencil), corners);
          }};
}

}  // namespace nninf::layers
