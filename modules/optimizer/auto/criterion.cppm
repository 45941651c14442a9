module nninf.optimizer:criterion;

import nninf.acquisition;
import nninf.space;
import nninf.standard;
import nninf.tensor_autodiff;
import :fit;
import :history;
import :method;
import :options;

namespace nninf {

/// Where the default method looks for its next point.
enum class Scope {
  region,  ///< in the trust region
  whole,   ///< anywhere
  listed,  ///< among candidates, or on a coarse grid
};

/// What the default method minimises on `fit` for trial number `step`. It refers to `fit`.
Acquisition acquisition_on(const Fit& fit, Scope scope, bool noisy, const Options& options, std::size_t step);

/// What the default method answers `predict` and `explain` with.
std::unique_ptr<Model> make_auto_model(const Encoding& encoding, const Options& options,
                                       const History& history, Random& random);

}  // namespace nninf
