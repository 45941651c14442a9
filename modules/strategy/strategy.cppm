export module nninf.strategy:strategy;

import nninf.acquisition;
import nninf.influence;
import nninf.space;
import nninf.standard;
import nninf.tensor_autodiff;
import :dataset;
import :criterion_rules;
import :failure;
import :screening;
import :trust_region;

export namespace nninf {

/// The values of `Trial::reason`.
namespace reasons {
inline constexpr std::string_view opening = "opening design";
inline constexpr std::string_view earlier_campaign = "earlier campaign";
inline constexpr std::string_view near_best = "near the best";
inline constexpr std::string_view along_front = "along the front";
inline constexpr std::string_view seeking_feasible = "meeting the constraints";
inline constexpr std::string_view other_basin = "another basin";
inline constexpr std::string_view other_branch = "another branch";
inline constexpr std::string_view exploring = "exploring";
inline constexpr std::string_view extrapolating = "beyond the values tried";
inline constexpr std::string_view best_guess = "the best guess";
inline constexpr std::string_view challenger = "a challenger";
inline constexpr std::string_view even_match = "an even match";
inline constexpr std::string_view variation = "a variation";
inline constexpr std::string_view check = "checking a result";
inline constexpr std::string_view repeat = "a repeat";
inline constexpr std::string_view at_random = "at random";
}  // namespace reasons

struct StrategySettings {
  /// Trials spread over the space before a model chooses. Added ones count.
  std::size_t opening_size = 10;
  /// With a guide, it chooses until there are this many trials.
  std::size_t guided_trials = 10;
  /// One ask in this many looks at the whole space, and the others at the trust region.
  std::size_t cycle = 4;
  /// With fewer results, a local model takes the hills for noise.
  std::size_t results_before_region = 10;
  /// A space of up to this many coordinates can be covered within a budget. There exploring pays, so it gets
  /// every second ask once the region only polishes, and keeps `exploring_gap` from all results.
  std::size_t coverable_coordinates = 4;
  double exploring_gap = 0.12;
  /// A step below `same_setting` only polishes if it gains less than this share of the region's lead.
  double polishing_share = 1e-3;
  /// The global model sees one result of each cluster of this radius.
  double crowd_radius = 0.04;
  /// A branch is due at least this many trials, and as many more for each of its parameters.
  std::size_t branch_trials = 2;
  /// Pending trials that a model takes in.
  std::size_t max_pending = 128;
  /// Results that a search's model sees. A fit costs their cube.
  std::size_t working_set = 200;
  /// And the model behind `predict`, which is fitted once for many questions.
  std::size_t model_rows = 1500;
  /// A strategy is replaced by a new one after this many asks, which bounds the replay when a study reopens.
  std::size_t lifetime = 256;
};

/// The parts that make one method differ from another. Any surrogate may be absent.
struct Method {
  Surrogate global{};  ///< of the whole space; without it, points are random
  Surrogate local{};   ///< of the trust region; without it, there is none
  Surrogate listed{};  ///< in place of `global` in `SearchScope::listed`
  /// In place of `global` while few results lie in the space that is searched, as with a new fixed value.
  Surrogate contextual{};
  CriterionRule criterion{};  ///< for a plain study; any other uses EHVI
  /// For questions to the model, fitted afresh. Without it, a copy of `global` goes on from its last fit.
  Surrogate answers{};
  bool screens = false;            ///< whether doubtful results are kept from the models
  bool merges_replicates = false;  ///< whether the results at one point enter as their mean
  bool calibrated = false;         ///< whether those answers' σ is widened to fit their leave-one-out errors

  /// An earlier campaign's prediction, and a surrogate that builds on it. They choose the first trials.
  Acquisition first_guess{};
  Surrogate guide{};

