/// The model's predictions along one parameter, with the others held.
module nninf.cli:slice;

import nninf.optimizer;
import nninf.report;
import nninf.space;
import nninf.standard;
import :campaign;
import :findings;

namespace nninf::cli {

struct Slice {
  std::vector<Value> values;  ///< each of a choice, a boolean or an ordinal, or values across the range
  /// For each value; none where the space rules it out.
  std::vector<std::optional<Estimate>> estimates;
  /// The trial that gives the others their values; none if the parameter can change alone in no good result.
  std::optional<TrialId> through;
};

/// Through the outcome's anchor, or else the best result in which the parameter is active and free to change.
/// A parameter that a value makes active is as in the best result that has it. Not for an array.
Slice slice_along(const Parameter& parameter, const OutcomeFindings& found, const Campaign& campaign);

}  // namespace nninf::cli
