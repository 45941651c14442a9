module nninf.space:feasible_set;

import nninf.standard;
import nninf.tensor_autodiff;
import :axis;
import :formula;
import :polytope;

namespace nninf {

/// For each coordinate of the space, the value that it is held at, or NaN if it is free. Empty if all are.
using Pins = Vector;

/// At most `most` of a set's axes, by position, are not 0.
struct NonzeroLimit {
  Rows axes;
  std::size_t most = 0;
};

/// The values that a group of parameters, tied together by sums, counts and formulas, can take.
/// A `point` holds the coordinates of the whole space; a set writes only those of its own that are free.
class FeasibleSet {
 public:
  /// Rows have a coefficient for each axis, in the parameters' own units, and curves a number.
  FeasibleSet(std::vector<std::size_t> coordinates, std::vector<Axis> axes, std::vector<Row> rows,
              std::vector<NonzeroLimit> limits, std::vector<FormulaRule> curves);

  /// Whether the allowed values nearest to the point satisfy every rule.
  [[nodiscard]] bool contains(std::span<const double> point, const Pins& pins) const;
  /// Moves to a valid point nearby. False if it finds none.
  [[nodiscard]] bool project(std::span<double> point, const Pins& pins) const;
  /// A valid point, about uniformly. False if it finds none.
  [[nodiscard]] bool sample(std::span<double> point, const Pins& pins, Random& random) const;

  enum class Result : char { found, empty, gave_up };
  /// A long search for a first point, which is also left in `point`. It prepares `sample` for these pins.
  Result survey(std::span<double> point, const Pins& pins);

 private:
  /// A part of the search: a box, and the axes that have been granted a nonzero value.
  struct Part {
    Box box;
    std::vector<bool> granted;
  };

  [[nodiscard]] Box box_for(const Pins& pins) const;
  /// Depth-first branch and bound for values near `target`, on their levels, and each part is
  /// taken from the `budget`.
  Result search(const Box& box, const Vector& target, std::size_t& budget, Vector& values) const;
  /// The same, but with curves it may start again from further and further away.
  Result search_widely(const Box& box, const Vector& target, std::size_t budget, std::size_t restarts,
                       Vector& values) const;
  /// `find_nearest`, under the curves too. With those, it may miss a point that there is.
  bool nearest(const Box& box, const Vector& target, const Vector& scale, Vector& values) const;
  [[nodiscard]] bool keeps_curves(const Vector& values) const;
  /// The rows, and for each curve a tangent that closes that `share` of its excess. Nothing if one is
  /// undefined, or broken and flat.
  [[nodiscard]] std::optional<std::vector<Row>> tangents_at(const Vector& values, double share) const;
  /// If `values` break a limit, adds the parts of `part` that might keep it, and returns true.
  bool split_on_limit(const Part& part, const Vector& values, std::vector<Part>& open) const;
  /// The free discrete axis whose value is furthest from a level, if any is between two.
  [[nodiscard]] std::optional<std::size_t> between_levels(const Box& box, const Vector& values) const;
  /// Puts nearly whole levels exactly on them, and has the continuous values make up the difference.
  bool settle(Box box, const Vector& scale, Vector& values) const;
  /// Rounds to the levels, then takes single steps or swaps that bring the rows nearer to holding. That
  /// mostly succeeds, at a small part of the cost of branching.
  bool round_and_mend(const Box& box, const Vector& scale, Vector& values) const;
  [[nodiscard]] Vector scale_at(const Vector& values) const;
  void store(const Vector& values, std::span<double> point, const Pins& pins) const;

  void find_landmarks(const Box& box, const Vector& known);
  /// A hit-and-run walk from the centre, which ignores levels and limits.
  [[nodiscard]] Vector walk(Random& random) const;
  /// Sets all but a random few of each limit's axes to 0. In a mixture those few share out the whole.
  void thin(Vector& values, bool mixture, Random& random) const;

  std::vector<std::size_t> coordinates_;
  std::vector<Axis> axes_;
  std::vector<Row> rows_;
  std::vector<NonzeroLimit> limits_;
  std::vector<FormulaRule> curves_;
  Box box_;
  std::vector<Vector> landmarks_;  // far-flung points that satisfy the rows; empty before a survey
  Vector centre_;                  // their mean
};

}  // namespace nninf
