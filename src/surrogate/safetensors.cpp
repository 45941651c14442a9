// A safetensors file is a little-endian 64-bit length, a JSON header of that length, and the values.
module;

#include <fmt/format.h>

#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <limits>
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

constexpr std::size_t length_bytes = 8;

std::uint64_t little_endian(std::string_view bytes) {
  std::uint64_t bits = 0;
  for (std::size_t i = 0; i < bytes.size(); ++i)
    bits |= std::uint64_t{static_cast<unsigned char>(bytes[i])} << (8 * i);
  return bits;
}

/// An IEEE 754 layout: a sign, an exponent and a fraction.
struct Format {
  std::string_view name;
  std::size_t bytes;
  int fraction_bits;

  [[nodiscard]] double decode(std::uint64_t bits) const {
    const int exponent_bits = static_cast<int>(8 * bytes) - 1 - fraction_bits;
    const std::uint64_t one = std::uint64_t{1} << fraction_bits;
    const int highest = (1 << exponent_bits) - 1;
    const int exponent = static_cast<int>(bits >> fraction_bits) & highest;
    if (exponent == highest) return std::numeric_limits<double>::infinity();
    const auto digits = static_cast<double>((bits & (one - 1)) + (exponent > 0 ? one : 0));
    const double magnitude =
        std::ldexp(digits, (exponent > 0 ? exponent : 1) - (highest / 2) - fraction_bits);
    return (bits >> (fraction_bits + exponent_bits)) != 0 ? -magnitude : magnitude;
  }
};

const Format& format_of(const Json& dtype) {
  static constexpr std::array<Format, 4> formats{
      {{"F64", 8, 52}, {"F32", 4, 23}, {"F16", 2, 10}, {"BF16", 2, 7}}};
  for (const Format& format : formats) {
    if (format.name == json::text(dtype, "dtype")) return format;
  }
  json::refuse(dtype, "dtype", "F64, F32, F16 or BF16");
}

Tensor read_tensor(const Json& entry, std::string_view data) {
  json::object(entry, "it", {"dtype", "shape", "data_offsets"});
  const Format& format = format_of(json::member(entry, "it", "dtype"));
  const Json& offsets = json::list(json::member(entry, "it", "data_offsets"), "data_offsets");
  if (offsets.size() != 2) json::refuse(offsets, "data_offsets", "two numbers");
  const std::size_t begin = json::count(offsets[0], "data_offsets");
  const std::size_t end = json::count(offsets[1], "data_offsets");
  if (begin > end || end > data.size()) {
    throw Error(fmt::format("it lies at bytes {} to {}, but the file holds {} bytes of data", begin, end,
                            data.size()));
  }
  Shape shape;
  auto needed = static_cast<double>(format.bytes);  // a double cannot wrap around
  for (const Json& length : json::list(json::member(entry, "it", "shape"), "shape"))
    needed *= static_cast<double>(shape.emplace_back(json::count(length, "a length of its shape")));
  if (needed != static_cast<double>(end - begin)) {
    throw Error(fmt::format("it has {} bytes, but its shape needs {}", end - begin, needed));
  }
  Vector values((end - begin) / format.bytes);
  for (std::size_t i = 0; i < values.size(); ++i) {
    values[i] = format.decode(little_endian(data.substr(begin + (i * format.bytes), format.bytes)));
    if (!std::isfinite(values[i])) throw Error(fmt::format("its element {} must be finite", i));
  }
  return {std::move(shape), std::move(values)};
}

}  // namespace

NamedTensors read_safetensors(std::string_view bytes) {
  const std::uint64_t length = little_endian(bytes.substr(0, length_bytes));
  if (bytes.size() < length_bytes || length > bytes.size() - length_bytes) {
    throw refusal(
        codes::malformed, "network.weights",
        fmt::format("network weights: these {} bytes are not a safetensors file, or it is cut short",
                    bytes.size()));
  }
  const Json header =
      json::parse(bytes.substr(length_bytes, length), "network weights: the safetensors header");
  if (!header.is_object())
    throw refusal(codes::malformed, "network.weights",
                  "network weights: the safetensors header must be a JSON object");
  const std::string_view data = bytes.substr(length_bytes + length);

  NamedTensors tensors;
  std::size_t count = 0;
  for (const auto& [name, entry] : header.items()) {
    if (name == "__metadata__") continue;
    try {
      count += (tensors[name] = read_tensor(entry, data)).size();
      if (count > data.size()) throw Error("its bytes must not overlap another tensor's");
    } catch (const Error& error) {
      throw within(fmt::format("network weights: tensor \"{}\": ", name), "network.weights", error);
    }
  }
  return tensors;
}

}  // namespace nninf
