module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <memory>
#include <span>
#include <utility>
#include <vector>

module nninf.acquisition;

import nninf.influence;
import nninf.space;
import nninf.tensor_autodiff;

namespace nninf {

Acquisition acquisition_of(std::shared_ptr<const Posterior> posterior, Criterion criterion) {
  return [posterior = std::move(posterior), criterion = std::move(criterion)](const Tensor& points,
                                                                              Tensor* gradients) {
    Posterior::Pullback pullback;
    std::vector<Prediction> each =
        gradients != nullptr ? posterior->predict_batch(points, &pullback) : posterior->predict(points);
    Vector scores;
    for (Prediction& prediction : each) {
      const Merit merit = criterion(prediction);
      scores.push_back(merit.value);
      prediction = {merit.by_mean, merit.by_sigma};
    }
    if (gradients != nullptr) *gradients = pullback(each);
    return scores;
  };
}

Acquisition acquisition_of(Posteriors posteriors, JointCriterion criterion) {
  return [posteriors = std::move(posteriors), criterion = std::move(criterion)](const Tensor& points,
                                                                                Tensor* gradients) {
    const std::size_t count = posteriors.size();
    std::vector<Posterior::Pullback> pullbacks(count);
    std::vector<std::vector<Prediction>> by_outcome(count);
    for (std::size_t m = 0; m < count; ++m) {
      by_outcome[m] = gradients != nullptr ? posteriors[m]->predict_batch(points, &pullbacks[m])
                                           : posteriors[m]->predict(points);
    }
    Vector scores(points.rows());
    std::vector<Prediction> predictions(count);
    std::vector<Prediction> slopes(gradients != nullptr ? count : 0);
    for (std::size_t i = 0; i < scores.size(); ++i) {
      for (std::size_t m = 0; m < count; ++m) predictions[m] = by_outcome[m][i];
      scores[i] = criterion(predictions, slopes);
      for (std::size_t m = 0; m < slopes.size(); ++m) by_outcome[m][i] = slopes[m];
    }
    if (gradients != nullptr) *gradients = Tensor(points.shape());
    for (std::size_t m = 0; m < slopes.size(); ++m)
      add_scaled(gradients->values(), 1, pullbacks[m](by_outcome[m]).values());
    return scores;
  };
}

Acquisition sum_of(Acquisition first, Acquisition second) {
  if (!first || !second) return first ? first : second;
  return [first = std::move(first), second = std::move(second)](const Tensor& points, Tensor* gradients) {
    Vector scores = first(points, gradients);
    Tensor more;
    add_scaled(scores, 1, second(points, gradients != nullptr ? &more : nullptr));
    if (gradients != nullptr) add_scaled(gradients->values(), 1, more.values());
    return scores;
  };
}

Acquisition distance_to(Vector target, Encoding encoding) {
  return [target = std::move(target), encoding = std::move(encoding)](const Tensor& points,
                                                                      Tensor* /*gradients*/) {
    Vector distances(points.rows());
    for (std::size_t i = 0; i < points.rows(); ++i)
      distances[i] = std::sqrt(encoding.squared_distance(points.row(i), target));
    return distances;
  };
}

Acquisition with_exclusion(Acquisition acquisition, Exclusion excluded, double floor) {
  return [acquisition = std::move(acquisition), excluded = std::move(excluded), floor](
             const Tensor& points, Tensor* /*gradients*/) {
    Vector scores = acquisition(points, nullptr);
    for (std::size_t i = 0; i < scores.size(); ++i) {
      if (scores[i] < floor && excluded(points.row(i))) scores[i] = floor + (floor - scores[i]);
    }
    return scores;
  };
}

Acquisition confined(Acquisition acquisition, Vector low, Vector high) {
  return [acquisition = std::move(acquisition), low = std::move(low), high = std::move(high)](
             const Tensor& points, Tensor* /*gradients*/) {
    constexpr double penalty = 4;  // for a whole range: about the span of the targets
    Tensor inside = points;
    for (std::size_t k = 0; k < inside.size(); ++k)
      inside[k] = std::clamp(inside[k], low[k % low.size()], high[k % low.size()]);
    Vector scores = acquisition(inside, nullptr);
    for (std::size_t i = 0; i < scores.size(); ++i)
      scores[i] += penalty * std::sqrt(squared_distance(points.row(i), inside.row(i)));
    return scores;
  };
}

}  // namespace nninf
