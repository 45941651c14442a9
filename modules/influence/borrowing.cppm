/// Earlier campaigns and cheap fidelities as terms of the kernel. With m_s the prediction of lender s, a
/// result is
///
///   Σ_s w_s m_s(x) + the branch network + its blocks' offsets + noise.
///
/// The weights w are a readout like any other, so a few results can already turn one negative, and the
/// network learns only what the lenders miss.
export module nninf.influence:borrowing;

import nninf.standard;
import nninf.surrogate;
import nninf.tensor_autodiff;
import :kernel_posterior;
import :posterior;

export namespace nninf {

/// How far lenders are trusted before there is a result: halfway between useless and exact.
inline constexpr double prior_trust = 0.5;

/// The lenders' predictions as features, and the prior of their weights.
class LenderTerms {
 public:
  /// Targets have a variance of 1 over the results' `points`, however close those lie, so the terms are
  /// scaled to suit. With no points, they are not.
  LenderTerms(Lenders lenders, const Tensor& points);

  [[nodiscard]] const Lenders& lenders() const { return lenders_; }
  /// m, with a column for each lender.
  [[nodiscard]] Tensor at(const Tensor& points) const;
  [[nodiscard]] const Vector& prior_weights() const { return prior_weights_; }
  /// Their prior covariance, under the log gains of the groups of `features`.
  [[nodiscard]] Tensor prior_covariance(std::span<const double> log_gains) const;
  /// Two groups: one moves all the weights together, and the other each by itself.
  [[nodiscard]] FeatureMap features() const;

 private:
  Lenders lenders_;
  Vector prior_weights_;
  std::vector<Tensor> loadings_;  // by group: its features are m times this
};

/// The weights that a fit has found.
class Borrowing {
 public:
  Borrowing(LenderTerms terms, std::shared_ptr<const KernelPosterior::Solution> solution,
            std::span<const double> log_gains);

  [[nodiscard]] const Lenders& lenders() const { return terms_.lenders(); }
  /// The square of the proxy's weight: how much variance each unit of its own makes. 0 without one.
  [[nodiscard]] double proxy_gain() const { return proxy_gain_; }

  struct Influences {
    std::shared_ptr<const Lender> lender;
    Vector by_point;
  };
  /// The influence of each lender's results, and then of their lenders', on the sum of `shares` times the
  /// mean at `points`. It is exact in each lender's model, and of the first order in this one.
  [[nodiscard]] std::vector<Influences> influence(const Tensor& points, const Vector& shares) const;

 private:
  LenderTerms terms_;
  std::shared_ptr<const KernelPosterior::Solution> solution_;
  Tensor covariance_;  // G, the weights' prior
  Tensor table_;       // m at the kernel's points
  Vector weights_;
  double proxy_gain_ = 0;
};

/// A `KernelPosterior` with a `Borrowing`. Its σ also holds what is still unknown of the proxy.
std::shared_ptr<const Posterior> borrowing_posterior(
    Warp warp, const std::shared_ptr<const KernelPosterior::Solution>& solution, LenderTerms terms,
    std::span<const double> log_gains);

/// The correlation that `posterior` implies between its true values and the lender's predictions, over the
/// lender's points.
double trust_in(const Lender& lender, const Posterior& posterior);

}  // namespace nninf
