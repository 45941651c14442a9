module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numbers>
#include <numeric>
#include <utility>
#include <vector>

module nninf.tensor_autodiff;

namespace nninf {
namespace {

// SplitMix64: a counter, advanced by the golden ratio and passed through this bijection.
constexpr std::uint64_t golden_ratio = 0x9e3779b97f4a7c15;

std::uint64_t mix(std::uint64_t x) {
  x = (x ^ (x >> 30U)) * 0xbf58476d1ce4e5b9;
  x = (x ^ (x >> 27U)) * 0x94d049bb133111eb;
  return x ^ (x >> 31U);
}

}  // namespace

Random::Random(std::uint64_t seed, std::uint64_t stream) : state_(mix(mix(seed + golden_ratio) + stream)) {}

std::uint64_t Random::bits() {
  state_ += golden_ratio;
  return mix(state_);
}

double Random::uniform() { return static_cast<double>(bits() >> 11U) * 0x1p-53; }

double Random::normal() {
  const double radius = std::sqrt(-2 * std::log(1 - uniform()));  // Box–Muller
  return radius * std::cos(2 * std::numbers::pi * uniform());
}

std::size_t Random::index(std::size_t count) { return static_cast<std::size_t>(bits() % count); }

std::vector<std::size_t> Random::choose(std::size_t count, std::size_t population) {
  std::vector<std::size_t> indices(population);
  std::iota(indices.begin(), indices.end(), std::size_t{0});
  count = std::min(count, population);
  for (std::size_t i = 0; i < count; ++i) std::swap(indices[i], indices[i + index(population - i)]);
  indices.resize(count);
  return indices;
}

}  // namespace nninf
