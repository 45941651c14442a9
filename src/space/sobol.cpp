module;

#include <algorithm>
#include <boost/random/sobol.hpp>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <vector>

module nninf.space;

import nninf.tensor_autodiff;
import :layout;

namespace nninf {
namespace {

using Engine = boost::random::sobol_engine<std::uint32_t, 32>;

/// Owen's scrambling, which keeps the sequence's balance: each digit is flipped or not by a hash of the
/// digits above it.
double scrambled(std::uint32_t digits, std::uint64_t key) {
  const std::uint64_t marked = (std::uint64_t{1} << 32) | digits;  // the mark tells "0" from "00"
  std::uint32_t flips = 0;
  for (int shift = 32; shift > 0; --shift) {
    std::uint64_t hash = (key ^ (marked >> shift)) * 0x9E3779B97F4A7C15;
    hash = (hash ^ (hash >> 32)) * 0xBF58476D1CE4E5B9;
    flips = (flips << 1) | static_cast<std::uint32_t>(hash >> 63);
  }
  return ((digits ^ flips) + 0.5) * 0x1p-32;
}

}  // namespace

Sequence sobol_sequence(std::size_t dimensions) {
  const Engine start(std::min<std::size_t>(dimensions, BOOST_RANDOM_SOBOL_MAX_DIMENSION));
  return [start, dimensions](std::uint64_t seed, std::size_t index) {
    // Boost leaves out the first point, the origin, which is as good as any once scrambled.
    const auto position = static_cast<std::uint32_t>(index & 0x7FFFFFFF);
    Engine engine = start;
    if (position > 0) engine.seed(position - 1);
    Random keys(seed, 0x50B01);
    Random beyond_table(keys.bits(), index);
    Vector point(dimensions);
    for (std::size_t i = 0; i < dimensions; ++i) {
      point[i] = i < engine.dimension() ? scrambled(position > 0 ? engine() : 0, keys.bits())
                                        : beyond_table.uniform();
    }
    return point;
  };
}

}  // namespace nninf
