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
    complete,   ///< has a value
    failed,     ///< gave no result
    cancelled,  ///< was never run
    retracted,  ///< its result was a mistake, and may be told again
  };

  TrialId id = 0;
  Params params{};
  State state = State::pending;
  std::optional<double> value{};  ///< only when complete
  std::optional<double> standard_error{};
  std::string failure{};  ///< why it failed, if it has and the cause was given
  std::string reason{};   ///< why it was asked for, such as "near the best"; empty if it was added

  /// Compares what was tried and what came of it, not `reason`.
  bool operator==(const Trial&) const;
};

/// An experiment that the optimizer did not ask for.
struct Experiment {
  Params params{};
  std::optional<double> value{};  ///< none: still pending; NaN or infinite: failed
  std::optional<double> standard_error{};
};

}  // namespace nninf
