/// From the files on a command line to an optimizer, and back to a table.
module nninf.cli:campaign;

import nninf.optimizer;
import nninf.report;
import nninf.space;
import nninf.standard;
import nninf.table;
import :knowledge;
import :table_file;
import :commands;

namespace nninf::cli {

struct Campaign {
  Optimizer optimizer;
  Scope scope;
  std::vector<std::size_t> lines;  ///< by trial, its line in the table of results; 0 if it is from a study
  TableFile results{};
  std::vector<TableRow> untried{};  ///< its rows with no result, if they are candidates and so not trials
  CampaignLines earlier_lines{};

  /// "line 7" or "trial 5".
  [[nodiscard]] std::string place_of(TrialId id) const;
  /// "earlier.csv line 7", or of a campaign that a study holds, "earlier.csv row 6".
  [[nodiscard]] std::string place_in(const RowInfluence& row) const;
};

/// For looking: no file changes, whatever is asked of the optimizer.
Campaign read_campaign(const Sources& sources, const std::vector<std::string>& fixed = {});
/// For running: the study, if there is one, is created or resumed, and locked. It is then in `space`.
Optimizer open_campaign(const Sources& sources, const Space& space);
/// From the space file, or failing that the study.
Space read_space(const Sources& sources);

}  // namespace nninf::cli
