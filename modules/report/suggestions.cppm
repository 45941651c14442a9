/// Suggestions as people can use them.
export module nninf.report:suggestions;

import nninf.optimizer;
import nninf.space;
import nninf.standard;
import :scope;
import :wording;

export namespace nninf {

/// `trials` were just asked of `optimizer`. Their settings with no more digits than matter.
///
/// Read as decimals, they keep their bounds and constraints, and differ from each other trial that a dozen
/// digits tell them from. Zeros, `fixed` values, discrete values and meant repeats stay exact, and an
/// equality such as 3 a = 1 leaves a number long. Not for trials that were chosen among candidates, whose
/// values are the caller's own.
std::vector<Params> rounded_settings(const Optimizer& optimizer, const std::vector<Trial>& trials,
                                     const Params& fixed);
/// The same for settings that need differ from no trial.
Params rounded_settings(const Params& params, const Scope& scope);

/// Column names, then one row for each trial.
///
/// For each outcome, what the model expects at the trial's settings and the 95% interval of one measurement,
/// or blanks while it has too few results. Then the reason, and the places whose results move the expectation
/// of the first objective most, and how far. `place_in` names a row of an earlier campaign.
Grid reasons_for(const Optimizer& optimizer, const std::vector<Trial>& trials,
                 const std::function<std::string(TrialId)>& place_of,
                 const std::function<std::string(const RowInfluence&)>& place_in = {});

/// Column names, then a row for each, with its trust or its offset in words. Empty if there is none.
Grid sources_grid(const std::vector<Source>& sources);
inline constexpr std::string_view sources_legend =
    "Trust is a source's correlation with the results, as far as they show it. An offset is taken out of "
    "each result.";

/// "Maximising yield, minimising cost".
std::string aims_of(const Optimizer& optimizer);

}  // namespace nninf
