/// What a report says, apart from how it is shown.
module nninf.cli:findings;

import nninf.optimizer;
import nninf.report;
import nninf.space;
import nninf.standard;
import :campaign;
import :io;

namespace nninf::cli {

/// What the results and the model say of one outcome.
struct OutcomeFindings {
  Outcome outcome;
  std::string heading;  ///< its name, and what is asked of it
  Trial anchor;         ///< the chosen trial through which the model is sliced
  /// Why there is no model, in which case the rest is empty.
  std::optional<std::string> no_model;
  std::vector<Importance> importance;
  std::vector<HeldOut> held_out;
  std::string fit;                  ///< sentences on how well each result is predicted from the others
  std::vector<HeldOut> suspicious;  ///< the most doubtful first
  Grid suspicious_rows;
};

/// Which trials the campaign recommends.
struct Recommendation {
  enum class Kind { best, front, nearest_to_feasible };

  Kind kind = Kind::best;
  std::vector<Trial> trials;  ///< one, unless it is a front
  std::string heading;
  std::string summary;  ///< sentences
  Grid settings;
  Grid margins;  ///< empty if no outcome is constrained
};

struct Findings {
  std::string title;
  std::string tally;
  Recommendation chosen;
  Grid failures;              ///< their causes, the commonest first; empty if no cause was recorded
  std::set<TrialId> outside;  ///< the results outside the space
  Grid outside_rows;          ///< where they are, and how they stray; empty if there is none
  std::map<std::string, std::string> conditions;  ///< of each conditional parameter, in words
  std::vector<OutcomeFindings> outcomes;          ///< in the space's order
};

/// Throws if there is no result.
Findings find_out(Campaign& campaign);
/// Requires a result.
Recommendation recommend(Campaign& campaign);
/// One for each outcome.
std::vector<OutcomeFindings> study_outcomes(const Campaign& campaign, const std::vector<Trial>& chosen);

/// "at most 0.5", "from 6 to 8", or nothing if the outcome is not constrained.
std::string bounds_of(const Outcome& outcome);

std::string as_text(const Findings& findings);
/// One page with no script and no outside request.
std::string as_html(const Findings& findings, const Campaign& campaign);

}  // namespace nninf::cli
