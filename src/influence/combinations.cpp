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
namespace {

double held_out_error(const Posterior& posterior, const Vector& values) {
  const std::vector<Prediction> others = posterior.leave_one_out();
  double error = 0;
  for (std::size_t i = 0; i < values.size(); ++i) {
    error +=
        std::abs(posterior.warp().inverse(others[i].mean) - values[i]) / static_cast<double>(values.size());
  }
  return error;
}

}  // namespace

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

Surrogate with_constant_liar(Surrogate surrogate) {
  return [surrogate = std::move(surrogate)](TrainingSet set, Random& random) {
    set.points.append_rows(std::exchange(set.pending, {}));
    set.values.resize(set.points.rows(), quantile(set.values, 0.5));
    set.errors.resize(set.points.rows());
    return surrogate(set, random);
  };
}

Surrogate unless_linear_predicts_better(Surrogate warped, Surrogate linear) {
  return [warped = std::move(warped), linear = std::move(linear)](const TrainingSet& set, Random& random) {
    auto posterior = warped(set, random);
    if (posterior->warp().linear()) return posterior;
    auto plain = linear(set, random);
    return held_out_error(*plain, set.values) < held_out_error(*posterior, set.values) / 2 ? plain
                                                                                           : posterior;
  };
}

}  // namespace nninf
