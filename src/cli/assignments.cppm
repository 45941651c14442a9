/// Values given on the command line, as in `--fix NAME=VALUE`.
module nninf.cli:assignments;

import nninf.space;
import nninf.standard;

namespace nninf::cli {

/// Whether to warn of how a value was read.
enum class Remarking : bool { no, yes };

/// Reads each value as a table's cell, and an array's as cells joined by commas. It leaves ranges and lists
/// to the caller. Messages name the `flag`.
Params read_assignments(std::string_view flag, const std::vector<std::string>& words, const Space& space,
                        Remarking remarking = Remarking::yes);

}  // namespace nninf::cli
