export module nninf.strategy:column;

import nninf.influence;
import nninf.space;
import nninf.standard;
import nninf.tensor_autodiff;

export namespace nninf {

/// One outcome's results. The values of a maximised outcome are negated, so that lower is better.
struct Column {
  explicit Column(Outcome described);

  /// False if the row's trial has not told this outcome, or it failed.
  [[nodiscard]] bool has(std::size_t row) const;
  /// How far a result lies outside the outcome's range, as a share of the range's width; 0 if inside.
  [[nodiscard]] double excess(std::size_t row) const;
  /// Whether it is about the largest number that there is, which programs give for "no result".
  [[nodiscard]] bool is_saturated(std::size_t row) const;
  /// Whether it is that, or lies too far outside for an error of measurement.
  [[nodiscard]] bool impossible(std::size_t row) const;

  /// What the search lowers: the value, or its distance from the target. Requires an objective.
  [[nodiscard]] double loss(double value) const;
  /// How far a value lies outside the outcome's constraints; 0 if inside.
  [[nodiscard]] double violation(double value) const;
  [[nodiscard]] bool constrained() const { return allowed != Range{}; }
  [[nodiscard]] bool is_computed() const { return !outcome.formula.empty(); }
  /// A range of the user's values as one of the column's, or back.
  [[nodiscard]] Range turned(Range range) const;

  Outcome outcome;
  double sign;      ///< the user's value is this times the column's
  Range allowed;    ///< `outcome.allowed`, turned
  Vector values;    ///< for each row; NaN if not told, and +∞ if it failed
  Vector errors;    ///< standard errors; 0 where unknown
  Lenders lenders;  ///< the earlier campaigns that have this outcome
};

}  // namespace nninf
