module;

#include <algorithm>
#include <cstddef>
#include <span>
#include <utility>
#include <vector>

#include "../tensor_autodiff/xtensor_view.hpp"

module nninf.influence;

import nninf.hessian_lowrank;
import nninf.tensor_autodiff;

namespace nninf {

Variance damped_variance(const GaussNewtonCurvature& curvature, const Tensor& similarities,
                         std::span<const double> self, bool derivatives) {
  Variance result{.value = {}, .by_similarity = {}, .by_self = 1};
  result.value = curvature.explained(similarities, derivatives ? &result.by_similarity : nullptr);
  constexpr double rounding = 1e-15;
  assign(row_view(result.value),
         xt::maximum(row_view(self) - row_view(result.value), rounding * row_view(self)));
  for (double& weight : result.by_similarity.values()) weight *= -2;
  return result;
}

Variance residual_variance(const GaussNewtonCurvature& curvature, const Tensor& similarities,
                           std::span<const double> dual, bool derivatives) {
  const auto count = static_cast<double>(dual.size());
  const auto residuals = row_view(curvature.noise()) * row_view(dual);
  Tensor weights;
  Variance result{.value = curvature.explained(similarities, &weights), .by_similarity = {}, .by_self = 0};
  const auto influences = matrix_view(weights);
  assign(influences, influences * residuals);
  for (std::size_t i = 0; i < weights.rows(); ++i)
    result.value[i] = count * dot(weights.row(i), weights.row(i));
  assign(influences, 2 * count * influences * residuals);
  if (derivatives) static_cast<void>(curvature.explained(std::move(weights), &result.by_similarity));
  return result;
}

// 1 − h_i = λ_i (K⁻¹)_ii.
LeaveOneOut leave_one_out(const GaussNewtonCurvature& curvature, std::span<const double> dual) {
  const Tensor inverse = curvature.inverse();
  LeaveOneOut result{Vector(dual.size()), Vector(dual.size())};
  assign(row_view(result.variances), 1.0 / diagonal_of(inverse));
  assign(row_view(result.residuals), row_view(dual) * row_view(result.variances));
  return result;
}

}  // namespace nninf
