export module nninf.surrogate:hyperparameters;

import nninf.standard;
import nninf.tensor_autodiff;
import :inputs;

export namespace nninf {

/// One T for each hyperparameter. A scale multiplies a branch's frequencies; a gain is its prior variance.
template <class T>
struct PerHyperparameter {
  T dense_scale{};
  T single_scale{};
  T dense_gain{};
  T pair_gain{};
  T single_gain{};
  T bowl_gain{};
  T noise{};                              ///< a variance
  std::vector<T> inverse_lengthscales{};  ///< one for each group of inputs; only their ratios count
  std::vector<T> feature_gains{};         ///< one for each group of given features
  std::vector<T> facets{};                ///< one for each of `ModelInputs::facets`; see `FacetShares`
  std::vector<T> offset_gains{};          ///< one for each way in which results fall into blocks

  /// All of the above, in order.
  std::vector<T*> members() {
    std::vector<T*> all{&dense_scale, &single_scale, &dense_gain, &pair_gain,
                        &single_gain, &bowl_gain,    &noise};
    for (std::size_t k = 0; k < inverse_lengthscales.size(); ++k) all.push_back(&inverse_lengthscales[k]);
    for (std::size_t k = 0; k < feature_gains.size(); ++k) all.push_back(&feature_gains[k]);
    for (std::size_t k = 0; k < facets.size(); ++k) all.push_back(&facets[k]);
    for (std::size_t k = 0; k < offset_gains.size(); ++k) all.push_back(&offset_gains[k]);
    return all;
  }
};

/// Their logarithms, or a gradient by those.
using Hyperparameters = PerHyperparameter<double>;

/// A Student-t prior on a logarithm, with its limits and its longest step.
struct Hyperprior {
  double centre = 0;
  double variance = 1;    ///< 0 fixes it at the centre
  double freedom = 1000;  ///< nearly normal
  double low = -20;
  double high = 6;
  double stride = 1;
};

/// Each list holds one prior, which serves all of its kind. Those of facets and offsets are the same for all
/// models.
using Hyperpriors = PerHyperparameter<Hyperprior>;

/// For a space that can be searched finely: a smooth objective, somewhat like a bowl.
Hyperpriors smooth_hyperpriors(bool noisy);
/// For a list of options.
Hyperpriors rough_hyperpriors(bool noisy);
/// Only the dense branch, under weak priors: a plain Gaussian process with a Matérn 5/2 kernel.
Hyperpriors matern_hyperpriors(bool noisy);

/// The priors' centres, for those inputs and that many groups of features.
Hyperparameters typical_of(Hyperpriors priors, const ModelInputs& inputs, std::size_t feature_groups);
/// −log prior, up to a constant.
double prior_cost(Hyperparameters hyper, Hyperpriors priors);

/// Descends on a cost plus the prior's, by the signs of the gradient alone (Rprop: Riedmiller and Braun,
/// 1993). So it keeps its pace while the data change under it.
class Rprop {
 public:
  explicit Rprop(Hyperparameters start = {}) : current_(std::move(start)) {}

  [[nodiscard]] const Hyperparameters& current() const { return current_; }
  /// `gradient` is the cost's at `current()`.
  void step(Hyperparameters gradient, Hyperpriors priors);

 private:
  Hyperparameters current_;
  Vector strides_;  // as shares of the longest
  Vector last_slopes_;
};

}  // namespace nninf
