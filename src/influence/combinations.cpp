module;

#include <cmath>
#include <cstddef>
#include <functional>
#include <memory>
#include <span>
#include <utility>
#include <vector>

module nninf.influence;

import nninf.surrogate;
import nninf.tensor_autodiff;

namespace nninf {

Surrogate with_poor_results_compressed(Surrogate surrogate) {
  return [surrogate = std::move(surrogate)](TrainingSet set, Random& random) {
    constexpr double good_share = 0.3;
    const double knee = quantile(set.values, good_share);
    const double scale = knee - set.values[lowest_of(set.values)];
    for (std::size_t i = 0; i < set.values.size(); ++i) {
      const double excess = (set.values[i] - knee) / scale;
      if (!(excess > 0 && std::isfinite(excess))) continue;
      set.values[i] = knee + (scale * std::log1p(excess));
      set.errors[i] /= 1 + excess;
    }
    return surrogate(set, random);
  };
}

Surrogate smooth_or_rough(Surrogate smooth, Surrogate rough) {
  constexpr double close_error = 0.15;  // in targets
  return [=](const TrainingSet& set, Random& random) {
    auto posterior = smooth(set, random);
    if (!set.listed) return posterior;
    Vector errors;
    for (const Prediction& others : posterior->leave_one_out())
      errors.push_back(std::abs(posterior->warp().targets()[errors.size()] - others.mean));
    return quantile(errors, 0.9) < close_error ? posterior : rough(set, random);
  };
}

Surrogate with_constant_liar(Surrogate surrogate) {
  return [surrogate = std::move(surrogate)](TrainingSet set, Random& random) {
    set.points.append_rows(std::exchange(set.pending, {}));
    set.values.resize(set.points.rows(), quantile(set.values, 0.5));
    set.errors.resize(set.points.rows());
    set.blockings.clear();
    return surrogate(set, random);
  };
}

}  // namespace nninf
