/// Choosing hyperparameters, a warp and axes by the marginal likelihood.
module nninf.influence:tuning;

import nninf.hessian_lowrank;
import nninf.standard;
import nninf.surrogate;
import nninf.tensor_autodiff;
import :kernel_posterior;
import :kernel_surrogate;

namespace nninf {

/// A training set as the marginal likelihood needs it.
struct Observations {
  ModelInputs inputs;
  Frame frame;
  std::shared_ptr<const FeatureTable> table;
  Vector values;
  Vector errors;
  Vector noise_shares;  ///< one for each value
  Hyperpriors priors;
  int harshest_warp;
  double warp_cost;
  std::vector<Tensor> offset_covariances;  ///< one for each blocking
};

/// The covariance of the observations, less their own noise: the kernel's, and the offsets' among the first.
Tensor with_offsets(Tensor gram, const Observations& data, const Hyperparameters& hyper);

/// The model under one tuning.
struct Assessment {
  Warp warp;
  Kernel kernel;
  GaussNewtonCurvature curvature;
  MarginalLikelihood likelihood;
  double level;  ///< what brings the prior mean to the targets' mean of 0
  double cost;   ///< −log posterior

  [[nodiscard]] KernelPosterior::Solution solution() && {
    return {std::move(kernel), std::move(curvature), std::move(likelihood.dual), likelihood.amplitude, level};
  }
};

/// All that one fit hands on to the next.
struct Tuning {
  /// The data's frame along `axes`, scaled so that the points spread as far as along the coordinates.
  [[nodiscard]] Frame frame(const Observations& data) const;
  /// Also walks through the levels of warp, while the marginal likelihood rises by more than they cost.
  Assessment assess(const Observations& data);
  /// One step on the marginal likelihood, from an assessment of this tuning.
  void step(const Assessment& now, const Observations& data);
  void tune(const Observations& data, std::size_t steps);

  Rprop rprop;
  int warp_level = 0;
  Tensor axes{};  ///< for `Frame`; empty for the coordinates
};

/// The directions in which the mean varies at `points`, the steeper the longer: the eigenvectors of the
/// mean outer product of its unit gradients (an active subspace: Constantine et al., 2014). Requires a
/// space with no choice.
Tensor principal_axes(const Posterior& posterior, const Tensor& points);

}  // namespace nninf
