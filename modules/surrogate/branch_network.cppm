/// The default method's network. With z the inputs scaled by their relevances, it sums four branches:
///
///   dense    Σ_k v_k sin(w_k · z + b_k)     a trained layer of sine units
///   pairs    Σ_ij c_ij z_i z_j              products of two inputs
///   singles  Σ_jf u_jf sin(ω_f z_j + ·)     sine units that each see one input
///   bowl     a |z|² + t · z                 a round bowl anywhere, which few results can locate
///
/// It never forms a Jacobian J. A layer's share of J Jᵀ is (A Aᵀ) ∘ (B Bᵀ), where A holds its inputs and B
/// its sensitivities. The weights c, u, a and t are linear, so they live only in the dual solution.
export module nninf.surrogate:branch_network;

import nninf.standard;
import nninf.tensor_autodiff;

export namespace nninf {

struct InputRole {
  std::size_t group;  ///< inputs of one group share a relevance; groups count up from 0
  bool indicator;     ///< one of a choice's one-hot inputs
};

/// What the evidence tunes, as logarithms. A gain is a branch's prior variance. Only the ratios of the
/// relevances count.
struct Hyperparameters {
  enum Index : std::size_t {
    dense_scale,
    single_scale,
    dense_gain,
    pair_gain,
    single_gain,
    bowl_gain,
    noise,
    first_relevance
  };

  inline double operator[](std::size_t index) const { return std::exp(logs[index]); }

  Vector logs;
};

/// The factors of the per-sample output gradients φ(x), one row for each point.
struct Activations {
  Tensor inputs;   ///< z
  Tensor readout;  ///< the output's gradient by v, then u, then a and t
  Tensor slopes;   ///< the output's gradient by b
  Tensor cosines;  ///< of the dense units
  /// g(x; θ) − g(x; θ₀) − φ(x)ᵀ (θ − θ₀): what the linearisation at θ misses. Zero at the anchor θ₀.
  Vector bend;
  Tensor bend_by_angle;   ///< its gradient by the dense units' angles
  Tensor bend_by_anchor;  ///< and by their angles at θ₀
};

/// φ(p)ᵀ φ(q) for two sets of points, with the products that its derivatives need.
struct Similarity {
  Tensor value;
  Tensor inputs;  ///< z_p · z_q
  Tensor slopes;
};

/// A scalar's derivatives by what the network gives for a set of points. Empty members count as zero.
struct Sensitivity {
  Tensor similarity;  ///< by φ(p)ᵀ φ(q)
  Vector self{};      ///< by φ(p)ᵀ φ(p)
  Vector bend{};
};

class BranchNetwork {
 public:
  /// Draws the anchor θ₀, where the weights start.
  BranchNetwork(std::vector<InputRole> roles, std::size_t width, Random& random);

  [[nodiscard]] const Hyperparameters& hyperparameters() const { return hyper_; }
  /// Also returns the weights to their anchor.
  void set_hyperparameters(Hyperparameters hyper);

  [[nodiscard]] Activations forward(const Tensor& points) const;
  [[nodiscard]] Similarity similarity(const Activations& p, const Activations& q) const;
  [[nodiscard]] Vector self_similarity(const Activations& p) const;

  /// The gradient by the points behind `p`, with `q` held fixed.
  [[nodiscard]] Tensor input_gradient(const Activations& p, const Activations& q, const Similarity& between,
                                      const Sensitivity& by) const;
  /// The gradient of Σ weights ∘ J Jᵀ by the log hyperparameters. Requires symmetric weights.
  [[nodiscard]] Vector hyper_gradient(const Activations& p, const Similarity& gram, Tensor weights) const;

  /// One Gauss-Newton step: moves the dense layer toward θ₀ + Jᵀ dual, no further than its linearisation
  /// holds.
  void train_step(const Activations& p, std::span<const double> dual);

 private:
  struct DenseLayer {
    Tensor frequencies;  // inputs × units
    Vector phases;
    Vector outputs;
  };
  struct Cotangents;

  [[nodiscard]] Tensor angles(const DenseLayer& layer, const Tensor& inputs) const;
  [[nodiscard]] double unit_gain() const;
  [[nodiscard]] double frequency_gain() const;
  [[nodiscard]] double group_count() const { return static_cast<double>(roles_.back().group + 1); }
  [[nodiscard]] double bowl_tilt() const;
  [[nodiscard]] std::size_t wave_count() const { return single_frequencies_.size() * smooth_inputs_; }
  [[nodiscard]] std::size_t bowl_start() const {
    return width_ + (2 * wave_count()) + roles_.size() - smooth_inputs_;
  }
  [[nodiscard]] double relevance_norm() const;
  void scale_by_relevance(Tensor& rows) const;
  void forward_dense(Activations& p) const;
  void forward_bowl(Activations& p) const;
  void forward_singles(Activations& p) const;
  [[nodiscard]] Cotangents pull_back(const Activations& p, const Activations& q, const Similarity& between,
                                     const Sensitivity& by) const;
  [[nodiscard]] Tensor dense_gradient(const Activations& p, const Cotangents& by,
                                      const Vector& by_bend) const;
  [[nodiscard]] Tensor singles_gradient(const Activations& p, const Tensor& by_readout) const;

  static constexpr double pair_offset = 0.5;  // gives the pair branch its linear terms

  std::vector<InputRole> roles_;
  Hyperparameters hyper_;
  Vector single_frequencies_;
  std::size_t width_;
  std::size_t smooth_inputs_;  // those that are not indicators
  DenseLayer anchor_;
  DenseLayer layer_;
  bool at_anchor_ = true;
};

}  // namespace nninf
