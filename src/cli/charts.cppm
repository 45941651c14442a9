/// The report's plots.
module nninf.cli:charts;

import nninf.space;
import nninf.standard;
import :campaign;
import :findings;

namespace nninf::cli {

/// The results against two objectives. The front of just two is joined by steps. Empty if either has no
/// result.
std::string front_chart(const Findings& findings, const OutcomeFindings& across, const OutcomeFindings& up,
                        const Campaign& campaign);
/// Each result in turn, and for an objective the best feasible one so far. Empty if the outcome has none.
std::string progress_chart(const Findings& findings, const OutcomeFindings& found, const Campaign& campaign);
/// Each result against what the others predict for it.
std::string fit_chart(const Findings& findings, const OutcomeFindings& found, const Campaign& campaign);
/// The results against one parameter, with the model's slice, and a caption if it needs one. Not for an
/// array.
std::string effect_chart(const Findings& findings, const OutcomeFindings& found, const Campaign& campaign,
                         const Parameter& parameter);

}  // namespace nninf::cli
