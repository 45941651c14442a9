module;

#include <cmath>
#include <span>
#include <vector>

module nninf.hessian_lowrank;

import nninf.tensor_autodiff;

namespace nninf {

MarginalLikelihood::MarginalLikelihood(const GaussNewtonCurvature& curvature, std::span<const double> targets,
                                       bool free_amplitude)
    : dual(curvature.dual(targets)) {
  const auto count = static_cast<double>(targets.size());
  const double misfit = dot(targets, dual);
  if (free_amplitude && misfit > 0) amplitude = misfit / count;
  cost = ((misfit / amplitude) + (count * std::log(amplitude)) + curvature.log_determinant()) / 2;
}

Tensor MarginalLikelihood::gradient(const GaussNewtonCurvature& curvature) const {
  Tensor result = curvature.inverse();
  const Tensor row = Tensor::from_row(dual);
  multiply_into(result, row, row, Transpose::left, -0.5 / amplitude, 0.5);
  return result;
}

}  // namespace nninf