  StrategySettings settings{};
};

struct Request {
  const Tensor* candidates = nullptr;  ///< the points to choose among; null for the whole space
  std::size_t batch = 1;               ///< how many trials the call asks for
  std::size_t earlier_asks = 0;        ///< cancelled ones included
  /// Kept from one proposal of a call to the next, so that a long list is scored in full only once.
  Tensor shortlist{};
  Shortlists labels{};
};

struct Proposal {
  /// A valid point, or an exact copy of a candidate. Nothing if all have been tried.
  std::optional<Vector> point{};
  std::string_view reason{};  ///< for `Trial::reason`
  Acquisition acquisition{};  ///< what the point minimises, without gradients; it refers to the data
  bool model_failed = false;  ///< the model gave no finite score, so the point is random
  Vector low{};  ///< the corners of the trust region that was searched; empty for the whole space
  Vector high{};
};

/// The search loop. Its state follows from its calls' arguments alone, so replaying them restores it. A copy
/// continues by itself.
class Strategy {
 public:
  Strategy(Method method, const Encoding& encoding, std::uint64_t seed);

  Proposal propose(const Dataset& data, Request& request, Random& random);
  /// Changes the strategy as `propose` would, with less work.
  void replay(const Dataset& data, bool among_candidates, Random& random);

  /// For the caller's questions. Requires a result of that outcome.
  [[nodiscard]] Model model(const Dataset& data, std::size_t outcome, const Doubts& doubts,
                            Random& random) const;
  [[nodiscard]] const Method& method() const { return method_; }

 private:
  /// What is kept for each outcome: its own copies of the method's surrogates, and its screening.
  struct Learner {
    Surrogate global;
    Surrogate local;
    Surrogate listed;
    Surrogate contextual;
    Surrogate guide;
    Screening screening;
    Vector global_inverse_lengthscales{};
  };
  /// The results that an ask's models see, and those models.
  struct Fits {
    Rows rows{};
    Tensor pending{};
    Vector centre{};  ///< as in `TrainingSet`
    double radius = 0;
    Posteriors posteriors{};  ///< by outcome; null for one that has no result
  };
  /// What one ask minimises, and where. An empty acquisition stands for a random point.
  struct Plan {
    Acquisition acquisition{};
    SearchPlan search{};
    std::string_view reason = reasons::at_random;
    double gap_to_results = 0;              ///< that `search.excluded` keeps
    FailureRisk risk{};                     ///< which the acquisition includes
    std::optional<Optimum> found{};         ///< set if planning has already had to search
    std::shared_ptr<const Dataset> view{};  ///< that it refers to, if not the ask's own
  };
  /// All of an ask that changes the strategy.
  struct Preparation {
    std::shared_ptr<const Review> review{};  ///< null if every result is taken at face value
    Plan plan{};
    bool model_failed = false;
  };

  Preparation prepare(const Dataset& data, bool among_candidates, Random& random);
  Plan plan(const Dataset& data, bool among_candidates, Random& random);
  /// `first` is the place in the design to go on from.
  [[nodiscard]] Plan plan_opening(const Dataset& data, bool among_candidates, std::size_t first) const;
  [[nodiscard]] Plan plan_first_guess(const Dataset& data) const;
  Plan plan_globally(Surrogate Learner::* surrogate, const CriterionRule& rule, SearchScope scope,
                     const Dataset& data, Random& random);
  /// For a compared objective. It keeps no state.
  Plan plan_comparison(const Dataset& data, const Request& request, Random& random) const;
  /// Nothing if every branch has had its trials.
  std::optional<Plan> plan_neglected_branch(const Dataset& data, Random& random);
  /// Whether the results inside the space are too few to be searched by themselves.
  [[nodiscard]] bool has_few_inside(const Dataset& data) const;
  /// Nothing if no basin has enough left to offer.
  std::optional<Plan> plan_locally(const Dataset& data, Random& random);
  [[nodiscard]] Fits region_surroundings(const Dataset& data) const;
  /// It may add to `fits.pending`, so it comes before `fit`.
  FailureRisk assess_risk(Fits& fits, const Dataset& data, Random& random);
  /// Sets `fits.posteriors`.
  void fit(Fits& fits, Surrogate Learner::* surrogate, const Dataset& data, Random& random);
  /// The criterion on `fits`, weighted by `plan.risk`, and the effort to spend on it.
  void set_acquisition(Plan& plan, const Fits& fits, const CriterionRule& rule, SearchScope scope,
                       const Dataset& data, Random& random);

  Method method_;
  std::uint64_t seed_;
  TrustRegion region_;
  FailureModel failures_;
  std::vector<Learner> learners_;
  Vector local_inverse_lengthscales_;
};

}  // namespace nninf
