export module nninf.influence:kernel_posterior;

import nninf.hessian_lowrank;
import nninf.standard;
import nninf.surrogate;
import nninf.tensor_autodiff;
import :damped;
import :posterior;

export namespace nninf {

enum class Sigma {
  damped,    ///< `damped_variance`
  residual,  ///< `residual_variance`, the paper's
};

/// The posterior of a model that is linear in its weights, solved in sample space. With f the values at the
/// kernel's points, the observations are A f: results, where A = I, or the gaps between compared points.
///
///   mean(x) = m(x) + (A k_x)ᵀ dual,   covariance(x, x′) = k(x, x′) − (A k_x)ᵀ K⁻¹ (A k_x′)
class KernelPosterior : public Posterior {
 public:
  struct Solution {
    Kernel kernel;
    GaussNewtonCurvature curvature;  ///< of the observations, then of any pending points
    Vector dual;                     ///< zero for pending points, so that they leave the mean alone
    double amplitude = 1;            ///< multiplies every variance
    double level = 0;                ///< is added to the kernel's prior mean
    Sigma sigma = Sigma::damped;

    Tensor gaps{};        ///< A; empty for I
    Rows choice_sizes{};  ///< how many gaps each choice has
    double unit = 1;      ///< of the answers
    Vector offsets{};     ///< as `Posterior::offsets` gives them
  };

  /// Given a `baseline`, it is the posterior of the value less its mean over those of the kernel's points.
  KernelPosterior(Warp warp, std::shared_ptr<const Solution> solution, const Rows& baseline = {});

  [[nodiscard]] std::vector<Prediction> predict_batch(const Tensor& points,
                                                      Pullback* pullback) const override;
  [[nodiscard]] Vector means(const Tensor& points) const override;
  [[nodiscard]] Tensor gradient_of_means(const Tensor& points, const Vector& weights) const override;
  [[nodiscard]] Tensor covariance(const Tensor& points) const override;
  [[nodiscard]] Vector fitted() const override;
  [[nodiscard]] double noise() const override;
  [[nodiscard]] Vector offsets() const override { return solution_->offsets; }
  /// With gaps, it has an entry for each choice.
  [[nodiscard]] Vector influence(std::span<const double> point) const override;
  /// With gaps, it is empty.
  [[nodiscard]] std::vector<Prediction> leave_one_out() const override;

 private:
  [[nodiscard]] std::size_t rows_per_pass() const override { return solution_->kernel.rows_per_pass(); }
  [[nodiscard]] bool is_compared() const { return solution_->gaps.rows() > 0; }
  /// The prior of the value less the baseline's, with its similarities to the observations.
  [[nodiscard]] PriorRows prior_at(const Tensor& points, Kernel::Pullback* pullback = nullptr) const;
  [[nodiscard]] Vector means_under(const PriorRows& prior) const;
  [[nodiscard]] const LeaveOneOut& held_out() const;

  std::shared_ptr<const Solution> solution_;
  Vector baseline_;  // w, a weight for each of the kernel's points; or empty
  Vector baseline_similarities_;
  mutable std::mutex mutex_;
  mutable std::optional<LeaveOneOut> held_out_;  // it costs as much as the fit, so it is kept
};

}  // namespace nninf
