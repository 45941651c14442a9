/// What a report says, apart from how it is shown.
module nninf.report:findings;

import nninf.optimizer;
import nninf.space;
import nninf.standard;
import :report;
import :subject;
import :wording;

namespace nninf {

/// Sentences, a line for each, and a table that may be empty.
struct Passage {
  std::string summary{};
  Grid rows{};
};

/// Of the variance. Less would hardly show in a map, and may be only the model's error.
inline constexpr double least_interaction = 0.03;

/// The two parameters whose effects depend most on each other. The table is their map: the first column and
/// the first row hold their values.
struct Interaction : Passage {
  std::string across{};  ///< the parameter of the columns
  /// For each cell of the map, from 0 for the worst prediction to 1 for the best; NaN if it is ruled out.
  std::vector<std::vector<double>> merits{};
};

/// What the results and the model say of one outcome.
struct OutcomeFindings {
  std::size_t position = 0;  ///< among the space's outcomes
  Outcome outcome{};
  std::string heading{};  ///< its name, and what is asked of it
  /// The chosen trial through which the model is sliced, and then the results from the best down, those
  /// outside the space last.
  std::vector<TrialId> ranked{};
  /// Why there is no model, in which case the rest is empty.
  std::optional<std::string> no_model{};
  std::vector<Importance> importance{};  ///< of the leading parameters
  std::optional<Importance> other_parameters{};
  std::vector<HeldOut> held_out{};
  std::string fit{};        ///< sentences on how well each result is predicted from the others
  bool is_trusted = false;  ///< the model predicts well enough to draw conclusions from
  Passage effects{};
  Interaction interaction{};
  std::vector<HeldOut> suspicious{};  ///< the most doubtful first
  Passage suspicions{};
};

/// The settings to use.
struct Recipe {
  Recommendation advice;  ///< with its settings rounded
  Passage settings;
  Passage confirmation;  ///< empty if the settings have been run, and results do not vary
};

/// The trials that lead the campaign.
struct Leaders {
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
  std::string preface;  ///< where the results are from, and how to read an estimate
  LabelCodes codes;
  std::optional<Recipe> recipe;  ///< none until every outcome has a model
  Leaders chosen;
  Passage top_runs;  ///< empty unless there is a best run and another
  std::string prospect;
  Passage next;
  Passage sources;            ///< empty if the study has no campaign, fidelity, block or drift
  Grid failures;              ///< their causes, the commonest first; empty if no cause was recorded
  std::set<TrialId> outside;  ///< the results outside the space
  Grid outside_rows;          ///< where they are, and how they stray; empty if there is none
  std::map<std::string, std::string> conditions;  ///< of each conditional parameter, in words
  std::vector<OutcomeFindings> outcomes;          ///< in the space's order
};

/// Throws if there is no result. It asks the subject's snapshot for the next experiments.
Findings find_out(Subject& subject, const ReportRequest& request);

// Its parts, each of which requires a result.

Leaders leaders_of(const Subject& subject, LabelCodes& codes);
std::optional<Recipe> recipe_of(const Subject& subject, const ReportRequest& request);
Passage top_runs(const Trial& best, const Subject& subject, LabelCodes& codes);
/// One for each outcome.
std::vector<OutcomeFindings> study_outcomes(const Subject& subject, const std::vector<Trial>& chosen,
                                            LabelCodes& codes);
/// From the results alone, by an analysis of variance, if they are a designed experiment that shows one
/// clearly.
std::optional<Interaction> measured_interaction(const OutcomeFindings& found, const Subject& subject);
/// Each leading setting's size, with its interval. Requires the outcome's importance.
Passage effects_of(const OutcomeFindings& found, const Subject& subject, LabelCodes& codes);
/// A sentence on how far replicates differ, beside the model's noise.
std::string scatter_in_words(const OutcomeFindings& found, const Subject& subject);
/// Requires the outcome's importance and fit.
Interaction strongest_interaction(const OutcomeFindings& found, const Subject& subject, LabelCodes& codes);
/// Asked of the snapshot, and rounded. None if the search is exhausted.
std::vector<Trial> ask_next(Subject& subject, const ReportRequest& request);
Passage describe_next(const std::vector<Trial>& next, const Subject& subject, LabelCodes& codes);
/// Sentences on whether more experiments are likely to pay.
std::string prospect_of(const Findings& findings, const Subject& subject, const ReportRequest& request);

/// "at most 0.5", "from 6 to 8", or nothing if the outcome is not constrained.
std::string bounds_of(const Outcome& outcome);
/// A last column, if any of the grid's `trials` has a value that is suspicious or beyond its threshold.
void add_caveats(Grid& grid, const std::vector<Trial>& trials, const Subject& subject);
/// A table of a few trials, turned so that each is a column if the space has many parameters.
Grid fitted_to_page(Grid grid, const Space& space);

std::string as_text(const Findings& findings);
/// One page that makes no outside request.
std::string as_html(const Findings& findings, const Subject& subject);

}  // namespace nninf
