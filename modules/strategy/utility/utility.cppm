/// What an experiment is expected to gain. It is the first term of every ask's score, and the only code that
/// knows which kind of study it serves.
export module nninf.strategy:utility;

import nninf.acquisition;
import nninf.space;
import nninf.standard;
import nninf.surrogate;
import nninf.tensor_autodiff;
import :criterion_rules;
import :dataset;

export namespace nninf {

/// The values of `Trial::reason`.
namespace reasons {
inline constexpr std::string_view opening = "opening design";
inline constexpr std::string_view earlier_campaign = "earlier campaign";
inline constexpr std::string_view guess = "near the guess";
inline constexpr std::string_view screening = "screening";
inline constexpr std::string_view calibrating = "comparing fidelities";
inline constexpr std::string_view near_best = "near the best";
inline constexpr std::string_view along_front = "along the front";
inline constexpr std::string_view seeking_feasible = "meeting the constraints";
inline constexpr std::string_view other_basin = "another basin";
inline constexpr std::string_view other_branch = "another branch";
inline constexpr std::string_view exploring = "exploring";
inline constexpr std::string_view extrapolating = "beyond the values tried";
inline constexpr std::string_view challenger = "a challenger";
inline constexpr std::string_view even_match = "an even match";
inline constexpr std::string_view variation = "a variation";
inline constexpr std::string_view check = "checking a result";
inline constexpr std::string_view repeat = "a repeat";
inline constexpr std::string_view at_random = "at random";
}  // namespace reasons

/// The results that an ask's models see, and those models.
struct Fits {
  Rows rows{};
  Tensor pending{};
  Vector centre{};  ///< as in `TrainingSet`
  double radius = 0;
  bool listed = false;
  Posteriors posteriors{};            ///< by outcome; null for one that has no value
  std::vector<Posteriors> proxies{};  ///< the same for each cheaper level: by outcome, and then by level
  Tensor screened{};                  ///< points whose modelled values count as results in hand
  bool is_branch = false;             ///< whether the search, and not the user, has fixed the values
  bool few_inside = false;  ///< whether most of what is known lies outside the space that is searched
};

struct Gain {
  Acquisition
      score{};  ///< −log of the expected gain, or a confidence bound; empty if nothing can be gained yet
  std::function<double(double score)>
      worth{};                           ///< what a score in a region promises, in the objective's units
  Tensor leaders{};                      ///< good points to search from
  std::optional<SearchEffort> effort{};  ///< if the score is harder or easier to search than most
  std::string_view reason{};             ///< if not that of the phase
};

class Utility {
 public:
  struct Traits {
    bool reads_values = true;        ///< whether single results say anything
    bool reads_poor_values = false;  ///< whether it matters how poor a poor one is
    bool has_one_best = true;        ///< for a trust region to stand on
  };

  virtual ~Utility() = default;

  [[nodiscard]] virtual Traits traits() const = 0;
  /// Whether the study holds anything to go by. Until then the opening design goes on.
  [[nodiscard]] virtual bool is_informed(const Dataset& data, bool listed) const = 0;
  /// For one of a `batch` of trials, `step` trials after the opening.
  [[nodiscard]] virtual Gain gain(const Dataset& data, const Fits& fits, std::size_t step, std::size_t batch,
                                  Random& random) const = 0;
};

/// For a compared objective.
std::shared_ptr<const Utility> preference_utility(FeatureMap features);
/// That, or else improvement: in a plain study by `rule`, and in any other the expected gain in hypervolume,
/// where one objective is a front of one.
std::shared_ptr<const Utility> utility_for(const Space& space, CriterionRule rule,
                                           const FeatureMap& features = {});

}  // namespace nninf
