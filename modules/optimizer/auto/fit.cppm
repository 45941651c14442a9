/// The default method's surrogate, assembled: warp, network, curvature and influence.
module nninf.optimizer:fit;

import nninf.acquisition;
import nninf.hessian_lowrank;
import nninf.influence;
import nninf.space;
import nninf.standard;
import nninf.surrogate;
import nninf.tensor_autodiff;

namespace nninf {

/// The network sees (x − centre) · scale, so that a region of any size looks alike to it.
struct Frame {
  /// The whole space.
  static Frame whole(const Encoding& encoding);
  /// Within `radius` of a point. Choices are seen as in the whole space.
  static Frame around(const Encoding& encoding, std::span<const double> point, double radius);

  [[nodiscard]] Tensor apply(Tensor points) const;

  Vector centre;
  Vector scale;
};

/// What one fit learns from.
struct Observations {
  Frame frame;
  Tensor points;
  Vector values;
  Vector errors;     ///< standard errors; 0 where unknown
  Tensor pending{};  ///< these lower σ as results would, and leave the mean alone
};

/// A trained network with its curvature. Means and deviations are in the units of the warp's targets.
class Fit {
 public:
  using Criterion = std::function<Merit(double mean, double sigma)>;
  enum class Sigma { damped, residual };

  struct Moments {
    Vector mean;
    Vector sigma;
  };

  /// Trains `network` from where `evidence`, its own on the same observations, leaves it.
  Fit(BranchNetwork network, const Observations& data, Warp warp, const Evidence& evidence);

  [[nodiscard]] Moments predict(const Tensor& points) const;
  /// An `Acquisition`: the criterion at each point, with its gradient if asked for.
  Vector score(const Tensor& points, const Criterion& criterion, Sigma sigma, Tensor* gradients) const;

  /// The mean at each observation, then at each pending point.
  [[nodiscard]] const Vector& fitted() const { return solution_.fitted; }
  /// The deviation of a new measurement around the true value.
  [[nodiscard]] double noise() const;
  [[nodiscard]] const Warp& warp() const { return warp_; }

  /// These two require no pending points. Each observation's target, as the others predict it:
  [[nodiscard]] Moments leave_one_out() const;
  /// How far the mean at `point` falls when each observation is left out.
  [[nodiscard]] Vector influence(std::span<const double> point) const;

 private:
  struct Solution {
    Activations rows;
    GaussNewtonCurvature curvature;
    Vector dual;
    Vector fitted;
    double amplitude;
  };
  static Solution solve(BranchNetwork& network, const Observations& data, const Warp& warp,
                        const Evidence& evidence);

  BranchNetwork network_;
  Frame frame_;
  Warp warp_;
  Solution solution_;
};

/// The variance of each target that the standard errors account for.
Vector known_noise(const Observations& data, const Warp& warp);

}  // namespace nninf
