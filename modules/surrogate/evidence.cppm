/// Tuning a BranchNetwork's hyperparameters by the evidence of its linearisation.
export module nninf.surrogate:evidence;

import nninf.standard;
import nninf.tensor_autodiff;
import :branch_network;

export namespace nninf {

/// Targets y are taken as drawn from N(0, a K), with K = J Jᵀ + Λ. Λ is the network's noise plus each
/// observation's `known_noise`. Where none is known, the amplitude a takes its best value, yᵀ K⁻¹ y / n.
class Evidence {
 public:
  /// `network` is at its anchor, and outlives this.
  Evidence(const BranchNetwork& network, const Tensor& points, std::span<const double> known_noise);

  /// −log p(y), up to terms that depend on neither y nor the hyperparameters.
  [[nodiscard]] double cost(std::span<const double> targets) const;
  /// Its gradient by the log hyperparameters.
  [[nodiscard]] Vector gradient(std::span<const double> targets) const;
  /// K⁻¹ y.
  [[nodiscard]] Vector dual(std::span<const double> targets) const { return factor_.solve(targets); }
  [[nodiscard]] double amplitude(std::span<const double> targets, std::span<const double> dual) const;
  [[nodiscard]] const Activations& activations() const { return activations_; }

 private:
  const BranchNetwork* network_;
  Activations activations_;
  Similarity gram_;
  Cholesky factor_;
  bool free_amplitude_;
};

/// What a network is expected to see, which sets the prior on its hyperparameters.
struct Outlook {
  bool local = false;  ///< a region around good results, which is often close to a bowl; or the whole space
  bool noisy = false;
};

/// Descends on the evidence's cost plus a prior. Its steps follow only the gradient's signs (Rprop), so it
/// keeps its pace while the data change under it.
class Tuner {
 public:
  /// Starts near the prior's centre.
  Tuner(std::size_t count, Outlook outlook);

  [[nodiscard]] const Hyperparameters& current() const { return current_; }
  /// −log prior at `current()`, up to a constant.
  [[nodiscard]] double prior_cost() const;
  /// `gradient` is that of the evidence's cost at `current()`.
  void step(std::span<const double> gradient);
  void restart(Hyperparameters start);

 private:
  Outlook outlook_;
  Hyperparameters current_;
  Vector strides_;
  Vector last_slopes_;
};

}  // namespace nninf
