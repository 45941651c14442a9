/// Pareto fronts, and the room that they leave for improvement. Each objective is a loss: lower is better.
export module nninf.acquisition:front;

import nninf.standard;
import nninf.tensor_autodiff;

export namespace nninf {

/// Whether `a` is at least as low as `b` in every loss.
bool covers(std::span<const double> a, std::span<const double> b);

/// Of the losses offered so far, those that no other dominates; of equal ones, the first.
class Front {
 public:
  /// Whether they joined. O(size).
  bool offer(std::span<const double> losses, std::size_t label);

  [[nodiscard]] const std::vector<Vector>& losses() const { return losses_; }
  [[nodiscard]] const Rows& labels() const { return labels_; }
  [[nodiscard]] bool empty() const { return labels_.empty(); }

 private:
  std::vector<Vector> losses_;
  Rows labels_;
};

/// The losses from `low`, which may be −∞, up to `high`.
struct Cell {
  Vector low;
  Vector high;
};

/// Disjoint cells that make up all that lies below `reference` and that the front does not dominate. Their
/// number grows as n^⌊m / 2⌋ for n points and m objectives, so it gives nothing once they pass `most`.
std::optional<std::vector<Cell>> undominated_cells(const Front& front, const Vector& reference,
                                                   std::size_t most);

/// Up to `count` of the largest cells within that region, for a front with too many. Each is found by a
/// Chebyshev scalarisation with random weights. They reach down to −∞, and so overlap.
std::vector<Cell> sampled_cells(const Front& front, const Vector& reference, std::size_t count,
                                Random& random);

}  // namespace nninf
