// The paper's baselines: a Gaussian process under three criteria, and with influence as its σ.
module;

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <utility>

module nninf.optimizer;

import nninf.space;
import nninf.surrogate;
import nninf.tensor_autodiff;

namespace nninf {

std::unique_ptr<Method> make_gp_method(const Encoding& encoding, const Options& options) {
  const auto sigma =
      options.method == "gp-inf" ? KernelPosterior::Sigma::influence : KernelPosterior::Sigma::damped;
  Recipe recipe;
  recipe.refit = [sigma, tracker = CovarianceTracker(encoding.width(), 0), trained = TrainedPrior()](
                     const TrainingSet& set, Random& random) mutable {
    const Covariance& covariance = tracker.update(set, random);
    const Prior prior = smooth_prior(covariance, set.points);
    const autodiff::Variable latest(trained.added(covariance, set.points).value_or(set.points));
    return std::make_shared<const KernelPosterior>(
        prior, trained.update(covariance, set.points, prior(latest)), set, covariance.noise, sigma);
  };
  if (options.method == "gp-ei") recipe.criterion = Criterion::expected_improvement;
  if (options.method == "gp-mpi") recipe.criterion = Criterion::probability_of_improvement;
  return method_from(std::move(recipe), encoding, options);
}

}  // namespace nninf
