/// From what a caller tells to what a trial holds.
export module nninf.study:results;

import nninf.error;
import nninf.space;
import nninf.standard;
import :trial;

export namespace nninf {

/// `trial` once it has been told what `told` holds besides its params: unchanged if that is nothing, failed
/// if no value is finite, and otherwise complete. Throws on an unknown or repeated name, on an outcome that
/// already has a value, on a bad standard error, and on a bare value for several objectives. It has only
/// the measured outcomes.
Trial with_result(Trial trial, const Experiment& told, const Space& space);

/// Throws if `told` gives a computed outcome, unless it only repeats that one's value beside a measured one.
void check_computed_values(const Experiment& told, const Params& params, const Encoding& encoding);
/// `trial` with its computed outcomes, if it has a result.
Trial with_computed(Trial trial, const Encoding& encoding);

/// A warning if a bare value has left the trial without its constrained outcomes.
std::optional<Diagnostic> remark_on_bare_value(const Experiment& told, const Trial& trial,
                                               const Space& space);

/// What `with_result` would make the same outcome from.
Experiment experiment_of(const Trial& trial, const Space& space);

}  // namespace nninf
