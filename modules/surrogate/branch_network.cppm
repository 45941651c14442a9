/// The default method's network. With z the inputs scaled by their inverse lengthscales, it sums a constant
/// and:
///
///   dense    Σ_k v_k sin(w_k · z + b_k)     infinitely many sine units, with Student-t frequencies
///   pairs    Σ_ij c_ij z_i z_j              products of two inputs
///   singles  Σ_jf u_jf sin(ω_f z_j + ·)     sine units that each see one input
///   bowl     a |z|² + t · z                 a round bowl anywhere, which few results can locate
///
/// Only the readout θ = (v, c, u, a, t) is fitted, so the output gradients φ = ∇θ g are the units'
/// activations, and all that is needed of them is the tangent kernel φ(p)ᵀ φ(q). The dense branch's share of
/// that is the Matérn 5/2 kernel (1 + r + r²/3) e^−r, with r ∝ |z − z′|.
///
/// A choice with descriptors keeps its indicators in z too. There may be very many, so only their products
/// are computed.
export module nninf.surrogate:branch_network;

import nninf.standard;
import nninf.tensor_autodiff;
import :facets;
import :hyperparameters;
import :inputs;

export namespace nninf {

/// What the network computes for some points, one row for each.
struct Activations {
  Tensor inputs;    ///< z
  Vector squares;   ///< |z|²
  Tensor singles;   ///< the single-input units: every sine, every cosine, then the choices' inputs
  Tensor labels{};  ///< the position of each described choice's label; negative for none
};

/// φ(p)ᵀ φ(q) for two sets of points, with the terms that its derivatives need.
struct Similarity {
  Tensor value;
  Tensor products;     ///< z_p · z_q
  Tensor dense;        ///< the dense branch's share of the value
  Tensor dense_slope;  ///< and its derivative by |z_p − z_q|²
};

class BranchNetwork {
 public:
  BranchNetwork(ModelInputs inputs, const Frame& frame, const Hyperparameters& hyper);

  [[nodiscard]] Activations forward(const Tensor& points) const;
  [[nodiscard]] Similarity similarity(const Activations& p, const Activations& q) const;
  /// φ(p)ᵀ φ(p).
  [[nodiscard]] Vector self_similarity(const Activations& p) const;

  /// The gradient of Σ weights ∘ `between` + Σ self_weights ∘ `self_similarity`, by the points behind `p`.
  [[nodiscard]] Tensor point_gradient(const Activations& p, const Activations& q, const Similarity& between,
                                      const Tensor& weights, std::span<const double> self_weights) const;
  /// The gradient of Σ weights ∘ `gram` by the network's own hyperparameters. Requires symmetric weights.
  [[nodiscard]] Hyperparameters hyper_gradient(const Activations& p, const Similarity& gram,
                                               const Tensor& weights) const;

 private:
  /// But for the singles, the kernel is a function of each z_p · z_q, |z_p|² and |z_q|². This is a gradient
  /// by the first two.
  struct ByGeometry {
    Tensor products;
    Vector squares;
  };

  void forward_singles(Activations& p) const;
  /// The product of the centred and scaled indicators of two labels of the `k`th described choice.
  [[nodiscard]] double label_product(std::size_t k, double a, double b) const;
  [[nodiscard]] Tensor label_products(std::size_t k, const Activations& p, const Activations& q) const;
  /// Of Σ weights ∘ `between`.
  [[nodiscard]] ByGeometry by_geometry(const Activations& q, const Similarity& between,
                                       const Tensor& weights) const;
  /// These give gradients by z.
  [[nodiscard]] static Tensor through_geometry(const Activations& p, const Activations& q,
                                               const ByGeometry& by);
  [[nodiscard]] Tensor through_singles(const Activations& p, const Tensor& by_singles) const;

  static constexpr double pair_offset = 0.5;     // gives the pair branch its linear terms
  static constexpr double typical_square = 0.3;  // of |z|², so that the bowl has a mean near zero

  ModelInputs inputs_;
  Vector centre_;
  Tensor axes_;
  Vector inverse_lengthscales_;  // by input; their squares sum to 1 over the coordinates
  Vector scales_;                // z = (input − centre) · scale
  FacetShares facets_;
  Vector label_gains_;  // by described choice: the square of its indicators' scale
  Vector label_means_;  // and their mean
  double dense_rate_;   // r² = rate · |z − z′|²
  double dense_gain_;
  double pair_gain_;
  double single_gain_;
  double bowl_gain_;
  double tilt_gain_;         // the prior variance of t
  Vector frequencies_;       // of the units that see one number
  std::size_t numbers_ = 0;  // inputs that are not of a choice
};

}  // namespace nninf
