module nninf.space:layout;

import nninf.standard;
import nninf.tensor_autodiff;
import :axis;
import :definition;
import :encoding;
import :feasible_set;

namespace nninf {

/// Gives the `index`th point of a low-discrepancy sequence in the unit cube, scrambled by `seed`.
using Sequence = std::function<Vector(std::uint64_t seed, std::size_t index)>;

Sequence sobol_sequence(std::size_t dimensions);

/// What an encoding works out once.
struct Encoding::Layout {
  explicit Layout(Space described);
  Layout(const Layout&) = delete;  // `positions` points into `space`
  Layout& operator=(const Layout&) = delete;
  ~Layout();  // not inline: under libc++ 13, clang 19 would leave out the destructor of `positions`

  /// Puts each coordinate on its nearest value, whatever the constraints say.
  void snap(std::span<double> point) const;
  /// `Encoding::project` for a finite point, which leaves the coordinate `pinned` where it is.
  [[nodiscard]] bool project(std::span<double> point, std::optional<std::size_t> pinned = {}) const;
  /// A valid point from a uniform number for each coordinate. Missed feasible sets are sampled afresh.
  [[nodiscard]] Vector place(Vector uniforms, Random& random) const;
  [[nodiscard]] const Axis& axis_of(std::size_t coordinate) const {
    return axes[coordinates[coordinate].parameter];
  }

  Space space;
  std::unordered_map<std::string_view, std::size_t> positions;  ///< of the parameters, by name
  std::vector<Axis> axes;                                       ///< by parameter
  std::vector<std::size_t> offsets;                             ///< by parameter: its first coordinate
  std::vector<Coordinate> coordinates;
  bool all_ordered = true;
  std::vector<FeasibleSet> feasible_sets;
  Sequence sequence;

 private:
  /// The feasible set of the given constraints.
  [[nodiscard]] FeasibleSet feasible_set_of(const std::vector<std::size_t>& constraints) const;
  /// The constraints, in groups that share no parameter.
  [[nodiscard]] std::vector<std::vector<std::size_t>> independent_groups() const;
};

}  // namespace nninf
