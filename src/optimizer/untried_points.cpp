/// Points that need no model: the initial design, and the last resort of an ask.
module;

#include <cstddef>
#include <limits>
#include <optional>
#include <span>
#include <vector>

module nninf.optimizer;

import nninf.space;
import nninf.tensor_autodiff;
import :state;

namespace nninf {
namespace {

constexpr std::size_t quick_attempts = 64;

Vector copy_of(std::span<const double> row) { return {row.begin(), row.end()}; }

std::optional<Vector> untried_sample(const Encoding& encoding, const History& history, std::size_t attempts,
                                     Random& random) {
  for (std::size_t attempt = 0; attempt < attempts; ++attempt) {
    Vector point = encoding.sample(random);
    if (!history.contains(as_recorded(encoding, point))) return point;
  }
  return std::nullopt;
}

std::optional<Vector> untried_row(const Tensor& points, const History& history, Random& random) {
  for (const std::size_t row : random.choose(points.rows(), points.rows())) {
    if (!history.contains(points.row(row))) return copy_of(points.row(row));
  }
  return std::nullopt;
}

std::optional<Vector> untried_neighbour(const Encoding& encoding, const History& history, Random& random) {
  for (const Tensor* tried : {&history.points(), &history.pending(), &history.failed()}) {
    for (std::size_t row = 0; row < tried->rows(); ++row) {
      Vector valid = copy_of(tried->row(row));
      if (!encoding.project(valid)) continue;
      if (auto point = untried_row(encoding.neighbours(valid), history, random)) return point;
    }
  }
  return std::nullopt;
}

}  // namespace

std::optional<Vector> nearest_untried(const Tensor& candidates, const Vector& target,
                                      const History& history) {
  std::optional<Vector> nearest;
  double least = std::numeric_limits<double>::infinity();
  for (std::size_t row = 0; row < candidates.rows(); ++row) {
    const double distance = squared_distance(candidates.row(row), target);
    if (distance >= least || history.contains(candidates.row(row))) continue;
    least = distance;
    nearest = copy_of(candidates.row(row));
  }
  return nearest;
}

Vector as_recorded(const Encoding& encoding, const Vector& point) {
  return encoding.encode(encoding.decode(point));
}

std::optional<Vector> untried_point(const Encoding& encoding, const History& history, Random& random) {
  if (auto point = untried_sample(encoding, history, quick_attempts, random)) return point;
  const std::size_t trials = trials_so_far(history);
  if (const auto grid = encoding.grid(100'000 + (4 * trials))) return untried_row(*grid, history, random);
  // Constraints leave few points of a grid too large to list. Samples miss one with a chance of e⁻²⁰.
  if (auto point = untried_neighbour(encoding, history, random)) return point;
  return untried_sample(encoding, history, 20 * (trials + 1), random);
}

std::optional<Vector> initial_point(const Encoding& encoding, const Options& options, std::size_t count,
                                    const History& history, const Tensor* candidates) {
  const std::size_t trials = trials_so_far(history);
  if (trials >= count && history.size() > 0) return std::nullopt;
  if (candidates != nullptr) {
    return nearest_untried(*candidates, encoding.spread(options.seed, trials), history);
  }
  for (std::size_t index = trials; index < trials + quick_attempts; ++index) {
    Vector point = encoding.spread(options.seed, index);
    if (!history.contains(as_recorded(encoding, point))) return point;
  }
  Random random(options.seed, trials);
  return untried_point(encoding, history, random);
}

}  // namespace nninf
