/// The report's plots.
module nninf.report:charts;

import nninf.space;
import nninf.standard;
import :findings;
import :subject;

namespace nninf {

/// Of more results, a plot draws a random sample of so many, with the chosen and the suspicious ones. More
/// would only blacken it.
constexpr std::size_t most_dots = 500;

/// The results against two objectives. The front of just two is joined by steps. Empty if either has no
/// result.
std::string front_chart(const Findings& findings, const OutcomeFindings& across, const OutcomeFindings& up,
                        const Subject& subject);
/// Each result in turn, and for an objective the best feasible one so far. Empty if the outcome has none.
std::string progress_chart(const Findings& findings, const OutcomeFindings& found, const Subject& subject);
/// Each result against what the others predict for it.
std::string fit_chart(const Findings& findings, const OutcomeFindings& found, const Subject& subject);
/// The results against one parameter, with the model's slice, and a caption if it needs one. Not for an
/// array.
std::string effect_chart(const Findings& findings, const OutcomeFindings& found, const Subject& subject,
                         const Parameter& parameter);

// These go through the recipe, which they require.

/// Contour maps of pairs of the leading numbers, and a ternary one for each mixture. Empty if there is none.
std::string contour_maps(const Findings& findings, const OutcomeFindings& found, const Subject& subject);
/// A slider for each leading setting, and the predictions where they stand. Its script only looks those up.
std::string sliders(const Findings& findings, const Subject& subject);

}  // namespace nninf
