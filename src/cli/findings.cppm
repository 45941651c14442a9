/// What a report says, apart from how it is shown.
module nninf.cli:findings;

import nninf.optimizer;
import nninf.standard;
import :campaign;

namespace nninf::cli {

/// Rows of text, the first of which is the heading.
using Grid = std::vector<std::vector<std::string>>;

struct Findings {
  std::string title;
  std::string tally;
  Trial best;
  std::string best_result;  ///< a sentence
  Grid best_settings;
  Grid failures;  ///< their causes, the commonest first; empty if no cause was recorded
  /// Why there is no model, in which case the rest is empty.
  std::optional<std::string> no_model;
  std::vector<Importance> importance;
  std::vector<HeldOut> held_out;
  std::string fit;                        ///< sentences on how well each result is predicted from the others
  std::vector<SuspectResult> suspicious;  ///< the most doubtful first
  Grid suspicious_rows;
};

/// Throws if there is no result.
Findings find_out(const Campaign& campaign);

std::string as_text(const Findings& findings);
/// One page with no script and no outside request.
std::string as_html(const Findings& findings, const Campaign& campaign);

}  // namespace nninf::cli
