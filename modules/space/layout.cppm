module nninf.space:layout;

import nninf.standard;
import nninf.tensor_autodiff;
import :axis;
import :definition;
import :encoding;
import :region;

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

  /// Puts each block on its nearest value, whatever the constraints say.
  void snap(std::span<double> point) const;
  /// `Encoding::project` for a finite point, which leaves the input `pinned` where it is.
  [[nodiscard]] bool project(std::span<double> point, std::optional<std::size_t> pinned = {}) const;
  /// Puts a discrete parameter on one of its levels.
  void set_level(std::span<double> point, std::size_t parameter, double level) const;
  /// A valid point from `draws` uniform numbers. Regions that they miss are sampled afresh.
  [[nodiscard]] Vector place(std::span<const double> uniforms, Random& random) const;

  Space space;
  std::unordered_map<std::string_view, std::size_t> positions;  ///< of the parameters, by name
  std::vector<Block> blocks;
  std::vector<Axis> axes;  ///< one for each block; a choice does not use its own
  std::vector<Region> regions;
  std::size_t width = 0;
  std::size_t draws = 0;  ///< one for each number and each choice
  Sequence sequence;

 private:
  /// The region of the given constraints.
  [[nodiscard]] Region region_of(const std::vector<std::size_t>& constraints) const;
  /// The constraints, in groups that share no parameter.
  [[nodiscard]] std::vector<std::vector<std::size_t>> independent_groups() const;
};

/// The position of a one-hot block's largest input.
std::size_t hot_index(const Block& block, std::span<const double> point);

}  // namespace nninf
