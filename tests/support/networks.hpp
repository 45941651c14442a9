/// Network files for tests. It imports modules, so include it after the standard headers.
#pragma once

#include <cstdint>
#include <cstring>
#include <map>
#include <string>
#include <vector>

import nninf;
import nninf.tensor_autodiff;

namespace nninf::testing {

inline void append_little_endian(std::string& bytes, std::uint64_t bits) {
  for (std::size_t i = 0; i < sizeof bits; ++i) bytes.push_back(static_cast<char>(bits >> (8 * i)));
}

/// In double precision. Requires names that JSON need not escape.
inline std::string write_safetensors(const std::map<std::string, Tensor>& tensors) {
  std::string header;
  std::string data;
  for (const auto& [name, tensor] : tensors) {
    std::string shape;
    for (const std::size_t length : tensor.shape())
      shape += (shape.empty() ? "" : ",") + std::to_string(length);
    header += (header.empty() ? "\"" : ",\"") + name + R"(":{"dtype":"F64","shape":[)";
    header += shape + R"(],"data_offsets":[)" + std::to_string(data.size());
    for (const double value : tensor.values()) {
      std::uint64_t bits = 0;
      std::memcpy(&bits, &value, sizeof bits);
      append_little_endian(data, bits);
    }
    header += "," + std::to_string(data.size()) + "]}";
  }
  std::string bytes;
  append_little_endian(bytes, header.size() + 2);
  return bytes + "{" + header + "}" + data;
}

/// `settings` are more members of the layer's JSON object, each after a comma.
inline Network linear_network(const Tensor& weight, const std::string& settings = "") {
  return {R"([{"type":"linear")" + settings + "}]", write_safetensors({{"0.weight", weight}})};
}

/// Three tanh units with random weights under a new head: a smooth network that knows nothing.
inline Network tanh_network(std::size_t inputs) {
  Random random(9);
  Tensor weight = Tensor::zeros(3, inputs);
  for (double& value : weight.values()) value = random.uniform(-1, 1);
  return {R"([{"type":"linear"},{"type":"tanh"},{"type":"head"}])",
          write_safetensors({{"0.weight", weight}})};
}

}  // namespace nninf::testing
