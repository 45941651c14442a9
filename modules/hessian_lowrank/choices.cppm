/// The likelihood of choices, as a curvature.
///
/// A choice says that a gap, the loser's value minus the winner's, is above 0 once noise is added.
/// Expectation propagation (Minka, 2001) replaces each by the Gaussian observation of its gap that leaves the
/// same mean and variance. Those observations then have a Gauss-Newton curvature, and influences, like any
/// others.
export module nninf.hessian_lowrank:choices;

import nninf.standard;
import nninf.tensor_autodiff;
import :gauss_newton;

export namespace nninf {

/// Each choice as an observation of its gap.
struct ChoiceSites {
  Vector precisions{};
  Vector targets{};

  /// One sweep over all of them, from none if they are empty. `gram` and `means` are the gaps' prior, `noise`
  /// is the variance added to each, and `lapse` the chance that a choice is made blindly. Returns the largest
  /// move of a gap's mean, in σ.
  double refine(const Tensor& gram, const Vector& means, double noise, double lapse);
  [[nodiscard]] GaussNewtonCurvature curvature(const Tensor& gram, double noise) const;
};

}  // namespace nninf
