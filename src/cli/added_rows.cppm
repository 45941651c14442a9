/// Adding a table's rows to an optimizer. Warnings name the file and the lines.
module nninf.cli:added_rows;

import nninf.optimizer;
import nninf.report;
import nninf.standard;
import nninf.table;

namespace nninf::cli {

/// All of them or none. Returns their trials.
std::vector<TrialId> add_rows(Optimizer& optimizer, const Scope& scope, const std::vector<TableRow>& rows,
                              const std::string& path);

/// For `--from`: adds the results and failures that the study lacks, and says what it did. Returns the trials
/// that stand for the rows, be they new or not.
std::set<TrialId> add_missing_rows(Optimizer& optimizer, const Scope& scope,
                                   const std::vector<TableRow>& rows, const std::string& path);

}  // namespace nninf::cli
