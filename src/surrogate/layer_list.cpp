module;

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "../json/json.hpp"

module nninf.surrogate;

import nninf.error;
import nninf.tensor_autodiff;

namespace nninf {
namespace {

using json::Json;

constexpr std::size_t max_layers = 200;
constexpr std::size_t max_length = 1 << 20;

std::size_t length_from(const Json& value, std::string_view field, std::size_t least) {
  const std::size_t length = json::count(value, field);
  if (length < least || length > max_length)
    json::refuse(value, field, fmt::format("from {} to {}", least, max_length));
  return length;
}

/// One number for both axes, or one for each.
Window::Pair pair_from(const Json& layer, const char* key, Window::Pair otherwise, std::size_t least = 1) {
  if (!layer.contains(key)) return otherwise;
  const Json& value = layer[key];
  const bool both = value.is_array() && value.size() == 2;
  return {length_from(both ? value[0] : value, key, least), length_from(both ? value[1] : value, key, least)};
}

Layer read_weighted(const Json& entry, std::size_t position, const Shape& input,
                    const NamedTensors& tensors) {
  const std::string name =
      entry.contains("name") ? json::text(entry["name"], "name") : std::to_string(position);
  const auto stored = [&](const char* suffix) {
    const auto found = tensors.find(name + suffix);
    return found == tensors.end() ? std::nullopt : std::optional(found->second);
  };
  std::optional<Tensor> weight = stored(".weight");
  if (!weight) throw Error(fmt::format("the weights hold no tensor \"{}.weight\"", name));

  Layer layer;
  if (entry["type"] == "linear") {
    json::object(entry, "it", {"type", "name", "frozen"});
    layer = layers::linear(input, std::move(*weight), stored(".bias"));
  } else {
    json::object(entry, "it", {"type", "name", "frozen", "stride", "padding", "dilation"});
    layer = layers::convolution(input, *weight, stored(".bias"),
                                {.stride = pair_from(entry, "stride", {1, 1}),
                                 .padding = pair_from(entry, "padding", {0, 0}, 0),
                                 .dilation = pair_from(entry, "dilation", {1, 1})});
  }
  layer.frozen = entry.contains("frozen") && json::flag(entry["frozen"], "frozen");
  return layer;
}

Window read_pool(const Json& entry) {
  json::member(json::object(entry, "it", {"type", "name", "kernel_size", "stride"}), "it", "kernel_size");
  const Window::Pair size = pair_from(entry, "kernel_size", {});
  return {.size = size, .stride = pair_from(entry, "stride", size)};
}

Layer read_layer(const Json& entry, std::size_t position, const Shape& input, const NamedTensors& tensors,
                 Random& random) {
  constexpr std::array plain_types{"head", "flatten", "relu", "tanh", "silu", "sine", "sigmoid", "identity"};
  const std::string& type = json::text(entry["type"], "type");
  if (type == "linear" || type == "conv2d") return read_weighted(entry, position, input, tensors);
  if (type == "max_pool2d") return layers::max_pool(input, read_pool(entry));
  if (type == "avg_pool2d") return layers::average_pool(input, read_pool(entry));
  if (std::find(plain_types.begin(), plain_types.end(), type) == plain_types.end()) {
    throw Error(
        fmt::format("the type is unsupported; it must be one of linear, conv2d, max_pool2d, avg_pool2d, {}",
                    fmt::join(plain_types, ", ")));
  }
  json::object(entry, "it", {"type", "name"});
  if (type == "head") return layers::linear(input, 1, random);
  return type == "flatten" ? layers::flatten(input) : layers::activation(input, type);
}

Shape read_input(const Json& list, const Shape& given) {
  Shape shape;
  double size = 1;
  for (const Json& length : json::list(list, "input"))
    size *= static_cast<double>(shape.emplace_back(length_from(length, "input", 1)));
  if (shape.empty() || size != static_cast<double>(element_count(given))) {
    json::refuse(list, "input", fmt::format("a shape for the space's {} inputs", element_count(given)));
  }
  return shape;
}

/// The shape that the first layer to care about it needs: flat, or with a channel for a plain image.
Shape natural_input(const Json& entries, const Shape& given) {
  for (const Json& entry : entries) {
    const Json& type = entry["type"];
    if (type == "linear" || type == "head") return {element_count(given)};
    if (type == "conv2d" || type == "max_pool2d" || type == "avg_pool2d") break;
  }
  return given.size() == 2 ? Shape{1, given[0], given[1]} : given;
}

Sequential read_document(const Json& document, const NamedTensors& tensors, const Shape& input,
                         Random& random) {
  const Json& entries = document.is_object()
                            ? json::member(json::object(document, "it", {"input", "layers"}), "it", "layers")
                            : document;
  if (!entries.is_array() || entries.empty() || entries.size() > max_layers) {
    json::refuse(entries, "it", fmt::format("a list of 1 to {} layers", max_layers));
  }
  for (std::size_t i = 0; i < entries.size(); ++i) {
    if (entries[i].contains("type") && entries[i]["type"].is_string()) continue;
    json::refuse(entries[i], fmt::format("layer {}", i), "an object with a \"type\"");
  }
  Sequential network(document.contains("input") ? read_input(document["input"], input)
                                                : natural_input(entries, input));
  for (std::size_t i = 0; i < entries.size(); ++i) {
    try {
      network.add(read_layer(entries[i], i, network.output(), tensors, random));
    } catch (const Error& error) {
      throw within(fmt::format("layer {} ({}): ", i, json::text(entries[i]["type"], "type")),
                   fmt::format("[{}]", i), error);
    }
  }
  return network;
}

}  // namespace

Sequential read_network(std::string_view layer_list, const NamedTensors& tensors, const Shape& input,
                        Random& random) {
  const Json document = json::parse(layer_list, "network layers");
  try {
    return read_document(document, tensors, input, random);
  } catch (const Error& error) {
    throw within("network layers: ", "network.layers", error);
  }
}

}  // namespace nninf
