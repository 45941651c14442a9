export module nninf.surrogate:estimate;

import nninf.standard;
import nninf.tensor_autodiff;

export namespace nninf {

/// A surrogate's mean μ and deviation σ at each of some points.
struct Estimate {
  Vector mean{};
  Vector sigma{};
  /// Row i is the gradient of by_mean_i · μ_i + by_sigma_i · σ_i by point i. The surrogate must still exist.
  std::function<Tensor(const Vector& by_mean, const Vector& by_sigma)> gradient{};
};

}  // namespace nninf
