module;

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <array>
#include <cmath>
#include <cstddef>
#include <functional>
#include <numeric>
#include <optional>
#include <string_view>
#include <utility>
#include <vector>

module nninf.surrogate;

import nninf.error;
import nninf.tensor_autodiff;

namespace nninf {

using autodiff::Variable;

std::size_t element_count(const Shape& shape) {
  return std::accumulate(shape.begin(), shape.end(), std::size_t{1}, std::multiplies<>());
}

namespace layers {
namespace {

Variable unchanged(const Variable& x) { return x; }

Layer without_weights(Shape output, Variable (*function)(const Variable&)) {
  return {.output = std::move(output),
          .apply = [function](const Variable& x, const Layer::Weights&, std::vector<Probe>&) {
            return function(x);
          }};
}

Variable apply_linear(const Variable& x, const Layer::Weights& weights, std::vector<Probe>& probes) {
  Variable product = matmul(x, weights[0], Transpose::right);
  probes.push_back({.at = product, .input = x});
  if (weights.size() == 1) return product;
  probes.push_back({.at = product});
  return product + weights[1];
}

void require_flat(const Shape& input) {
  if (input.size() != 1) {
    throw Error(fmt::format("its input has shape [{}], but must be flat: put a flatten layer before it",
                            fmt::join(input, ", ")));
  }
}

}  // namespace

Layer linear(const Shape& input, Tensor weight, const std::optional<Tensor>& bias) {
  require_flat(input);
  if (weight.shape().size() != 2 || weight.rows() == 0 || weight.columns() != input[0]) {
    throw Error(fmt::format("its weight has shape [{}], but must be [outputs, {}]",
                            fmt::join(weight.shape(), ", "), input[0]));
  }
  Layer layer{.output = {weight.rows()}, .apply = apply_linear};
  if (bias && bias->shape() != layer.output) {
    throw Error(fmt::format("its bias has shape [{}], but must be [{}]", fmt::join(bias->shape(), ", "),
                            weight.rows()));
  }
  layer.weights.emplace_back(std::move(weight));
  if (bias) layer.weights.emplace_back(Tensor::from_row(bias->values()));
  return layer;
}

Layer linear(const Shape& input, std::size_t outputs, Random& random) {
  require_flat(input);
  const double bound = 1 / std::sqrt(static_cast<double>(input[0]));
  Tensor weight = Tensor::zeros(outputs, input[0]);
  Tensor bias(Shape{outputs});
  for (double& value : weight.values()) value = random.uniform(-bound, bound);
  for (double& value : bias.values()) value = random.uniform(-bound, bound);
  return linear(input, std::move(weight), bias);
}

Layer activation(const Shape& input, std::string_view name) {
  constexpr std::array<std::pair<std::string_view, Variable (*)(const Variable&)>, 6> functions{{
      {"relu", autodiff::relu},
      {"tanh", autodiff::tanh},
      {"silu", autodiff::silu},
      {"sine", autodiff::sin},
      {"sigmoid", autodiff::sigmoid},
      {"identity", unchanged},
  }};
  for (const auto& [known, function] : functions) {
    if (name == known) return without_weights(input, function);
  }
  throw Error(
      fmt::format("activation is \"{}\", but must be relu, tanh, silu, sine, sigmoid or identity", name));
}

Layer flatten(const Shape& input) { return without_weights({element_count(input)}, unchanged); }

}  // namespace layers
}  // namespace nninf
