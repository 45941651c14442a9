export module nninf.study:trial;

import nninf.space;
import nninf.standard;

export namespace nninf {

/// A study numbers its trials 0, 1, 2, … and never reuses a number.
using TrialId = std::size_t;

/// One experiment, as it stood when this copy was made.
struct Trial {
  enum class State {
    pending,    ///< waits for its result
    complete,   ///< has a value for at least one outcome, or has been compared
    failed,     ///< gave no result
    cancelled,  ///< was never run
    retracted,  ///< its result was a mistake, and may be told again
  };

  TrialId id = 0;
  Params params{};
  State state = State::pending;
  std::optional<double> value{};  ///< the objective's, if there is just one and it has been told
  std::optional<double> standard_error{};
  std::string failure{};   ///< why it failed, if it has and the cause was given
  std::string reason{};    ///< why it was asked for, such as "near the best"; empty if it was added
  OutcomeValues values{};  ///< each outcome that has been told, in the space's order; all are finite
  OutcomeValues standard_errors{};
  std::vector<std::string> failed_outcomes{};  ///< those told as NaN or an infinity, unless all were

  /// Compares what was tried and what came of it, not `reason`.
  bool operator==(const Trial&) const;
};

/// One choice among trials of a compared objective.
struct Comparison {
  TrialId winner = 0;
  std::vector<TrialId> losers{};
};

/// An experiment that the optimizer did not ask for. With neither `value` nor `values` it is still pending.
struct Experiment {
  Params params{};
  std::optional<double> value{};  ///< of the one objective; NaN or infinite: failed
  std::optional<double> standard_error{};
  OutcomeValues values{};  ///< in place of `value`: as for `Optimizer::tell`
  OutcomeValues standard_errors{};
  /// It may have been run in an earlier space, with other ranges and labels. If it lies outside the present
  /// one it teaches, but is never the best.
  bool earlier = false;
};

}  // namespace nninf
