/// Goldfarb and Idnani's dual method for a least-distance problem. It takes on the most broken constraint,
/// moves along the active ones until that holds, and releases any whose multiplier reaches zero on the way.
/// An active bound only fixes its variable, so a step costs O(rows² · variables).
module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <numeric>
#include <optional>
#include <span>
#include <utility>
#include <vector>

module nninf.space;

import nninf.tensor_autodiff;
import :polytope;

namespace nninf {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();
constexpr double negligible = 1e-11;  // of a unit normal

double inner(const Vector& a, const Vector& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

void subtract(Vector& from, double times, const Vector& vector) {
  for (std::size_t i = 0; i < vector.size(); ++i) from[i] -= times * vector[i];
}

/// A half-space in scaled coordinates: a row, one side of an equality, or a bound.
struct Face {
  Vector normal{};  ///< outward, of unit length
  double distance = 0;
  std::optional<std::size_t> variable{};  ///< the one that it bounds
  double multiplier = 0;
};

/// vector = rest + Σ shares[k] · (normal of active face k).
struct Split {
  Vector rest;
  Vector shares;
};

/// Takes the parts along an orthogonal basis out of `rest`, twice for accuracy. Each basis vector is kept
/// as the split of zero that it came from.
void orthogonalise(Split& split, const std::vector<Split>& basis) {
  for (int pass = 0; pass < 2; ++pass) {
    for (const Split& direction : basis) {
      const double along = inner(split.rest, direction.rest) / inner(direction.rest, direction.rest);
      subtract(split.rest, along, direction.rest);
      subtract(split.shares, along, direction.shares);
    }
  }
}

/// The split of `normal` whose rest is orthogonal to every active face.
Split split_over(const std::vector<Face>& active, const Vector& normal) {
  std::vector<Split> basis;
  const auto reduced = [&](const Vector& vector) {
    Split split{.rest = vector, .shares = Vector(active.size())};
    for (std::size_t k = 0; k < active.size(); ++k) {
      if (const auto i = active[k].variable) {
        split.shares[k] = std::exchange(split.rest[*i], 0) * active[k].normal[*i];
      }
    }
    orthogonalise(split, basis);
    return split;
  };
  for (std::size_t k = 0; k < active.size(); ++k) {
    if (active[k].variable) continue;
    basis.push_back(reduced(active[k].normal));
    basis.back().shares[k] -= 1;
  }
  return reduced(normal);
}

/// A face with an empty normal if nothing is broken.
Face most_broken(std::span<const Row> rows, const Box& box, std::span<const double> scale,
                 std::span<const double> x) {
  Face worst;
  for (std::size_t i = 0; i < x.size(); ++i) {
    const double beyond = x[i] - std::clamp(x[i], box.low[i], box.high[i]);
    if (scale[i] == 0 || std::abs(beyond) <= std::max(1e-15, worst.distance) * scale[i]) continue;
    worst.normal.assign(x.size(), 0);
    worst.normal[i] = std::copysign(1, beyond);
    worst.distance = std::abs(beyond) / scale[i];
    worst.variable = i;
  }
  for (const Row& row : rows) {
    if (row.holds(x)) continue;
    Vector normal = row.coefficients;
    for (std::size_t i = 0; i < x.size(); ++i) normal[i] *= scale[i];
    const double excess = row.excess(x) + row.margin(x);
    const double length = std::copysign(std::sqrt(inner(normal, normal)), excess);
    if (length == 0 || excess / length <= worst.distance) continue;
    for (double& element : normal) element /= length;
    worst = {.normal = std::move(normal), .distance = excess / length};
  }
  return worst;
}

/// Moves x onto `face` and makes it active. False if the active faces rule it out.
bool take_on(Face face, std::vector<Face>& active, std::span<const double> scale, std::span<double> x) {
  while (true) {
    const auto [direction, shares] = split_over(active, face.normal);
    const double progress = inner(direction, direction);
    double step = progress > negligible * negligible ? face.distance / progress : infinity;
    std::optional<std::size_t> released;
    for (std::size_t k = 0; k < active.size(); ++k) {
      if (shares[k] <= negligible || active[k].multiplier / shares[k] >= step) continue;
      step = active[k].multiplier / shares[k];
      released = k;
    }
    if (!std::isfinite(step)) return false;

    for (std::size_t i = 0; i < x.size(); ++i) x[i] -= step * direction[i] * scale[i];
    for (std::size_t k = 0; k < active.size(); ++k) active[k].multiplier -= step * shares[k];
    face.multiplier += step;
    face.distance -= step * progress;
    if (!released) break;
    active.erase(active.begin() + static_cast<std::ptrdiff_t>(*released));
  }
  active.push_back(std::move(face));
  return true;
}

}  // namespace

void solve_by_active_set(std::span<const Row> rows, const Box& box, std::span<const double> scale,
                         std::span<double> x) {
  std::vector<Face> active;
  const std::size_t most_steps = 20 + (4 * (x.size() + rows.size()));  // only rounding can make it cycle
  for (std::size_t step = 0; step < most_steps; ++step) {
    Face face = most_broken(rows, box, scale, x);
    if (face.normal.empty() || !take_on(std::move(face), active, scale, x)) break;
  }
  box.clamp(x);
}

}  // namespace nninf
