/// What questions to the model return. Values are in the outcome's own units and direction.
export module nninf.optimizer:answers;

import nninf.influence;
import nninf.space;
import nninf.standard;
import nninf.study;

export namespace nninf {

using nninf::Prediction;  // NOLINT(misc-unused-using-decls): importers use it

/// How much higher a prediction is with one trial's result than it would be without it.
struct TrialInfluence {
  TrialId id = 0;
  double influence = 0;
};

/// The same for one row of an earlier campaign.
struct RowInfluence {
  std::string campaign{};
  std::size_t row = 0;  ///< from 0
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

/// What the model of one outcome makes of an earlier campaign, a cheap fidelity, a block or drift.
struct Source {
  enum class Kind { campaign, fidelity, block, drift };

  Kind kind = Kind::campaign;
  std::string name{};       ///< a campaign's, or the value of a fidelity or a block; empty for none
  std::string parameter{};  ///< that has that value
  std::string outcome{};
  std::size_t results = 0;
  /// Of a campaign or a fidelity: its correlation with the outcome, as far as the results show it, from −1
  /// to 1.
  std::optional<double> trust{};
  /// How much higher a block reads than the average result. Of drift: the last result, against the first.
  std::optional<double> offset{};
  bool is_tested = true;  ///< false while there are too few results, and `trust` is only assumed
};

/// The values of one setting that do about as well as the recommended one, while the others are held.
struct SettingWindow {
  std::string name{};
  Range range{};                ///< of a number
  std::vector<Value> values{};  ///< of a choice or a boolean, the recommended one first
};

/// The settings that the model expects to be best, tried or not.
struct Recommendation {
  Params params{};
  OutcomeValues expected{};
  std::vector<std::pair<std::string, Range>> intervals{};  ///< by outcome: the central 95% of its true value
  std::vector<SettingWindow> window{};                     ///< for each free setting that is no array
  std::vector<std::string> at_bounds{};                    ///< the settings whose range should be widened
  /// By objective, the loss that a window allows: the greater of one measurement's deviation, and a fiftieth
  /// of the way from typical settings to these.
  OutcomeValues negligible{};
  /// Whether the intervals keep the outcome constraints. If not, no settings' do, and these come nearest.
  bool keeps_constraints = true;
};

/// A parameter's share of the variation in the model's predictions.
struct Importance {
  std::string name{};
  double share = 0;
};

}  // namespace nninf
