export module nninf.strategy:ehvi;

import nninf.acquisition;
import nninf.standard;
import nninf.tensor_autodiff;
import :dataset;

export namespace nninf {

/// Constrained expected hypervolume improvement, for a search of several outcomes or for a target.
struct Ehvi {
  /// −log of the expected gain in hypervolume times the chance of being feasible, or of that chance alone
  /// while `leaders` is empty. With one objective the gain is in its own units.
  Acquisition acquisition;
  /// The points of the feasible front.
  Tensor leaders;
};

/// The front is that of the `rows` and the `pending` points. What is noisy or not yet told there is taken to
/// be as `posteriors` predict, so a batch spreads along it. An outcome that has no result has a null
/// posterior, and is left out.
Ehvi ehvi_of(const Dataset& data, const Rows& rows, const Tensor& pending, const Posteriors& posteriors,
             Random& random);

}  // namespace nninf
