module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <vector>

module nninf.strategy;

import nninf.acquisition;
import nninf.space;
import nninf.tensor_autodiff;

namespace nninf {
namespace {

Vector measured_violations(const Dataset& data) {
  std::vector<Vector> values;
  for (const Column& column : data.columns()) values.push_back(column.values);
  return violations_of(data, values);
}

/// A row that is not feasible stands with the worst of the first results. So a later result never changes an
/// earlier standing, which the trust region relies on.
Vector standings_by_loss(const Dataset& data) {
  std::size_t first_feasible = 0;
  while (!data.feasible(first_feasible)) ++first_feasible;
  constexpr std::size_t first_results = 10;
  const Column& objective = data.columns().front();
  Vector early;
  for (std::size_t row = 0; row < std::min(std::max(first_feasible + 1, first_results), data.size()); ++row) {
    if (objective.has(row)) early.push_back(objective.loss(objective.values[row]));
  }
  const auto [lowest, highest] = std::minmax_element(early.begin(), early.end());
  const double after_those = *highest + (*highest > *lowest ? *highest - *lowest : std::abs(*highest) + 1);
  Vector standings(data.size(), std::min(after_those, std::numeric_limits<double>::max()));
  for (std::size_t row = 0; row < data.size(); ++row) {
    if (data.feasible(row)) standings[row] = objective.loss(objective.values[row]);
  }
  return standings;
}

}  // namespace

Vector violations_of(const Dataset& data, const std::vector<Vector>& values) {
  constexpr std::size_t scale_results = 20;  // the first ones, which are not yet crowded along the bounds
  Vector violations(data.size());
  for (std::size_t row = 0; row < data.size(); ++row) violations[row] = data.outside(row);
  for (std::size_t k = 0; k < values.size(); ++k) {
    const Column& column = data.columns()[k];
    Vector distances;
    for (std::size_t row = 0; row < data.size() && distances.size() < scale_results; ++row) {
      const double distance = std::min(std::abs(values[k][row] - column.allowed.low),
                                       std::abs(values[k][row] - column.allowed.high));
      if (std::isfinite(distance) && distance > 0) distances.push_back(distance);
    }
    const double scale = distances.empty() ? 1 : quantile(distances, 0.5);
    for (std::size_t row = 0; row < data.size(); ++row)
      violations[row] += std::isfinite(values[k][row]) ? column.violation(values[k][row]) / scale : 1;
  }
  return violations;
}

Vector standings_of(const Dataset& data) {
  if (data.front().empty()) return measured_violations(data);
  if (data.objectives() == 1) return standings_by_loss(data);
  Vector standings(data.size(), 1);
  Random random(data.size());
  for (const std::size_t row : data.front().labels()) standings[row] = random.uniform();
  return standings;
}

}  // namespace nninf
