module;

#include <algorithm>
#include <cmath>
#include <functional>
#include <memory>
#include <span>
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

Vector Posterior::means(const Tensor& points) const {
  Vector all;
  for (const Prediction& prediction : predict(points)) all.push_back(prediction.mean);
  return all;
}

Tensor Posterior::gradient_of_means(const Tensor& points, const Vector& weights) const {
  Pullback pullback;
  std::vector<Prediction> each = predict_batch(points, &pullback);
  for (std::size_t i = 0; i < each.size(); ++i) each[i] = {.mean = weights[i]};
  return pullback(each);
}

Tensor Posterior::covariance(const Tensor& points) const {
  const std::vector<Prediction> each = predict(points);
  Tensor diagonal = Tensor::zeros(each.size(), each.size());
  for (std::size_t i = 0; i < each.size(); ++i) diagonal(i, i) = each[i].sigma * each[i].sigma;
  return diagonal;
}

bool beats_chance(const Posterior& posterior, double standard_errors) {
  Vector predictions;
  for (const Prediction& others : posterior.leave_one_out()) predictions.push_back(others.mean);
  const auto count = static_cast<double>(predictions.size());
  const double explained = dot(predictions, posterior.warp().targets());
  const double square = explained * explained / (dot(predictions, predictions) * count);
  return explained > 0 && square * (count - 2) > standard_errors * standard_errors * (1 - square);
}

Surrogate mean_surrogate() {
  return [](const TrainingSet& set, Random&) { return std::make_shared<const MeanPosterior>(set.values); };
}

}  // namespace nninf
