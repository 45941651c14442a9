export module nninf.acquisition:search;

import nninf.space;
import nninf.standard;
import nninf.tensor_autodiff;

export namespace nninf {

/// The score of each row of `points`; lower is better. If `gradients` is not null, it also sets that
/// to each score's gradient, in the shape of `points`.
using Acquisition = std::function<Vector(const Tensor& points, Tensor* gradients)>;

struct SearchPlan {
  /// A box to search in. Both empty: the whole space. Choices are never confined.
  Vector low{};
  Vector high{};
  /// If given, most samples are variations of this point.
  Vector centre{};
  std::size_t samples = 256;  ///< points screened
  std::size_t starts = 4;     ///< the best of them, which are refined
  std::size_t steps = 15;     ///< gradient evaluations for each start
  /// Points that must not be returned. May be empty.
  std::function<bool(std::span<const double>)> excluded{};
};

/// The best valid point found, or nothing if all were excluded. It scores a small grid in full.
/// Otherwise it screens samples, refines the best by gradients, rounds them and walks to neighbours.
std::optional<Vector> search(const Acquisition& acquisition, const Encoding& encoding, const SearchPlan& plan,
                             Random& random);

/// The row with the lowest score. Requires at least one.
Vector best_candidate(const Acquisition& acquisition, const Tensor& candidates);

}  // namespace nninf
