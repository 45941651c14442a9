export module nninf.influence:kernel_surrogate;

import nninf.standard;
import nninf.surrogate;
import :kernel_posterior;
import :posterior;

export namespace nninf {

struct KernelSettings {
  std::function<Hyperpriors(bool noisy)> hyperpriors = smooth_hyperpriors;
  FeatureMap features{};
  Sigma sigma = Sigma::damped;

  /// The furthest level of `Warp` that it may take, either way.
  int harshest_warp = Warp::harshest_level;
  /// What each level must gain in log marginal likelihood, so that a few results do not choose a harsh warp
  /// by chance.
  double warp_cost = 0.5;

  /// Tuning costs the cube of its rows, and gains little from more than these, drawn at random.
  std::size_t max_tuning_rows = 200;
  /// Steps on the marginal likelihood in a first fit, which is also the most that any fit takes.
  std::size_t cold_steps = 24;
  /// The marginal likelihood has several optima, and from the priors' centres tuning does not reach that of
  /// an exact quadratic. With this, it now and then restarts from there.
  bool tries_quadratic = false;

  /// Fits between tries of the objective's principal axes in place of the coordinates; 0 for none. Along
  /// those a narrow valley looks round, and its shape carries over from one region to the next.
  std::size_t realign_interval = 0;

  /// For data that may never vary an input: it then predicts the same for every value of that one.
  bool ignores_constant_inputs = false;
};

/// The branch network and any given features, tuned and warped as the marginal likelihood favours.
Surrogate kernel_surrogate(ModelInputs inputs, KernelSettings settings);

}  // namespace nninf
