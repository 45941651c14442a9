/// Posteriors that are linear in their unknowns, and so are solved in sample space.
export module nninf.optimizer:kernel_posterior;

import nninf.hessian_lowrank;
import nninf.standard;
import nninf.surrogate;
import nninf.tensor_autodiff;
import :method;
import :posterior;

export namespace nninf {

/// What is believed of some points before any result, with one row for each.
struct PriorRows {
  autodiff::Variable mean;
  autodiff::Variable variance;
  autodiff::Variable covariances;  ///< with each training point
};
using Prior = std::function<PriorRows(const autodiff::Variable& points)>;

/// A column of `rows` copies of `value`.
autodiff::Variable constant_column(std::size_t rows, double value);
/// Mean zero and the Matérn part of `covariance`.
Prior smooth_prior(const Covariance& covariance, const Tensor& training_points);

/// A prior at the training points. While they only grow, just the new rows are computed.
class TrainedPrior {
 public:
  /// The rows that `points` adds to those of the last update. Nothing if it differs in any other way,
  /// or if the covariance has changed.
  [[nodiscard]] std::optional<Tensor> added(const Covariance& covariance, const Tensor& points) const;
  /// `latest` is the prior at the last rows of `points`: at all of them, or at those added.
  const PriorRows& update(const Covariance& covariance, const Tensor& points, const PriorRows& latest);

 private:
  Covariance covariance_;
  autodiff::Variable points_;
  PriorRows rows_{};
};

class KernelPosterior final : public Posterior {
 public:
  enum class Sigma {
    damped,     ///< the posterior's own deviation
    influence,  ///< the root mean squared influence of the training points
  };

  /// `trained` is `prior` at the training points.
  KernelPosterior(Prior prior, const PriorRows& trained, const TrainingSet& set, double noise,
                  Sigma sigma = Sigma::damped);

  [[nodiscard]] Estimate estimate(const Tensor& points) const override;
  [[nodiscard]] double noise() const override { return noise_; }
  [[nodiscard]] Vector influence(std::span<const double> point) const override;
  [[nodiscard]] Forecast leave_one_out() const override;
  /// K⁻¹ (values − prior mean).
  [[nodiscard]] const Vector& dual() const { return dual_; }

 private:
  Prior prior_;
  Vector values_;
  double noise_;
  Sigma sigma_;
  GaussNewtonCurvature curvature_;
  Vector dual_;
};

/// A covariance that follows a growing training set. It is refitted when the set has grown by a fifth.
class CovarianceTracker {
 public:
  /// Adds the Gram matrices for the data's points, and takes any prior mean from its values.
  using Extend = std::function<void(CovarianceData&)>;

  /// A fit reads at most `most_rows` results, drawn at random.
  CovarianceTracker(std::size_t inputs, std::size_t grams, std::size_t most_rows = 128)
      : covariance_(Covariance::typical(inputs, grams)), most_rows_(most_rows) {}

  const Covariance& update(const TrainingSet& set, Random& random, const Extend& extend = nullptr);

 private:
  Covariance covariance_;
  std::size_t most_rows_;
  std::size_t fitted_size_ = 0;
};

}  // namespace nninf
