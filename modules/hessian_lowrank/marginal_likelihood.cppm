export module nninf.hessian_lowrank:marginal_likelihood;

import nninf.standard;
import nninf.tensor_autodiff;
import :gauss_newton;

export namespace nninf {

/// How well a curvature explains targets y, which are taken as drawn from N(0, a K) (MacKay, 1992).
struct MarginalLikelihood {
  /// With `free_amplitude`, a takes its best value, yᵀ K⁻¹ y / n. Otherwise it is 1.
  MarginalLikelihood(const GaussNewtonCurvature& curvature, std::span<const double> targets,
                     bool free_amplitude);

  /// The gradient of `cost` by K: (K⁻¹ − dual dualᵀ / a) / 2.
  [[nodiscard]] Tensor gradient(const GaussNewtonCurvature& curvature) const;

  Vector dual;           ///< K⁻¹ y
  double amplitude = 1;  ///< a
  double cost = 0;       ///< −log p(y), less (n / 2) log 2π
};

}  // namespace nninf
