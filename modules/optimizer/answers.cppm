/// What questions to the model return. Values are in the outcome's own units and direction.
export module nninf.optimizer:answers;

import nninf.influence;
import nninf.standard;
import nninf.study;

export namespace nninf {

using nninf::Prediction;  // NOLINT(misc-unused-using-decls): importers use it

/// How much higher a prediction is with one trial's result than it would be without it.
struct TrialInfluence {
  TrialId id = 0;
  double influence = 0;
};

/// The same for one choice.
struct ComparisonInfluence {
  Comparison comparison{};
  double influence = 0;
};

/// A result beside what the other results predict for it, measurement noise included.
struct HeldOut {
  TrialId id = 0;
  double value = 0;
  Prediction prediction{};
};

/// A result beside what the others predict for it, which is far from it.
struct SuspectResult : HeldOut {
  std::string outcome{};
};

/// A parameter's share of the variation in the model's predictions.
struct Importance {
  std::string name{};
  double share = 0;
};

}  // namespace nninf
