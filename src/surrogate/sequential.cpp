module;

#include <algorithm>
#include <cstddef>
#include <span>
#include <string_view>
#include <vector>

module nninf.surrogate;

import nninf.tensor_autodiff;

namespace nninf {

using autodiff::Variable;

Sequential Sequential::dense(std::size_t inputs, std::span<const std::size_t> hidden,
                             std::string_view activation, Random& random) {
  Sequential network({inputs});
  for (const std::size_t units : hidden) {
    network.add(layers::linear(network.output(), units, random));
    network.add(layers::activation(network.output(), activation));
  }
  network.add(layers::linear(network.output(), 1, random));
  return network;
}

Variable Sequential::forward(const Variable& inputs, std::vector<Probe>& probes) const {
  Variable x = inputs;
  std::vector<Probe> unused;
  for (const Layer& layer : layers_) x = layer.apply(x, layer.weights, layer.frozen ? unused : probes);
  return x;
}

Variable Sequential::forward(const Variable& inputs) const {
  std::vector<Probe> unused;
  return forward(inputs, unused);
}

Vector Sequential::predict(const Tensor& inputs) const {
  std::vector<Variable> outputs;
  in_batches(inputs, rows_per_pass(),
             [&](const Tensor& batch) { outputs.emplace_back(forward(Variable(batch)).value()); });
  return concatenate(outputs);
}

std::size_t Sequential::rows_per_pass() const {
  constexpr std::size_t budget = 1 << 16;  // numbers: what one pass records then stays in the cache
  std::size_t per_row = element_count(input_);
  for (const Layer& layer : layers_) per_row += element_count(layer.output);
  return std::clamp<std::size_t>(budget / per_row, 8, 256);
}

std::vector<Variable> Sequential::weights() const {
  std::vector<Variable> all;
  for (const Layer& layer : layers_) {
    if (!layer.frozen) all.insert(all.end(), layer.weights.begin(), layer.weights.end());
  }
  return all;
}

Vector Sequential::parameters() const { return concatenate(weights()); }

void Sequential::set_parameters(std::span<const double> parameters) {
  const std::vector<Variable> tensors = split(parameters, weights());
  auto next = tensors.begin();
  for (Layer& layer : layers_) {
    if (layer.frozen) continue;
    for (Variable& weight : layer.weights) weight = *next++;
  }
}

Vector concatenate(const std::vector<Variable>& tensors) {
  std::size_t size = 0;
  for (const Variable& tensor : tensors) size += tensor.value().size();
  Vector all;
  all.reserve(size);
  for (const Variable& tensor : tensors) {
    const auto values = tensor.value().values();
    all.insert(all.end(), values.begin(), values.end());
  }
  return all;
}

std::vector<Variable> split(std::span<const double> values, const std::vector<Variable>& like) {
  std::vector<Variable> tensors;
  tensors.reserve(like.size());
  for (const Variable& model : like) {
    const auto part = values.first(model.value().size());
    tensors.emplace_back(Tensor(model.value().shape(), Vector(part.begin(), part.end())));
    values = values.subspan(part.size());
  }
  return tensors;
}

}  // namespace nninf
