module;

#include <algorithm>
#include <cstddef>
#include <span>
#include <utility>
#include <vector>

module nninf.influence;

import nninf.hessian_lowrank;
import nninf.tensor_autodiff;

namespace nninf {

Variance damped_variance(const GaussNewtonCurvature& curvature, const Tensor& similarities,
                         std::span<const double> self, bool derivatives) {
  Variance result{.value = {}, .by_similarity = {}, .by_self = 1};
  result.value = curvature.explained(similarities, derivatives ? &result.by_similarity : nullptr);
  for (std::size_t i = 0; i < self.size(); ++i) {
    result.value[i] = std::max(self[i] - result.value[i], 1e-15 * self[i]);  // below this, it is rounding
  }
  for (double& weight : result.by_similarity.values()) weight *= -2;
  return result;
}

Variance residual_variance(const GaussNewtonCurvature& curvature, const Tensor& similarities,
                           std::span<const double> dual, bool derivatives) {
  const auto count = static_cast<double>(dual.size());
  Variance result{.value = {}, .by_similarity = {}, .by_self = 0};
  Tensor weights;
  result.value = curvature.explained(similarities, &weights);
  for (std::size_t i = 0; i < weights.rows(); ++i) {
    result.value[i] = 0;
    for (std::size_t j = 0; j < dual.size(); ++j) {
      const double residual = curvature.noise()[j] * dual[j];
      const double influence = weights(i, j) * residual;
      result.value[i] += count * influence * influence;
      weights(i, j) = 2 * count * influence * residual;
    }
  }
  if (derivatives) static_cast<void>(curvature.explained(std::move(weights), &result.by_similarity));
  return result;
}

// 1 − h_i = λ_i (K⁻¹)_ii.
LeaveOneOut leave_one_out(const GaussNewtonCurvature& curvature, std::span<const double> dual) {
  const Tensor inverse = curvature.inverse();
  LeaveOneOut result;
  for (std::size_t i = 0; i < dual.size(); ++i) {
    result.residuals.push_back(dual[i] / inverse(i, i));
    result.variances.push_back(1 / inverse(i, i));
  }
  return result;
}

}  // namespace nninf
