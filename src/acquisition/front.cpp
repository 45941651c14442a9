module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <iterator>
#include <limits>
#include <numeric>
#include <optional>
#include <set>
#include <span>
#include <utility>
#include <vector>

module nninf.acquisition;

import nninf.tensor_autodiff;

namespace nninf {
namespace {

constexpr double unbounded = -std::numeric_limits<double>::infinity();

/// A point by its rank in each objective, from 1. No two points share a rank, so ties need no care.
using Ranks = std::vector<std::uint32_t>;

/// A local upper bound: a highest corner that has no point strictly below it. In each objective one point
/// stops it from rising, and this holds those points.
struct UpperBound {
  std::vector<const Ranks*> stops;

  [[nodiscard]] std::uint32_t at(std::size_t objective) const { return (*stops[objective])[objective]; }
  /// The highest rank in `objective` among the stops of the other objectives before `end`.
  [[nodiscard]] std::uint32_t floor(std::size_t objective, std::size_t end) const {
    std::uint32_t highest = 0;
    for (std::size_t k = 0; k < end; ++k) {
      if (k != objective) highest = std::max(highest, (*stops[k])[objective]);
    }
    return highest;
  }
};

/// Replaces each bound above `point` by those that the point stops (Lacour, Klamroth and Fonseca, 2017).
void insert(const Ranks& point, std::vector<UpperBound>& bounds) {
  const std::size_t objectives = point.size();
  std::vector<UpperBound> lowered;
  std::erase_if(bounds, [&](const UpperBound& bound) {
    for (std::size_t m = 0; m < objectives; ++m) {
      if (point[m] >= bound.at(m)) return false;
    }
    for (std::size_t m = 0; m < objectives; ++m) {
      if (point[m] > bound.floor(m, objectives)) lowered.emplace_back(bound).stops[m] = &point;
    }
    return true;
  });
  bounds.insert(bounds.end(), lowered.begin(), lowered.end());
}

std::vector<Vector> points_below(const Front& front, const Vector& reference) {
  std::vector<Vector> points;
  std::copy_if(front.losses().begin(), front.losses().end(), std::back_inserter(points),
               [&](const Vector& point) {
                 return std::equal(point.begin(), point.end(), reference.begin(), std::less());
               });
  return points;
}

/// Raises each loss of an undominated corner, in the given order, until a point or the reference stops it.
void raise(Vector& corner, const Rows& order, const std::vector<Vector>& points, const Vector& reference) {
  for (const std::size_t m : order) {
    corner[m] = reference[m];
    for (const Vector& point : points) {
      if (std::equal(point.begin(), point.end(), corner.begin(), std::less())) corner[m] = point[m];
    }
  }
}

}  // namespace

bool covers(std::span<const double> a, std::span<const double> b) {
  return std::equal(a.begin(), a.end(), b.begin(), std::less_equal());
}

bool Front::offer(std::span<const double> losses, std::size_t label) {
  if (std::any_of(losses_.begin(), losses_.end(), [&](const Vector& held) { return covers(held, losses); }))
    return false;
  std::size_t kept = 0;
  for (std::size_t i = 0; i < labels_.size(); ++i) {
    if (covers(losses, losses_[i])) continue;
    losses_[kept].swap(losses_[i]);
    labels_[kept++] = labels_[i];
  }
  losses_.resize(kept);
  labels_.resize(kept);
  losses_.push_back(copy_of(losses));
  labels_.push_back(label);
  return true;
}

std::optional<std::vector<Cell>> undominated_cells(const Front& front, const Vector& reference,
                                                   std::size_t most) {
  const std::size_t objectives = reference.size();
  const std::vector<Vector> points = points_below(front, reference);
  if (points.size() >= most) return std::nullopt;

  std::vector<Ranks> ranked(points.size(), Ranks(objectives));
  std::vector<Ranks> walls(objectives, Ranks(objectives));  // each stands for the reference in one objective
  std::vector<Vector> loss_of_rank(objectives, {unbounded});
  std::vector<UpperBound> bounds(1);
  for (std::size_t m = 0; m < objectives; ++m) {
    Rows order(points.size());
    std::iota(order.begin(), order.end(), std::size_t{0});
    std::sort(order.begin(), order.end(),
              [&](auto a, auto b) { return std::pair(points[a][m], a) < std::pair(points[b][m], b); });
    for (const std::size_t i : order) {
      ranked[i][m] = static_cast<std::uint32_t>(loss_of_rank[m].size());
      loss_of_rank[m].push_back(points[i][m]);
    }
    walls[m][m] = static_cast<std::uint32_t>(loss_of_rank[m].size());
    loss_of_rank[m].push_back(reference[m]);
    bounds.front().stops.push_back(&walls[m]);
  }
  for (const Ranks& point : ranked) {
    insert(point, bounds);
    if (bounds.size() > most) return std::nullopt;
  }

  std::vector<Cell> cells;
  for (const UpperBound& bound : bounds) {
    Cell cell;
    for (std::size_t m = 0; m < objectives; ++m) {
      cell.low.push_back(loss_of_rank[m][bound.floor(m, m)]);
      cell.high.push_back(loss_of_rank[m][bound.at(m)]);
    }
    if (std::equal(cell.low.begin(), cell.low.end(), cell.high.begin(), std::less()))
      cells.push_back(std::move(cell));
  }
  return cells;
}

std::vector<Cell> sampled_cells(const Front& front, const Vector& reference, std::size_t count,
                                Random& random) {
  const std::size_t objectives = reference.size();
  const std::vector<Vector> points = points_below(front, reference);
  Vector spans(objectives);
  for (const Vector& point : points) {
    for (std::size_t m = 0; m < objectives; ++m) spans[m] = std::max(spans[m], reference[m] - point[m]);
  }

  std::set<Vector> corners;
  for (std::size_t k = 0; k < count; ++k) {
    // A ray runs down from the reference, and leaves the dominated region at the best point's Chebyshev
    // value.
    Vector direction = spans;
    for (double& component : direction) component *= -std::log1p(-random.uniform());
    double reach = 0;
    for (const Vector& point : points) {
      double own = std::numeric_limits<double>::infinity();
      for (std::size_t m = 0; m < objectives; ++m)
        own = std::min(own, (reference[m] - point[m]) / direction[m]);
      reach = std::max(reach, own);
    }
    constexpr double past_rounding = 1 + 1e-9;
    Vector corner = reference;
    add_scaled(corner, -past_rounding * reach, direction);
    raise(corner, random.choose(objectives, objectives), points, reference);
    corners.insert(std::move(corner));
  }
  std::vector<Cell> cells;
  cells.reserve(corners.size());
  for (const Vector& corner : corners) cells.push_back({Vector(objectives, unbounded), corner});
  return cells;
}

}  // namespace nninf
