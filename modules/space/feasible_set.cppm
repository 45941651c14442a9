module nninf.space:feasible_set;

import nninf.standard;
import nninf.tensor_autodiff;
import :axis;
import :polytope;

namespace nninf {

/// The values that a group of parameters, tied together by constraints, can take.
/// A `point` holds the coordinates of the whole space; a set reads and writes only its own.
class FeasibleSet {
 public:
  /// Rows have a coefficient for each axis, in the parameters' own units. Throws if it finds no point.
  FeasibleSet(std::vector<std::size_t> coordinates, std::vector<Axis> axes, std::vector<Row> rows);

  /// Whether the allowed values nearest to the point satisfy every row.
  [[nodiscard]] bool contains(std::span<const double> point) const;
  /// Moves to a valid point nearby, without changing the coordinate `pinned`. False if it finds none.
  [[nodiscard]] bool project(std::span<double> point, std::optional<std::size_t> pinned = {}) const;
  /// A valid point, about uniformly.
  void sample(std::span<double> point, Random& random) const;

 private:
  enum class Outcome : char { found, empty, gave_up };

  /// Depth-first branch and bound for values near `target`, on their levels, over at most `budget` boxes.
  Outcome search(const Box& box, const Vector& target, std::size_t budget, Vector& values) const;
  /// The discrete axis whose value is furthest from a level, if any is between two.
  [[nodiscard]] std::optional<std::size_t> between_levels(const Vector& values) const;
  /// Puts nearly whole levels exactly on them, and has the continuous values make up the difference.
  bool settle(Box box, const Vector& scale, Vector& values) const;
  [[nodiscard]] Vector scale_at(const Vector& values) const;
  void store(const Vector& values, std::span<double> point) const;

  void find_landmarks();
  /// A hit-and-run walk from the centre, which ignores levels.
  [[nodiscard]] Vector walk(Random& random) const;

  std::vector<std::size_t> coordinates_;
  std::vector<Axis> axes_;
  std::vector<Row> rows_;
  Box box_;
  Vector known_;                   // one valid point's values
  std::vector<Vector> landmarks_;  // far-flung points that satisfy the rows
  Vector centre_;                  // their mean
};

}  // namespace nninf
