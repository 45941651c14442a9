export module nninf.hessian_lowrank:gauss_newton;

import nninf.standard;
import nninf.tensor_autodiff;

export namespace nninf {

/// The damped Gauss-Newton curvature H = Jᵀ Λ⁻¹ J + I, where J holds the per-sample output gradients and Λ
/// each observation's noise variance. It is P Pᵀ with P = Jᵀ Λ^−½, damped so that directions outside P keep
/// their uncertainty. All work is in sample space, through K = J Jᵀ + Λ: H⁻¹ = I − Jᵀ K⁻¹ J.
///
/// A point with output gradient φ appears as its row of similarities, k = J φ.
class GaussNewtonCurvature {
 public:
  /// `gram` is J Jᵀ, and `noise` the diagonal of Λ.
  GaussNewtonCurvature(Tensor gram, Vector noise);

  /// K⁻¹ targets. The weights that fit the targets are θ₀ + Jᵀ dual, and the residuals are Λ dual.
  [[nodiscard]] Vector dual(std::span<const double> targets) const { return factor_.solve(targets); }
  /// For each row k: kᵀ K⁻¹ k, which is φᵀ φ − φᵀ H⁻¹ φ. If `weights` is not null, it receives the rows K⁻¹
  /// k.
  [[nodiscard]] Vector explained(Tensor similarities, Tensor* weights = nullptr) const;
  /// K⁻¹.
  [[nodiscard]] Tensor inverse() const { return factor_.inverse(); }
  [[nodiscard]] double log_determinant() const { return factor_.log_determinant(); }
  [[nodiscard]] const Vector& noise() const { return noise_; }

 private:
  Vector noise_;
  Cholesky factor_;
};

}  // namespace nninf
