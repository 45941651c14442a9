module;

#include <cstddef>
#include <span>
#include <utility>
#include <vector>

#include "../tensor_autodiff/xtensor_view.hpp"

module nninf.hessian_lowrank;

import nninf.tensor_autodiff;

namespace nninf {
namespace {

Cholesky damped_factor(Tensor gram, const Vector& noise) {
  for (std::size_t i = 0; i < noise.size(); ++i) gram(i, i) += noise[i];
  return Cholesky::with_jitter(gram);
}

}  // namespace

GaussNewtonCurvature::GaussNewtonCurvature(Tensor gram, Vector noise)
    : noise_(std::move(noise)), factor_(damped_factor(std::move(gram), noise_)) {}

Vector GaussNewtonCurvature::explained(Tensor similarities, Tensor* weights) const {
  factor_.whiten_rows(similarities);
  Vector result(similarities.rows());
  for (std::size_t i = 0; i < result.size(); ++i) result[i] = dot(similarities.row(i), similarities.row(i));
  if (weights != nullptr) {
    factor_.back_substitute_rows(similarities);
    *weights = std::move(similarities);
  }
  return result;
}

}  // namespace nninf
