/// The report's plots.
module nninf.cli:charts;

import nninf.space;
import nninf.standard;
import :campaign;
import :findings;

namespace nninf::cli {

/// Each result in turn, and the best so far.
std::string progress_chart(const Findings& findings, const Campaign& campaign);
/// Each result against what the others predict for it.
std::string fit_chart(const Findings& findings, const Campaign& campaign);
/// The results against one parameter, with the model's slice through the best settings. Not for an array.
std::string effect_chart(const Findings& findings, const Campaign& campaign, const Parameter& parameter);

}  // namespace nninf::cli
