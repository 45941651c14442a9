module nninf.optimizer:budget;

import nninf.space;
import nninf.standard;
import nninf.tensor_autodiff;

namespace nninf {

/// What one call of `ask` may still spend, and on which levels of the fidelity.
class Budget {
 public:
  /// Throws unless `remaining` is positive and, with no fidelity, at least `count`. Unless it `chooses`, the
  /// fidelity is the fixed one, or else the target.
  Budget(const Encoding& within, std::optional<double> remaining, std::size_t count, bool chooses);

  /// Those that the next trial may take, which is none once nothing is affordable. A cheap trial pays off
  /// only through a later one at the target, and so must leave enough for that while there is enough.
  [[nodiscard]] Rows levels() const;

  void spend(const Params& trial);
  /// That level has no point left.
  void close(std::size_t level);

 private:
  [[nodiscard]] bool affords(double cost) const;

  Encoding within_;
  std::optional<double> left_;
  Rows open_;
  bool has_set_aside_ = false;  // the cost of one trial at the target, for a later call
};

}  // namespace nninf
