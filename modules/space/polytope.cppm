/// The nearest point of a box that satisfies linear constraints.
module nninf.space:polytope;

import nninf.standard;
import nninf.tensor_autodiff;

namespace nninf {

/// coefficients · x ≤ bound, or = bound.
struct Row {
  Vector coefficients;
  double bound = 0;
  bool equal = false;
  double resolution = 0;  ///< how far the sum can move when its terms are encoded and decoded

  /// coefficients · x − bound.
  [[nodiscard]] double excess(std::span<const double> x) const;
  /// The excess that counts as rounding error.
  [[nodiscard]] double tolerance(std::span<const double> x) const;
  /// How far inside an inequality to aim, so that rounding does not carry a point back over it.
  [[nodiscard]] double margin(std::span<const double> x) const { return equal ? 0 : tolerance(x) / 4; }
  [[nodiscard]] bool holds(std::span<const double> x) const;
};

struct Box {
  Vector low;
  Vector high;

  void clamp(std::span<double> x) const;
};

bool all_hold(std::span<const Row> rows, std::span<const double> x);

/// Sets x to argmin Σ ((xᵢ − targetᵢ) / scaleᵢ)² over the box and the rows. False if they leave no point.
bool find_nearest(std::span<const Row> rows, const Box& box, std::span<const double> target,
                  std::span<const double> scale, std::span<double> x);

/// The general case of `find_nearest`, which starts with x at the target. If there is no solution, it
/// leaves x breaking a row.
void solve_by_active_set(std::span<const Row> rows, const Box& box, std::span<const double> scale,
                         std::span<double> x);

}  // namespace nninf
