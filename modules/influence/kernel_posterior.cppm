export module nninf.influence:kernel_posterior;

import nninf.hessian_lowrank;
import nninf.standard;
import nninf.surrogate;
import nninf.tensor_autodiff;
import :posterior;

export namespace nninf {

enum class Sigma {
  damped,    ///< `damped_variance`
  residual,  ///< `residual_variance`, the paper's
};

/// The posterior of a model that is linear in its weights, solved in sample space.
class KernelPosterior final : public Posterior {
 public:
  /// How the mean and σ follow from a kernel.
  struct Solution {
    Kernel kernel;
    GaussNewtonCurvature curvature;  ///< of the results, then of any pending points
    Vector dual;                     ///< zero for pending points, so that they leave the mean alone
    double amplitude = 1;            ///< multiplies every variance
    double level = 0;                ///< is added to the kernel's prior mean
  };

  KernelPosterior(Warp warp, Solution solution, Sigma sigma, Vector inverse_lengthscales = {});

  [[nodiscard]] std::vector<Prediction> predict_batch(const Tensor& points,
                                                      Pullback* pullback) const override;
  [[nodiscard]] Vector means(const Tensor& points) const override;
  [[nodiscard]] Vector fitted() const override;
  [[nodiscard]] double noise() const override;
  [[nodiscard]] Vector inverse_lengthscales() const override { return inverse_lengthscales_; }
  [[nodiscard]] Vector influence(std::span<const double> point) const override;
  [[nodiscard]] std::vector<Prediction> leave_one_out() const override;

 private:
  [[nodiscard]] std::size_t rows_per_pass() const override { return solution_.kernel.rows_per_pass(); }
  [[nodiscard]] double mean_at(const PriorRows& prior, std::size_t row) const;

  Solution solution_;
  Sigma sigma_;
  Vector inverse_lengthscales_;
};

}  // namespace nninf
