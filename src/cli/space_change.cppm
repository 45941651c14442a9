/// A study whose space file has been edited.
module nninf.cli:space_change;

import nninf.optimizer;
import nninf.space;
import :commands;

namespace nninf::cli {

/// Gives the study that space if it has another, and says so. Without `--change-space` it throws instead,
/// and names the ways to go on. `stored` says whether the change will reach the study's file.
void bring_to_space(Optimizer& study, const Space& space, const Sources& sources, bool stored);

}  // namespace nninf::cli
