export module nninf.strategy:ehvi;

import nninf.acquisition;
import nninf.standard;
import nninf.tensor_autodiff;
import :dataset;

export namespace nninf {

/// The feasible front of some results and of `imagined` points, such as pending trials. What is noisy or not
/// yet told there is taken to be as the posteriors predict, so a batch spreads along it. An outcome whose
/// posterior is null is left out. It refers to its arguments.
class BelievedFront {
 public:
  BelievedFront(const Dataset& data, const Rows& rows, const Tensor& imagined, const Posteriors& posteriors);

  [[nodiscard]] Tensor points() const { return points_.select_rows(front_.labels()); }
  /// −log of the expected gain in hypervolume, which for one objective is in its own units. Empty while the
  /// front is.
  [[nodiscard]] Acquisition ehvi(Random& random) const;

 private:
  [[nodiscard]] Vector reference_for(const Front& front) const;

  const Dataset& data_;
  const Posteriors& posteriors_;
  Tensor points_;
  std::vector<Vector> values_;  // by outcome and point; empty for one that has no model
  Rows objectives_;             // those that have one
  Front front_;
};

}  // namespace nninf
