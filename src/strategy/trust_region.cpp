module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <span>
#include <utility>
#include <vector>

module nninf.strategy;

import nninf.acquisition;
import nninf.space;
import nninf.tensor_autodiff;

namespace nninf {

TrustRegion::TrustRegion(Encoding encoding, TrustRegionSettings settings)
    : encoding_(std::move(encoding)), settings_(settings) {
  for (const Coordinate& coordinate : encoding_.coordinates()) {
    least_radii_.push_back(coordinate.ordered ? settings.min_levels / coordinate.levels : 1);
  }
}

bool TrustRegion::same_basin(std::span<const double> a, std::span<const double> b) const {
  return encoding_.squared_distance(a, b) <
         std::pow(settings_.basin_radius, 2) * static_cast<double>(a.size());
}

void TrustRegion::follow(const Tensor& points, const Vector& values, std::size_t earlier_rows) {
  if (state_.values.size() > values.size() ||
      !std::equal(state_.values.begin(), state_.values.end(), values.begin())) {
    state_ = {};
  }
  if (state_.values.empty()) state_.radius = settings_.first_radius;
  while (state_.values.size() < values.size())
    take(points, values[state_.values.size()], state_.values.size() < earlier_rows);
}

Ball TrustRegion::surroundings(std::span<const double> middle) const {
  Ball ball{.centre = copy_of(middle), .weights = {}, .radius = 2 * state_.radius};
  for (const Coordinate& coordinate : encoding_.coordinates())
    ball.weights.push_back(coordinate.ordered ? 1 : settings_.label_distance);
  return ball;
}

SearchPlan TrustRegion::box(std::span<const double> middle, double least_radius) const {
  SearchPlan plan;
  for (std::size_t j = 0; j < middle.size(); ++j) {
    const double radius = std::max({state_.radius, least_radius, least_radii_[j]});
    const double least =
        encoding_.coordinates()[j].ordered ? 0 : std::min(middle[j], 0.0);  // an inactive choice
    plan.centre.push_back(std::clamp(middle[j], least, 1.0));
    plan.low.push_back(std::max(plan.centre[j] - radius, least));
    plan.high.push_back(std::min(plan.centre[j] + radius, 1.0));
  }
  return plan;
}

bool TrustRegion::holds(std::span<const double> centre, std::span<const double> point) const {
  constexpr double slack = 1.01;  // a point on the wall is inside, however it was rounded
  for (std::size_t j = 0; j < point.size(); ++j) {
    if (std::abs(point[j] - centre[j]) > slack * std::max(state_.radius, least_radii_[j])) return false;
  }
  return true;
}

double TrustRegion::lead() const {
  if (state_.outside.empty()) return 0;
  return std::max(quantile(state_.outside, 0.25) - state_.values[state_.centre], 0.0);
}

bool TrustRegion::negligible(double gain) const {
  const double deficit = state_.values[state_.centre] - state_.values[state_.best];
  return gain < std::max(settings_.negligible_share * lead(), settings_.hopeless_share * deficit);
}

bool TrustRegion::in_exhausted_basin(const Tensor& points, std::span<const double> point) const {
  const Rows& centres = state_.exhausted_centres;
  return std::any_of(centres.begin(), centres.end(),
                     [&](std::size_t row) { return same_basin(point, points.row(row)); });
}

void TrustRegion::take(const Tensor& points, double value, bool earlier) {
  State& s = state_;
  const std::size_t row = s.values.size();
  const auto point = points.row(row);
  s.values.push_back(value);
  const bool beats_all = value < s.values[s.best] - (settings_.negligible_share * lead());
  if (value < s.values[s.best]) s.best = row;
  s.in_exhausted.push_back(!beats_all && in_exhausted_basin(points, point));
  if (row == 0) return;

  const double gain = s.values[s.centre] - value;
  const bool inside = holds(points.row(s.centre), point);
  if (inside && !earlier) {
    resize(gain);
  } else if (!inside) {
    s.outside.push_back(value);
    if (s.outside.size() > settings_.remembered_outside) s.outside.erase(s.outside.begin());
  }
  const bool descends_into_exhausted = inside && gain > 0 && s.in_exhausted[row];
  if (gain > 0 && !s.in_exhausted[row]) {
    if (!same_basin(point, points.row(s.centre))) s.radius = std::max(s.radius, settings_.restart_radius);
    s.centre = row;
  }
  if (descends_into_exhausted || s.stalls >= settings_.stalls_to_restart || s.radius < settings_.min_radius)
    restart(points);
}

void TrustRegion::resize(double gain) {
  State& s = state_;
  const double least = settings_.negligible_share * lead();
  const bool succeeds = gain > least;
  if (succeeds) s.stalls = 0;
  if (std::abs(gain) <= least) s.stalls += gain == 0 ? settings_.plateau_stall : 1;
  if (gain == 0) return;  // a plateau, which a smaller cube would not leave
  s.successes = succeeds ? s.successes + 1 : 0;
  s.failures = succeeds ? 0 : s.failures + 1;
  if (s.successes >= settings_.successes_to_grow) {
    s.radius = std::min(2 * s.radius, settings_.max_radius);
    s.successes = 0;
  }
  if (s.failures >= settings_.failures_to_shrink) {
    s.radius /= 2;
    s.failures = 0;
  }
}

void TrustRegion::restart(const Tensor& points) {
  State& s = state_;
  s.exhausted_centres.push_back(s.centre);
  const auto old_centre = points.row(s.centre);
  bool found = false;
  for (std::size_t row = 0; row < s.values.size(); ++row) {
    if (!s.in_exhausted[row] && same_basin(points.row(row), old_centre)) s.in_exhausted[row] = true;
    if (s.in_exhausted[row] || (found && s.values[row] >= s.values[s.centre])) continue;
    s.centre = row;
    found = true;
  }
  if (!found) {  // every basin is exhausted, so it searches them all again
    s.exhausted_centres.clear();
    s.in_exhausted.assign(s.values.size(), false);
    s.centre = s.best;
  }
  s.radius = settings_.restart_radius;
  s.successes = 0;
  s.failures = 0;
  s.stalls = 0;
}

}  // namespace nninf
