module nninf.optimizer:hazard;

import nninf.acquisition;
import nninf.space;
import nninf.standard;
import nninf.tensor_autodiff;
import :fit;
import :history;
import :learner;

namespace nninf {

/// Where experiments fail, learned by a network of its own so that failures do not bend the objective's.
/// Scattered failures look like noise to it, and turn the search away from nothing.
class Hazard {
 public:
  Hazard(const Encoding& encoding, std::uint64_t seed);

  /// From the trials nearest to `focus` or, if that is empty, from all over the space.
  void learn(const History& history, std::span<const double> focus, Random& random);
  /// `acquisition` plus a penalty that grows with the chance of failure. It refers to this.
  [[nodiscard]] Acquisition added_to(Acquisition acquisition) const;

 private:
  Frame frame_;
  Learner learner_;
  std::optional<Fit> fit_;
};

}  // namespace nninf
