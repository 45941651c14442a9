export module nninf.acquisition:hypervolume;

import nninf.standard;
import nninf.surrogate;
import :criteria;
import :front;

export namespace nninf {

/// How an objective's loss follows from the targets of its model.
struct LossScale {
  Warp warp;
  std::optional<double> target{};  ///< if set, the loss is the value's distance from it; otherwise the value
  double least = -std::numeric_limits<double>::infinity();  ///< no value can be lower
};

/// −log E[the volume of `cells` that the losses Y dominate], for one independent prediction for each scale:
///
///   E[volume] = Σ_cells Π_m ∫ P(Y_m ≤ z) dz,   each integral over the cell's side in objective m.
///
/// Volume is in the objectives' own units, with each warp taken as straight between a few knots. One
/// objective gives expected improvement. A trace of a heavy tail keeps it finite, with a slope, everywhere.
JointCriterion negative_log_hypervolume_improvement(const std::vector<Cell>& cells,
                                                    const std::vector<LossScale>& scales);

}  // namespace nninf
