/// The model's predictions along one or two parameters, with the others held.
module nninf.report:slice;

import nninf.optimizer;
import nninf.space;
import nninf.standard;
import :estimates;
import :findings;
import :scope;
import :subject;

namespace nninf {

struct Slice {
  /// For each point; none where the space rules it out.
  std::vector<std::optional<Estimate>> estimates;
  /// The trial that gives the others their values; none if the parameters can change alone in no good result.
  std::optional<TrialId> through;
};

/// Each value of a choice, or the distinct ones at `count` even steps across the range. Not for an array.
std::vector<Value> sweep(const Parameter& parameter, std::size_t count = 61);

/// `params` with the `changes`, or nothing if the space rules that out. As one part of a mixture changes, the
/// others give way in proportion to what they have above their least.
std::optional<Params> varied(const Params& params, const Params& changes, const Scope& scope);

/// Each of the `changes` gives values to the same few parameters. The others are as in the outcome's anchor,
/// or else in the best result in which those are active and free to change. A parameter that a value makes
/// active is as in the best result that has it.
Slice slice_at(const std::vector<Params>& changes, const OutcomeFindings& found, const Subject& subject);

}  // namespace nninf
