/// Single parts of a report, as data, for a page that lays them out itself.
export module nninf.report:overview;

import nninf.optimizer;
import nninf.space;
import nninf.standard;
import :estimates;
import :wording;

export namespace nninf {

/// What the model expects as one setting alone changes.
struct EffectCurve {
  Importance importance;
  std::optional<TrialId> through{};  ///< the trial that gives the others their values
  /// Those that the space allows: numbers rising, and an objective's labels from the best down.
  std::vector<std::pair<Value, Estimate>> points{};
};

/// For the `most` important settings. Throws unless the outcome has a result.
std::vector<EffectCurve> effect_curves(const Optimizer& optimizer, const std::string& outcome,
                                       std::size_t most);

/// The recommendation, in the report's words.
struct RecipeCard {
  Params params;  ///< rounded
  std::string summary;
  Grid settings;
  std::string confirmation;  ///< empty if they have been run, and results do not vary
};

/// None until every outcome has a model.
std::optional<RecipeCard> recipe_card(const Optimizer& optimizer, const Params& fixed);

/// A row for each label that a report would shorten: its parameter, its code and itself.
Grid label_codes_of(const Space& space);

}  // namespace nninf
