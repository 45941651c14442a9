/// What people keep beside a study's trials.
export module nninf.worksheet:logbook;

import nninf.optimizer;
import nninf.space;
import nninf.standard;
import nninf.table;

export namespace nninf {

struct LogEntry {
  std::string
      number{};  ///< such as "4" or "JS-017"; a corrected trial shares it with the one that it replaces
  NamedCells notes{};
  std::optional<Params> rounded{};  ///< a suggestion's settings, as they were handed out
};

struct Logbook {
  std::string number_column{};      ///< empty until a table has named it
  std::vector<LogEntry> entries{};  ///< by trial
};

/// With an entry for every trial. New numbers follow the highest, in its style, or else begin at 0.
Logbook completed(Logbook logbook, const Optimizer& optimizer);

/// A pending, complete or failed trial, as a line of the sheet.
struct WorksheetRow {
  Trial trial;  ///< with the settings that were handed out
  LogEntry entry;
  bool is_outside = false;       ///< of the present space
  bool is_cheap = false;         ///< it is not at the target fidelity
  bool breaks_limit = false;     ///< as measured
  bool is_record = false;        ///< it is none of those, and beats the rows above in the one objective
  std::optional<double> loss{};  ///< in that objective
};

/// In the order in which their numbers came. The `doubted` set no record. This and all that follows require a
/// completed logbook.
std::vector<WorksheetRow> worksheet_rows(const Optimizer& optimizer, const Logbook& logbook,
                                         const std::set<TrialId>& doubted = {});
/// Those rows as CSV, between their numbers and their notes.
std::string write_worksheet(const Optimizer& optimizer, const Logbook& logbook);

}  // namespace nninf

namespace nninf {

bool is_live(const Trial& trial);
/// By default one that no parameter or outcome has.
std::string number_column_of(const Logbook& logbook, const Space& space);
/// Equal for "7", and for what a spreadsheet makes of it: "007" and "7.00".
std::string number_key(std::string_view number);

}  // namespace nninf
