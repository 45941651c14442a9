module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <limits>
#include <span>
#include <vector>

module nninf.optimizer;

import nninf.acquisition;
import nninf.space;
import nninf.tensor_autodiff;
import :trust_region;

namespace nninf {
namespace {

constexpr double first_reach = 0.4;
constexpr double restart_reach = 0.2;
constexpr double largest_reach = 0.8;
constexpr double smallest_reach = 1e-5;
constexpr double basin_radius = 0.2;  // a root mean square over the inputs
constexpr std::size_t wins_to_grow = 3;
constexpr double idle_to_restart = 3;
constexpr std::size_t remembered_outside = 24;

bool same_basin(std::span<const double> a, std::span<const double> b) {
  return squared_distance(a, b) < basin_radius * basin_radius * static_cast<double>(a.size());
}

}  // namespace

TrustRegion::TrustRegion(const Encoding& encoding)
    : patience_(std::clamp<std::size_t>(encoding.blocks().size(), 4, 10)) {
  for (const Block& block : encoding.blocks()) {
    const bool choice = block.kind == Block::Kind::one_hot;
    least_reach_.insert(least_reach_.end(), block.width,
                        choice ? std::numeric_limits<double>::infinity() : 2.1 / block.levels);
  }
}

void TrustRegion::follow(const History& history) {
  const Vector& values = history.values();
  if (state_.values.size() > values.size() ||
      !std::equal(state_.values.begin(), state_.values.end(), values.begin())) {
    state_ = {};
  }
  if (state_.values.empty()) state_.reach = first_reach;
  while (state_.values.size() < values.size()) take(history.points(), values[state_.values.size()]);
}

Vector TrustRegion::metric(Vector relevances) const {
  const double typical = std::sqrt(dot(relevances, relevances) / static_cast<double>(relevances.size()));
  for (std::size_t j = 0; j < relevances.size(); ++j)
    relevances[j] *= (std::isinf(least_reach_[j]) ? 0.3 : 1) / typical;
  return relevances;
}

SearchPlan TrustRegion::box(std::span<const double> middle, double least_reach,
                            const Vector& relevances) const {
  SearchPlan plan{.samples = 96, .starts = 2, .steps = 15};
  for (std::size_t j = 0; j < middle.size(); ++j) {
    const double reach =
        std::max(std::max(state_.reach, least_reach) / std::max(relevances[j], 1.0), least_reach_[j]);
    plan.centre.push_back(std::clamp(middle[j], 0.0, 1.0));
    plan.low.push_back(std::max(plan.centre[j] - reach, 0.0));
    plan.high.push_back(std::min(plan.centre[j] + reach, 1.0));
  }
  return plan;
}

bool TrustRegion::holds(std::span<const double> centre, std::span<const double> point) const {
  for (std::size_t j = 0; j < point.size(); ++j) {
    if (std::abs(point[j] - centre[j]) > 1.01 * std::max(state_.reach, least_reach_[j])) return false;
  }
  return true;
}

// A change too small to matter, next to how far the centre is below the good results elsewhere.
double TrustRegion::tolerance() const {
  if (state_.outside.empty()) return 0;
  Vector values = state_.outside;
  const auto quartile = values.begin() + static_cast<std::ptrdiff_t>(values.size() / 4);
  std::nth_element(values.begin(), quartile, values.end());
  return 1e-6 * std::max(*quartile - state_.values[state_.centre], 0.0);
}

void TrustRegion::take(const Tensor& points, double value) {
  State& s = state_;
  const std::size_t row = s.values.size();
  const auto point = points.row(row);
  s.values.push_back(value);
  const bool record = value < s.values[s.best] - tolerance();
  if (value < s.values[s.best]) s.best = row;
  s.spent.push_back(!record && std::any_of(s.exhausted.begin(), s.exhausted.end(), [&](std::size_t other) {
    return same_basin(point, points.row(other));
  }));
  if (row == 0) return;

  const double gain = s.values[s.centre] - value;
  const bool inside = holds(points.row(s.centre), point);
  if (inside) {
    score(gain);
  } else {
    s.outside.push_back(value);
    if (s.outside.size() > remembered_outside) s.outside.erase(s.outside.begin());
  }
  const bool drains_into_old_basin = inside && gain > 0 && s.spent[row];
  if (gain > 0 && !s.spent[row]) {
    if (!same_basin(point, points.row(s.centre))) s.reach = std::max(s.reach, restart_reach);
    s.centre = row;
  }
  if (drains_into_old_basin || s.idle >= idle_to_restart || s.reach < smallest_reach) restart(points);
}

void TrustRegion::score(double gain) {
  State& s = state_;
  const double least = tolerance();
  if (gain == 0) {  // a plateau, which a smaller cube would not leave
    s.idle += 0.2;
  } else if (gain > least) {
    s.idle = 0;
    s.losses = 0;
    ++s.wins;
  } else {
    if (gain >= -least) ++s.idle;
    s.wins = 0;
    ++s.losses;
  }
  if (s.wins >= wins_to_grow) {
    s.reach = std::min(2 * s.reach, largest_reach);
    s.wins = 0;
  }
  if (s.losses >= patience_) {
    s.reach /= 2;
    s.losses = 0;
  }
}

void TrustRegion::restart(const Tensor& points) {
  State& s = state_;
  s.exhausted.push_back(s.centre);
  const auto old_centre = points.row(s.centre);
  bool found = false;
  for (std::size_t row = 0; row < s.values.size(); ++row) {
    if (!s.spent[row] && same_basin(points.row(row), old_centre)) s.spent[row] = true;
    if (s.spent[row] || (found && s.values[row] >= s.values[s.centre])) continue;
    s.centre = row;
    found = true;
  }
  if (!found) {  // every basin has had its turn, so they all get another
    s.exhausted.clear();
    s.spent.assign(s.values.size(), false);
    s.centre = s.best;
  }
  s.reach = restart_reach;
  s.wins = 0;
  s.losses = 0;
  s.idle = 0;
}

}  // namespace nninf
