/// What a table or some pasted cells would change in a study. docs/demo.md has the rules.
export module nninf.worksheet:returns;

import nninf.error;
import nninf.optimizer;
import nninf.space;
import nninf.standard;
import :edits;
import :logbook;

export namespace nninf {

/// A row that contradicts the study, so that a person must decide.
struct Discrepancy {
  TrialId trial = 0;
  std::string number{};
  std::vector<std::string> differences{};  ///< "yield: 10 → 20"
  std::optional<RowEdit> correction{};     ///< none if the trial has been removed
  std::optional<RowEdit> addition{};       ///< none for a pasted cell
  bool seems_new = false;                  ///< it is likelier another run than a correction
};

struct Return {
  std::size_t known = 0;               ///< the rows with no new result or setting
  std::vector<RowEdit> annotations{};  ///< of those, the ones with new notes
  std::vector<RowEdit> fills{};        ///< results that trials were waiting for
  std::vector<Discrepancy> discrepancies{};
  std::vector<RowEdit> additions{};
  std::vector<RowEdit> candidates{};  ///< new rows with no result, if they are too many to be running
  std::string number_column{};        ///< for the logbook
  std::vector<Diagnostic> warnings{};
};

/// Pairs rows with trials by their numbers, and failing that by their settings. Throws as `read_table` does.
Return match_table(const Optimizer& optimizer, const Logbook& logbook, std::string_view bytes);

/// Lays a spreadsheet's clipboard over the results of those trials and outcomes. A blank cell is passed over.
Return match_cells(const Optimizer& optimizer, const Logbook& logbook, std::string_view clipboard,
                   const std::vector<TrialId>& trials, const std::vector<std::string>& outcomes);

/// One typed result, read as a table's cell is: none if it is blank, and NaN for "failed".
std::optional<double> typed_result(const Space& space, const std::string& outcome, const std::string& text,
                                   std::vector<Diagnostic>& warnings);

}  // namespace nninf
