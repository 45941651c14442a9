module;

#include <algorithm>
#include <array>
#define BOOST_NO_CXX98_FUNCTION_BASE  // which Boost 1.74 does not know that libc++ has dropped
#include <boost/random/sobol.hpp>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <utility>
#include <vector>

module nninf.space;

import nninf.tensor_autodiff;
import :layout;

namespace nninf {
namespace {

/// The start of Boost's table. An opening of a few points gains nothing from more dimensions, and the
/// compiler drops the rest, which would be a tenth of the WebAssembly download.
struct ShortTable {
  using Whole = boost::random::default_sobol_table;
  using value_type = Whole::value_type;  // NOLINT(readability-identifier-naming): named by Boost
  static constexpr unsigned max_dimension = 256;
  static constexpr unsigned max_degree = 11;  // of the polynomials for those

  static value_type polynomial(std::size_t n) { return entry((n * stride) + max_degree); }
  static value_type minit(std::size_t n, std::size_t degree) { return entry((n * stride) + degree); }

 private:
  static constexpr std::size_t stride = max_degree + 1;

  template <std::size_t... I>
  static std::array<value_type, sizeof...(I)> copied(std::index_sequence<I...> /*positions*/) {
    return {
        (I % stride == max_degree ? Whole::polynomial(I / stride) : Whole::minit(I / stride, I % stride))...};
  }
  static value_type entry(std::size_t position) {
    static const auto entries = copied(std::make_index_sequence<stride*(max_dimension - 1)>());
    return entries.at(position);
  }
};

using Engine = boost::random::sobol_engine<std::uint32_t, 32, ShortTable>;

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
  const Engine start(std::min<std::size_t>(dimensions, ShortTable::max_dimension));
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
