module;

#include <cmath>
#include <cstddef>
#include <functional>
#include <memory>
#include <span>
#include <utility>
#include <vector>

module nninf.influence;

import nninf.space;
import nninf.surrogate;
import nninf.tensor_autodiff;

namespace nninf {
namespace {

class ExactPosterior final : public Posterior {
 public:
  ExactPosterior(const TrainingSet& set, Encoding encoding, std::size_t outcome, double sign, double blur)
      : Posterior(Warp(set.values, 0)),
        encoding_(std::move(encoding)),
        outcome_(outcome),
        sign_(sign),
        blur_(blur) {}

  [[nodiscard]] std::vector<Prediction> predict_batch(const Tensor& points,
                                                      Pullback* pullback) const override {
    constexpr double where_undefined = 10;  // worse than any result; no valid point is there
    std::vector<Prediction> predictions;
    Tensor slopes(points.shape());
    Vector gradient;
    for (std::size_t i = 0; i < points.rows(); ++i) {
      const double value =
          sign_ * encoding_.computed(outcome_, points.row(i), pullback ? &gradient : nullptr);
      predictions.push_back({std::isfinite(value) ? warp().target(value) : where_undefined, blur_});
      if (pullback != nullptr) add_scaled(slopes.row(i), sign_ * warp().slope(value), gradient);
    }
    if (pullback == nullptr) return predictions;
    *pullback = [slopes = std::move(slopes)](const std::vector<Prediction>& weights) {
      Tensor sum(slopes.shape());
      for (std::size_t i = 0; i < sum.rows(); ++i) add_scaled(sum.row(i), weights[i].mean, slopes.row(i));
      return sum;
    };
    return predictions;
  }

  [[nodiscard]] Vector fitted() const override { return warp().targets(); }
  [[nodiscard]] double noise() const override { return 0; }
  [[nodiscard]] Vector influence(std::span<const double> /*point*/) const override {
    return Vector(warp().targets().size());
  }
  [[nodiscard]] std::vector<Prediction> leave_one_out() const override {
    std::vector<Prediction> predictions;
    for (const double target : warp().targets()) predictions.push_back({target, blur_});
    return predictions;
  }

 private:
  Encoding encoding_;
  std::size_t outcome_;
  double sign_;
  double blur_;
};

}  // namespace

std::shared_ptr<const Posterior> exact_posterior(const TrainingSet& set, const Encoding& encoding,
                                                 std::size_t outcome, double sign, double blur) {
  return std::make_shared<const ExactPosterior>(set, encoding, outcome, sign, blur);
}

}  // namespace nninf
