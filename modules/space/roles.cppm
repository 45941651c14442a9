/// The parameters that are not settings. They have no coordinate in the search.
export module nninf.space:roles;

import nninf.standard;
import :definition;
import :params;

export namespace nninf {

bool is_setting(const Parameter& parameter);
/// Those of `params` that are no settings, and so may shift a result.
Params shifts_of(const Params& params, const Space& space);
bool has_blocks(const Space& space);
/// Whether a sum keeps it from changing alone, as the parts of a mixture.
bool is_tied(const Parameter& parameter, const Space& space);

/// Whether `left` pays for `cost`, but for the rounding of sums.
bool pays_for(double left, double cost);

/// The levels at which an experiment can be run: the cheaper ones in the order of their costs, and then the
/// target. A space with no fidelity has just that, at a cost of 1.
class Fidelities {
 public:
  explicit Fidelities(const Space& space);

  /// The parameter's; empty if there is none.
  [[nodiscard]] const std::string& name() const { return parameter_.name; }
  [[nodiscard]] std::size_t target() const { return levels_.size() - 1; }
  [[nodiscard]] const Value& value(std::size_t level) const { return levels_[level].second; }
  [[nodiscard]] double cost(std::size_t level) const { return levels_[level].first; }

  /// Whether the search tries a cheap level unasked: any that is listed, but of a number's just the one that
  /// is nearest to a ninth of the target. Learning how more of them relate would cost more than they save.
  [[nodiscard]] bool opens(std::size_t level) const;

  /// Throws if there is a fidelity and `params` leaves it out, as a result must not.
  void require_in(const Params& params) const;

  // Values that leave the fidelity out are at the target.

  /// Any other value belongs to the cheaper level that is nearest in cost.
  [[nodiscard]] std::size_t level_of(const Params& params) const;
  [[nodiscard]] double cost_of(const Params& params) const;

 private:
  [[nodiscard]] double cost_at(const Value& value) const;

  Parameter parameter_;
  std::vector<std::pair<double, Value>> levels_{{1, 0.0}};
};

}  // namespace nninf
