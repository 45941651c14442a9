module;

#include <algorithm>
#include <cmath>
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

class MeanPosterior final : public Posterior {
 public:
  explicit MeanPosterior(const Vector& values)
      : Posterior(Warp(values, 0)), count_(static_cast<double>(values.size())) {}

  [[nodiscard]] std::vector<Prediction> predict_batch(const Tensor& points,
                                                      Pullback* pullback) const override {
    if (pullback != nullptr) *pullback = [shape = points.shape()](const auto&) { return Tensor(shape); };
    return std::vector(points.rows(), Prediction{.sigma = deviation(squares(), count_)});
  }

  [[nodiscard]] Vector fitted() const override { return Vector(warp().targets().size()); }
  [[nodiscard]] double noise() const override { return 0; }  // σ holds all the spread

  [[nodiscard]] Vector influence(std::span<const double> /*point*/) const override {
    Vector shifts;
    for (const Prediction& without : leave_one_out()) shifts.push_back(-without.mean);
    return shifts;
  }

  [[nodiscard]] std::vector<Prediction> leave_one_out() const override {
    const double others = std::max(count_ - 1, 1.0);
    std::vector<Prediction> predictions;
    for (const double target : warp().targets()) {
      predictions.push_back(
          {-target / others, deviation(squares() - (target * target * count_ / others), others)});
    }
    return predictions;
  }

 private:
  /// Σ target², as targets have mean 0 and variance 1.
  [[nodiscard]] double squares() const { return warp().flat() ? 0 : count_; }

  static double deviation(double squares, double count) {
    return count < 2 ? 0 : std::sqrt(std::max(squares, 0.0) / (count - 1));
  }

  double count_;
};

}  // namespace

std::vector<Prediction> Posterior::predict(const Tensor& points) const {
  std::vector<Prediction> all;
  in_batches(points, rows_per_pass(), [&](const Tensor& batch) {
    const std::vector<Prediction> some = predict_batch(batch, nullptr);
    all.insert(all.end(), some.begin(), some.end());
  });
  return all;
}

Surrogate mean_surrogate() {
  return [](const TrainingSet& set, Random&) { return std::make_shared<const MeanPosterior>(set.values); };
}

Surrogate with_constant_liar(Surrogate surrogate) {
  return [surrogate = std::move(surrogate)](TrainingSet set, Random& random) {
    Vector sorted = set.values;
    std::sort(sorted.begin(), sorted.end());
    set.points.append_rows(std::exchange(set.pending, {}));
    set.values.resize(set.points.rows(), sorted[sorted.size() / 2]);
    set.errors.resize(set.points.rows());
    return surrogate(set, random);
  };
}

}  // namespace nninf
