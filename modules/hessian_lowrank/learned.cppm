/// The paper's curvature: exact Hessian-vector products, and a factor P trained on them.
export module nninf.hessian_lowrank:learned;

import nninf.standard;
import nninf.surrogate;
import nninf.tensor_autodiff;

export namespace nninf {

/// H v for each row v of `vectors`, where H is the Hessian of the scalar `loss` by `weights`, end to end.
/// Each is a second backward pass: ∇θ (vᵀ ν) with ν = ∇θ loss, and v held constant.
Tensor hessian_products(const autodiff::Variable& loss, const std::vector<autodiff::Variable>& weights,
                        const Tensor& vectors);

/// (P Pᵀ)⁺ = U Σ⁺² Uᵀ, where P = U Σ Vᵀ.
class PseudoInverse {
 public:
  /// `factor` is Pᵀ.
  explicit PseudoInverse(const Tensor& factor);

  /// (P Pᵀ)⁺ v for each row v.
  [[nodiscard]] Tensor apply(const Tensor& vectors) const;
  /// Σ⁺ Uᵀ: a matrix R with Rᵀ R = (P Pᵀ)⁺.
  [[nodiscard]] const Tensor& root() const { return root_; }

 private:
  Tensor root_;
};

/// H ≈ P Pᵀ, as the tied-weight network v ↦ P Pᵀ v.
class LowRankHessian {
 public:
  /// A random P of `size` × min(`rank`, `size`).
  LowRankHessian(std::size_t size, std::size_t rank, Random& random);

  /// Takes `steps` of Adam on the squared error, from the present P. Row i of `products` is H times row i
  /// of `vectors`.
  void train(Tensor vectors, Tensor products, std::size_t steps);
  /// P Pᵀ v for each row v.
  [[nodiscard]] Tensor apply(const Tensor& vectors) const;
  [[nodiscard]] PseudoInverse pseudo_inverse() const { return PseudoInverse(factor_); }

 private:
  Tensor factor_;  // Pᵀ
  Adam adam_;
};

}  // namespace nninf
