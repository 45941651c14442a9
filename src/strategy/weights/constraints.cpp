module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <limits>
#include <memory>
#include <utility>
#include <vector>

module nninf.strategy;

import nninf.acquisition;
import nninf.influence;
import nninf.space;
import nninf.surrogate;
import nninf.tensor_autodiff;

namespace nninf {
namespace {

/// A bound as a target. A result right on it shows that the outcome moves in steps, such as a count, and the
/// line then lies halfway to the nearest result beyond.
double target_of_bound(double bound, double outward, const Vector& values, const Warp& warp) {
  if (std::isinf(bound)) return bound;
  double step = std::numeric_limits<double>::infinity();
  for (const double value : values) {
    if (outward * (value - bound) > 0) step = std::min(step, std::abs(value - bound));
  }
  if (std::find(values.begin(), values.end(), bound) == values.end()) return warp.target(bound);
  return warp.target(bound) + (outward * (std::isinf(step) ? 1 : step * warp.slope(bound) / 2));
}

}  // namespace

Acquisition constraints_weight(const Dataset& data, const Posteriors& posteriors) {
  Acquisition sum;
  for (std::size_t k = 0; k < posteriors.size(); ++k) {
    const Column& column = data.columns()[k];
    if (!posteriors[k] || !column.constrained() || column.is_computed()) continue;
    const Vector exact = data.noisy(k) ? Vector() : column.values;
    const auto holds = [low = target_of_bound(column.allowed.low, -1, exact, posteriors[k]->warp()),
                        high = target_of_bound(column.allowed.high, 1, exact, posteriors[k]->warp())](
                           Prediction at) { return negative_log_probability_between(at, low, high); };
    sum = sum_of(
        sum, acquisition_of(posteriors[k], with_detail(holds, data.noisy(k) ? 0 : posteriors[k]->noise())));
  }
  return sum;
}

}  // namespace nninf
