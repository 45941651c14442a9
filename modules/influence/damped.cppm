/// Influence under the damped Gauss-Newton curvature. Observation i moves a prediction by φᵀ H⁻¹ J_i r_i /
/// λ_i, which is (K⁻¹ k)_i r_i for its residual r_i.
export module nninf.influence:damped;

import nninf.hessian_lowrank;
import nninf.standard;
import nninf.tensor_autodiff;

export namespace nninf {

/// A variance for each point, with its derivatives if they were asked for.
struct Variance {
  Vector value;
  Tensor by_similarity;  ///< by k = J φ
  double by_self = 0;    ///< by φᵀ φ
};

/// σ² = φᵀ H⁻¹ φ: the sum of the squared influences of the observations and of each weight's anchor, with
/// every residual at its noise level. It equals the linearised Laplace variance. `self` holds each φᵀ φ.
Variance damped_variance(const GaussNewtonCurvature& curvature, const Tensor& similarities,
                         std::span<const double> self, bool derivatives);

/// The paper's σ² under the same curvature: the mean squared influence on the mean loss, with the actual
/// residuals. It vanishes where the network fits its data.
Variance residual_variance(const GaussNewtonCurvature& curvature, const Tensor& similarities,
                           std::span<const double> dual, bool derivatives);

/// Each observation as the others predict it, with no retraining. With leverage h_i:
struct LeaveOneOut {
  Vector residuals;  ///< r_i / (1 − h_i)
  Vector variances;  ///< λ_i / (1 − h_i), noise included
};
LeaveOneOut leave_one_out(const GaussNewtonCurvature& curvature, std::span<const double> dual);

}  // namespace nninf
