module;

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

module nninf.strategy;

import nninf.space;
import nninf.tensor_autodiff;

namespace nninf {
namespace {

constexpr std::size_t quick_attempts = 64;  // if these all hit tried points, few others are left

std::optional<Vector> untried_sample(const Dataset& data, std::size_t attempts, Random& random) {
  for (std::size_t attempt = 0; attempt < attempts; ++attempt) {
    Vector point = data.encoding().sample(random);
    if (!data.contains(as_recorded(data.encoding(), point))) return point;
  }
  return std::nullopt;
}

std::optional<Vector> untried_neighbour(const Dataset& data, Random& random) {
  for (const Tensor* tried : {&data.points(), &data.pending(), &data.failed()}) {
    for (std::size_t row = 0; row < tried->rows(); ++row) {
      Vector valid = copy_of(tried->row(row));
      if (!data.encoding().project(valid)) continue;
      if (auto point = untried_row(data.encoding().neighbours(valid), data, random)) return point;
    }
  }
  return std::nullopt;
}

}  // namespace

Vector as_recorded(const Encoding& encoding, std::span<const double> point) {
  return encoding.encode(encoding.decode(point));
}

std::optional<Vector> untried_row(const Tensor& points, const Dataset& data, Random& random) {
  for (const std::size_t row : random.choose(points.rows(), points.rows())) {
    if (!data.contains(points.row(row))) return copy_of(points.row(row));
  }
  return std::nullopt;
}

std::optional<Vector> untried_point(const Dataset& data, Random& random) {
  constexpr std::size_t listable_points = 100'000;  // beyond a few for each trial
  if (auto point = untried_sample(data, quick_attempts, random)) return point;
  if (const auto grid = data.encoding().grid(listable_points + (4 * data.trials())))
    return untried_row(*grid, data, random);
  // Constraints leave few points of a grid too large to list. Samples miss one with a chance of e⁻²⁰.
  if (auto point = untried_neighbour(data, random)) return point;
  return untried_sample(data, 20 * (data.trials() + 1), random);
}

std::optional<Vector> opening_point(const Dataset& data, std::uint64_t seed, std::size_t first) {
  for (std::size_t index = first; index < first + quick_attempts; ++index) {
    Vector point = data.encoding().spread(seed, index);
    if (!data.contains(as_recorded(data.encoding(), point))) return point;
  }
  return std::nullopt;
}

}  // namespace nninf
