/// Where trials stand against the objectives and the outcome constraints.
export module nninf.report:standing;

import nninf.optimizer;
import nninf.space;
import nninf.standard;
import :scope;
import :wording;

export namespace nninf {

/// The space's outcomes, with the direction that the options may have set.
std::vector<Outcome> outcomes_in(const Optimizer& optimizer);
/// Lower is better. Requires an objective.
double loss_of(double value, const Outcome& objective);
/// How far a value lies inside the nearer of the outcome's bounds; negative if it lies outside.
double margin_of(double value, const Outcome& outcome);

/// As measured. The optimizer's own verdict may differ, since it judges a noisy outcome by its model.
enum class Standing {
  feasible,
  infeasible,  ///< a value breaks a constraint
  partial,     ///< none does, but an outcome has no value
};

Standing standing_of(const Trial& trial, const std::vector<Outcome>& outcomes);
/// Whether the trial is feasible as measured, and its one objective beats the `best` so far, if there is one.
bool is_new_best(const Trial& trial, std::optional<double> best, const std::vector<Outcome>& outcomes);
/// The trials that `pareto` has, and `trusted_pareto` leaves out.
std::vector<Trial> doubted_leaders(const Optimizer& optimizer);

/// The value for people, or "missing" or "failed".
std::string brief_outcome(const Trial& trial, const std::string& name);
/// Its active settings, with a boolean's as a word.
std::vector<Params::Entry> settings_of(const Trial& trial, const Scope& scope);
/// A row for each trial: its place, its outcomes and its settings, of which the inactive ones are blank.
Grid grid_of(const std::vector<Trial>& trials, const Scope& scope,
             const std::function<std::string(TrialId)>& place_of);

}  // namespace nninf
