/// What `--descriptors` does to a space.
module nninf.cli:descriptors;

import nninf.space;
import nninf.standard;
import :table_file;
import :commands;

namespace nninf::cli {

/// `space`, with each table's descriptors. Shows how they were read.
Space described(Space space, const Sources& sources);
/// The space that `results` show. A described column is a choice among all the rows of its table.
Space drafted_and_described(TableFile& results, const Sources& sources);

}  // namespace nninf::cli
