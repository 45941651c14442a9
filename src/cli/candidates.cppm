/// The table of `--candidates`.
module nninf.cli:candidates;

import nninf.space;
import nninf.standard;

namespace nninf::cli {

/// The table needs no column for a `fixed` parameter, nor for one that this makes inactive. Rows outside the
/// space are passed over, with a warning. Throws if no row is left.
std::vector<Params> read_candidates(const std::string& path, const Space& space, const Params& fixed);

}  // namespace nninf::cli
