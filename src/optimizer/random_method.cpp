/// Random search, the baseline.
module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>
#include <optional>
#include <span>
#include <utility>
#include <vector>

module nninf.optimizer;

import nninf.space;
import nninf.tensor_autodiff;

namespace nninf {
namespace {

/// Predicts the mean of the results everywhere.
class MeanModel final : public Model {
 public:
  explicit MeanModel(Vector values)
      : values_(std::move(values)), count_(static_cast<double>(values_.size())) {
    for (const double value : values_) mean_ += value / count_;
    for (const double value : values_) squares_ += (value - mean_) * (value - mean_);
  }

  /// The spread of the results is all that it knows, with or without noise.
  [[nodiscard]] Forecast predict(const Tensor& points, bool /*noise*/) const override {
    return {Vector(points.rows(), mean_), Vector(points.rows(), deviation(squares_, count_))};
  }

  [[nodiscard]] Vector influence(std::span<const double> /*point*/) const override {
    Vector shifts = leave_one_out().mean;
    for (double& shift : shifts) shift = mean_ - shift;
    return shifts;
  }

  [[nodiscard]] Forecast leave_one_out() const override {
    const double others = std::max(count_ - 1, 1.0);
    Forecast forecast;
    for (const double value : values_) {
      const double residual = value - mean_;
      forecast.mean.push_back(mean_ - (residual / others));
      forecast.sigma.push_back(deviation(squares_ - (residual * residual * count_ / others), others));
    }
    return forecast;
  }

  [[nodiscard]] Vector acquisition(const Tensor& points) const override { return Vector(points.rows()); }

 private:
  static double deviation(double squares, double count) {
    return count < 2 ? 0 : std::sqrt(std::max(squares, 0.0) / (count - 1));
  }

  Vector values_;
  double count_;
  double mean_ = 0;
  double squares_ = 0;  // Σ (value − mean)²
};

class RandomMethod final : public Method {
 public:
  void learn(const History& /*history*/, Random& /*random*/) override {}

  /// Proposes nothing, which leaves the optimizer to draw an untried point or candidate.
  [[nodiscard]] std::optional<Vector> propose(const History& /*history*/, const Tensor* /*candidates*/,
                                              Random& /*random*/) const override {
    return std::nullopt;
  }

  [[nodiscard]] std::unique_ptr<Model> model(const History& history, Random& /*random*/) const override {
    return std::make_unique<MeanModel>(history.values());
  }

  [[nodiscard]] std::size_t lifetime() const override { return 64; }
};

}  // namespace

std::unique_ptr<Method> make_random_method(const Encoding& /*encoding*/, const Options& /*options*/) {
  return std::make_unique<RandomMethod>();
}

}  // namespace nninf
