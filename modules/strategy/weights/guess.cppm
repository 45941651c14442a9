export module nninf.strategy:guess;

import nninf.acquisition;
import nninf.space;
import nninf.standard;
import nninf.tensor_autodiff;
import :dataset;

export namespace nninf {

/// Where the user expects the best, as a prior on the optimum that fades (πBO: Hvarfner et al., 2022).
class Guess {
 public:
  explicit Guess(const Encoding& encoding);

  [[nodiscard]] bool empty() const { return coordinates_.empty(); }
  /// The `step`th point of an opening design, moved toward the guess. The first is moved all the way.
  [[nodiscard]] Vector drawn_in(Vector point, std::size_t step, const Encoding& encoding) const;
  /// From `point`, where the coordinates that have no guess only break ties. It gives no gradients.
  [[nodiscard]] Acquisition distance_to(Vector point, const Encoding& encoding) const;
  /// −log of the prior, to a power that falls with the number of `results`. Empty once it has faded.
  [[nodiscard]] Acquisition faded_prior(std::size_t results, const Encoding& encoding) const;
  /// The same, but empty while most results lie nearer to the guess than the best one does.
  [[nodiscard]] Acquisition weight(const Dataset& data) const;

 private:
  Rows coordinates_;
  Vector point_;
};

}  // namespace nninf
