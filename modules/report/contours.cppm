/// The outlines of a function over a mesh of triangles.
module nninf.report:contours;

import nninf.standard;
import :plot;

namespace nninf {

struct Mesh {
  std::vector<Point> corners;
  std::vector<std::array<std::size_t, 3>> triangles;  ///< all turning the same way

  /// The unit square in so many steps each way, or only its half where x + y ≤ 1.
  static Mesh of_square(std::size_t steps, bool half);
};

struct Region {
  std::vector<std::vector<Point>> outlines;  ///< closed
  std::vector<Point> crossings;              ///< their points at which the function has just the level
};

/// Where the function is at least `level`, taken as linear in each triangle. `values` are at the corners, and
/// a triangle with a NaN is left out.
Region region_above(const Mesh& mesh, const std::vector<double>& values, double level);

}  // namespace nninf
