/// The covariance of the Gaussian-process baselines, and the fit of its hyperparameters.
export module nninf.surrogate:gaussian_process;

import nninf.standard;
import nninf.tensor_autodiff;

export namespace nninf {

/// K = variance · Matérn(x, x') + Σ gains_k · G_k + noise · I, for Gram matrices G_k that the caller gives.
struct Covariance {
  Vector lengths{};  ///< one for each input
  double variance = 1;
  double noise = 1e-3;
  Vector gains{};

  /// Where the fit starts, and what its prior leans to, for inputs in [0, 1] and standardised values.
  static Covariance typical(std::size_t inputs, std::size_t grams);
  bool operator==(const Covariance&) const;
};

/// The Matérn 5/2 kernel variance · (1 + r + r²/3) e^−r, with r = √5 |(x − x') / lengths|. Cheap to copy.
class Matern {
 public:
  Matern(const Covariance& covariance, const Tensor& anchors);

  /// Between each row of `points` and each anchor. It can be differentiated once.
  [[nodiscard]] autodiff::Variable operator()(const autodiff::Variable& points) const;

 private:
  struct Anchors;
  std::shared_ptr<const Anchors> anchors_;
};

/// Results that a covariance is to explain.
struct CovarianceData {
  Tensor points{};
  Vector values{};
  Vector errors{};  ///< known variances, added to the noise
  std::vector<Tensor> grams{};
};

/// −log p(values | covariance), up to a constant. `gradient` receives its derivatives by the logarithms
/// of the lengths, the variance, the noise and the gains, in that order.
double negative_log_evidence(const Covariance& covariance, const CovarianceData& data, Vector& gradient);

/// Takes `steps` from `start` toward the most probable hyperparameters. Beyond 50 inputs they share a length.
Covariance fit_covariance(const Covariance& start, const CovarianceData& data, std::size_t steps);

}  // namespace nninf
