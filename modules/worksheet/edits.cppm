/// Changes to a sheet's rows.
export module nninf.worksheet:edits;

import nninf.optimizer;
import nninf.space;
import nninf.standard;
import nninf.table;
import :logbook;

export namespace nninf {

struct Reading {
  std::optional<double> value{};  ///< NaN for a failure; none clears a result
  std::optional<double> standard_error{};
};
/// By outcome.
using Results = std::map<std::string, Reading>;

/// A new row, or what differs in an old one.
struct RowEdit {
  std::optional<TrialId> trial{};
  std::optional<Params> params{};  ///< the settings that were really run
  Results results{};
  std::string number{};  ///< of a new row; empty for the next
  NamedCells notes{};    ///< an empty one is erased
};

/// Makes the edits, and returns the completed logbook. A trial's settings never change, and it never becomes
/// pending again, so then a new trial takes over its number, its notes and its results. If it throws, the
/// optimizer may have some of the edits, and is to be dropped.
Logbook amend(Optimizer& optimizer, Logbook logbook, const std::vector<RowEdit>& edits);

}  // namespace nninf

namespace nninf {

/// Those that have been measured, or have failed.
Results results_of(const TableRow& row, const Space& space);
Results results_of(const Trial& trial, const Space& space);

}  // namespace nninf
