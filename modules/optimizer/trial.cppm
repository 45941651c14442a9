/// What the optimizer hands out and reports. Values are in the objective's own units and direction.
export module nninf.optimizer:trial;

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

  bool operator==(const Trial&) const;
};

/// An experiment that the optimizer did not ask for.
struct Experiment {
  Params params{};
  std::optional<double> value{};  ///< none: still pending; NaN or infinite: failed
  std::optional<double> standard_error{};
};

struct Prediction {
  double mean = 0;
  double sigma = 0;
};

/// How much higher a prediction is with one trial's result than it would be without it.
struct TrialInfluence {
  TrialId id = 0;
  double influence = 0;
};

/// A result beside what the other results predict for it, measurement noise included.
struct HeldOut {
  TrialId id = 0;
  double value = 0;
  Prediction prediction{};
};

/// A parameter's share of the variation in the model's predictions.
struct Importance {
  std::string name{};
  double share = 0;
};

}  // namespace nninf
