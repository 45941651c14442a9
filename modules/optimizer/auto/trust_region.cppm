module nninf.optimizer:trust_region;

import nninf.acquisition;
import nninf.space;
import nninf.standard;
import nninf.tensor_autodiff;
import :history;

namespace nninf {

/// A cube around the best result of the basin being searched. It grows after wins and shrinks after losses.
/// When the basin is exhausted, it starts again at the best result outside every exhausted one.
///
/// It depends only on the results and their order, so a table of past results gives what the live loop had.
class TrustRegion {
 public:
  explicit TrustRegion(const Encoding& encoding);

  /// Takes in the results that it has not seen, or all of them again if an earlier one has changed.
  void follow(const History& history);

  /// A row of the history. Requires at least one result.
  [[nodiscard]] std::size_t centre() const { return state_.centre; }
  /// Half the cube's side.
  [[nodiscard]] double reach() const { return state_.reach; }
  /// Weights for the distance to the centre. Another choice is not as far as the other end of a range.
  [[nodiscard]] Vector metric(Vector relevances) const;
  /// The cube moved to `middle`, widened to `least_reach` and narrowed along the more relevant inputs.
  [[nodiscard]] SearchPlan box(std::span<const double> middle, double least_reach,
                               const Vector& relevances) const;
  /// Whether it has left the best result behind, to search another basin.
  [[nodiscard]] bool away() const { return state_.centre != state_.best; }

 private:
  struct State {
    Vector values;  // those seen
    std::size_t centre = 0;
    std::size_t best = 0;
    double reach = 0;
    std::size_t wins = 0;
    std::size_t losses = 0;
    double idle = 0;                     // results since the last win that were as good as the centre
    Vector outside;                      // the latest values from outside the cube
    std::vector<std::size_t> exhausted;  // the centres of exhausted basins
    std::vector<bool> spent;             // for each result: whether it lies in such a basin
  };

  void take(const Tensor& points, double value);
  void score(double gain);
  void restart(const Tensor& points);
  [[nodiscard]] bool holds(std::span<const double> centre, std::span<const double> point) const;
  [[nodiscard]] double tolerance() const;

  Vector least_reach_;    // for each input: what still holds another level; infinite for choices
  std::size_t patience_;  // losses in a row that halve the reach
  State state_;
};

}  // namespace nninf
