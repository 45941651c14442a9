module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <numeric>
#include <span>
#include <vector>

module nninf.space;

import nninf.tensor_autodiff;
import :axis;
import :feasible_set;
import :formula;
import :polytope;

namespace nninf {
namespace {

/// The values of t for which x + t · direction stays inside every limit given so far.
struct Chord {
  double from = -std::numeric_limits<double>::infinity();
  double to = std::numeric_limits<double>::infinity();

  /// t · rate ≤ slack. A rate within `noise` of zero runs along the limit.
  void limit(double rate, double slack, double noise) {
    if (rate > noise) to = std::min(to, std::max(slack, 0.0) / rate);
    if (rate < -noise) from = std::max(from, std::max(slack, 0.0) / rate);
  }
};

}  // namespace

bool FeasibleSet::sample(std::span<double> point, const Pins& pins, Random& random) const {
  const bool mixture = std::any_of(rows_.begin(), rows_.end(), [](const Row& row) { return row.equal; });
  const auto drawn = [&] {
    Vector values;
    for (const Axis& axis : axes_) values.push_back(axis.value_of(axis.drawn(random.uniform())));
    return values;
  };
  const auto place = [&](Vector values) {
    thin(values, mixture, random);
    store(values, point, pins);
  };
  // No walk keeps to curves, and projection would crowd the points on their edge.
  const bool is_bent =
      std::any_of(curves_.begin(), curves_.end(), [](const auto& curve) { return !curve.equal; });
  for (int attempt = 0; attempt < (is_bent ? 256 : 32) && !mixture; ++attempt) {
    place(drawn());
    if (contains(point, pins)) return true;
  }
  // The walk is uniform in the values, so it would miss a log scale's lower decades. Projection keeps them.
  const bool by_ratios = std::any_of(axes_.begin(), axes_.end(), [](const Axis& axis) { return axis.log(); });
  for (int attempt = 0; attempt < 8; ++attempt) {
    place(landmarks_.empty() || (by_ratios && random.uniform() < 0.75) ? drawn() : walk(random));
    if (project(point, pins)) return true;
  }
  return false;
}

void FeasibleSet::thin(Vector& values, bool mixture, Random& random) const {
  for (const NonzeroLimit& limit : limits_) {
    double whole = 0;
    double weights = 0;
    Vector shares(limit.axes.size());
    for (const std::size_t k : random.choose(limit.most, shares.size()))
      weights += shares[k] = -std::log1p(-random.uniform());  // so that they are uniform on the simplex
    for (const std::size_t i : limit.axes) whole += values[i];
    for (std::size_t k = 0; k < shares.size(); ++k) {
      const std::size_t i = limit.axes[k];
      if (shares[k] == 0 || mixture)
        values[i] = std::clamp(shares[k] == 0 ? 0 : whole * shares[k] / weights, box_.low[i], box_.high[i]);
    }
  }
}

/// The extremes along each axis, and the nearest points to some random ones.
void FeasibleSet::find_landmarks(const Box& box, const Vector& known) {
  constexpr double far = 1000;
  const std::size_t size = axes_.size();
  const std::size_t extremes = 2 * std::min<std::size_t>(size, 64);
  Vector sides(size);
  for (std::size_t i = 0; i < size; ++i) sides[i] = box_.high[i] - box_.low[i];
  Random random(0);
  landmarks_ = {known};
  for (std::size_t k = 0; k < extremes + 16; ++k) {
    Vector target = known;
    if (k < extremes) {
      target[k / 2] += (k % 2 == 0 ? far : -far) * sides[k / 2];
    } else {
      for (std::size_t i = 0; i < size; ++i) target[i] += sides[i] * random.uniform(-1, 1) / 4;
    }
    if (Vector found(size); find_nearest(rows_, box, target, sides, found)) landmarks_.push_back(found);
  }
  centre_.assign(size, 0);
  for (const Vector& landmark : landmarks_) {
    for (std::size_t i = 0; i < size; ++i) centre_[i] += landmark[i] / static_cast<double>(landmarks_.size());
  }
}

/// Each direction joins two landmarks, so it keeps the equalities and runs along a thin set.
Vector FeasibleSet::walk(Random& random) const {
  const std::size_t size = axes_.size();
  Vector x = centre_;
  Vector direction(size);
  for (std::size_t step = 0; step < std::min<std::size_t>(16 + (8 * size), 400); ++step) {
    const Vector& head = landmarks_[random.index(landmarks_.size())];
    const Vector& tail = landmarks_[random.index(landmarks_.size())];
    Chord chord;
    for (std::size_t i = 0; i < size; ++i) {
      direction[i] = head[i] - tail[i];
      const double noise = 1e-12 * (box_.high[i] - box_.low[i]);
      chord.limit(direction[i], box_.high[i] - x[i], noise);
      chord.limit(-direction[i], x[i] - box_.low[i], noise);
    }
    for (const Row& row : rows_) {
      if (row.equal) continue;
      const double rate =
          std::inner_product(direction.begin(), direction.end(), row.coefficients.begin(), 0.0);
      chord.limit(rate, -row.excess(x), 4 * row.tolerance(x));
    }
    // Two landmarks that all but coincide give a direction made of rounding errors.
    if (chord.to - chord.from > 1e4) continue;
    const double t = random.uniform(chord.from, chord.to);
    for (std::size_t i = 0; i < size; ++i) x[i] += t * direction[i];
  }
  box_.clamp(x);
  return x;
}

}  // namespace nninf
