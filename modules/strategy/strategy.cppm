export module nninf.strategy:strategy;

import nninf.acquisition;
import nninf.influence;
import nninf.space;
import nninf.standard;
import nninf.surrogate;
import nninf.tensor_autodiff;
import :criterion_rules;
import :dataset;
import :failure;
import :guess;
import :other_labels;
import :screening;
import :trust_region;
import :utility;

export namespace nninf {

struct StrategySettings {
  /// Trials spread over the space before a model chooses. Added ones count.
  std::size_t opening_size = 10;
  /// The same where earlier campaigns or a cheaper fidelity choose some of them.
  std::size_t guided_opening_size = 10;
  /// Of those, how many come before the campaigns choose any.
  std::size_t unguided_trials = 0;
  /// Results that a search's model sees. A fit costs their cube.
  std::size_t working_set = 200;
  /// And the model behind `predict`, which is fitted once for many questions.
  std::size_t model_rows = 1500;
  /// A strategy is replaced by a new one after this many asks, which bounds the replay when a study reopens.
  std::size_t lifetime = 256;
  /// Whether each point that the inner search looks at costs a pass of a deep network.
  bool is_scoring_costly = false;
};

/// The parts that make one method differ from another. Any surrogate may be absent.
struct Method {
  Surrogate global{};  ///< of the whole space; without it, points are random
  Surrogate local{};   ///< of the trust region; without it, there is none
  /// For questions to the model, fitted afresh. Without it, a copy of `global` goes on from its last fit.
  Surrogate answers{};
  CriterionRule criterion{};
  FeatureMap features{};  ///< of a user's network, for a model of comparisons; the surrogates hold their own
  /// Whether doubtful results are kept from the models, replicates enter as their mean, every branch gets its
  /// trials, and the answers' σ is widened to fit their leave-one-out errors.
  bool robust = false;
  bool borrows =
      true;  ///< whether its models learn how far to trust a lender; if not, that only guides the opening
  StrategySettings settings{};
};

/// All that an ask's phase depends on, beside the data. A study stores it.
struct Occasion {
  bool among_candidates = false;
  Rows levels{};  ///< of the fidelity, that it may choose; empty for the target alone
};

struct Request {
  std::span<const Tensor> candidates{};  ///< the points to choose among, by level; empty for the whole space
  std::size_t batch = 1;                 ///< how many trials the call asks for
  Rows levels{};                         ///< as in `Occasion`
  /// Kept from one proposal of a call to the next, so that a long list is scored in full only once.
  Tensor shortlist{};
  Shortlists labels{};
  Tensor design{};  ///< the runs of a first batch that are still to be proposed
};

struct Proposal {
  /// A valid point, or an exact copy of a candidate. Nothing if all have been tried.
  std::optional<Vector> point{};
  std::size_t level = 0;
  std::string_view reason{};  ///< for `Trial::reason`
  Acquisition acquisition{};  ///< what the point minimises, without gradients; it refers to the data
  bool model_failed = false;  ///< the model gave no finite score, so the point is random
  Vector low{};  ///< the corners of the trust region that was searched; empty for the whole space
  Vector high{};
};

/// The search loop. A phase says where an ask looks, and there the ask minimises
///
///   − log expected gain − log P(the outcome constraints hold) − log P(the experiment works)
///   − log the guess's weight + log cost.
///
/// Its state follows from its calls' arguments alone, so replaying them restores it. A copy continues by
/// itself.
class Strategy {
 public:
  Strategy(Method method, const Encoding& encoding, std::uint64_t seed);

  Proposal propose(const Dataset& data, Request& request, Random& random);
  /// Changes the strategy as `propose` would, with less work.
  void replay(const Dataset& data, const Occasion& occasion, Random& random);

  enum class Use : char {
    answers,   ///< wary, with intervals that hold at any one point
    forecast,  ///< the search's own; the best of many wary guesses would promise gains that never come
  };
  /// For the caller's questions. Requires a result of that outcome.
  [[nodiscard]] Model model(const Dataset& data, std::size_t outcome, const Doubts& doubts, Random& random,
                            Use use = Use::answers) const;
  [[nodiscard]] const Method& method() const { return method_; }

 private:
  /// With fewer results, a local model takes the hills for noise.
  static constexpr std::size_t results_before_region = 10;
  /// More pending trials than this, about a plate, are spread by their spacing. So a model then takes in only
  /// a few of them, and the inner search is brief.
  static constexpr std::size_t max_pending = 128;
  static std::size_t modelled_pending(const Dataset& data) {
    return data.pending().rows() > max_pending ? max_pending / 8 : max_pending;
  }

  /// What is kept for each outcome: its own copies of the method's surrogates, and its screening.
  struct Learner {
    Surrogate global;
    Surrogate local;
    std::vector<Surrogate> proxies;  ///< by level
    Screening screening;
  };
  /// What one ask minimises, and where. With neither models nor an acquisition, the point is random.
  struct Plan {
    std::size_t level = 0;
    std::string_view reason = reasons::at_random;
    SearchPlan search{};
    double gap_to_results = 0;   ///< that `search.excluded` keeps
    std::optional<Fits> fits{};  ///< until `score` has made the acquisition of them
    FailureRisk risk{};
    Acquisition acquisition{};
    std::optional<Optimum> found{};         ///< set if planning has already had to search
    std::shared_ptr<const Dataset> view{};  ///< that it refers to, if not the ask's own
  };
  /// All of an ask that changes the strategy.
  struct Preparation {
    std::shared_ptr<const Review> review{};    ///< null if every result is taken at face value
    std::shared_ptr<const Dataset> trusted{};  ///< what the plans refer to, if not the ask's own
    std::vector<Plan> plans{};                 ///< one for each level that competes
    bool model_failed = false;
  };

  /// `batch` is 0 in a replay, which needs no score.
  Preparation prepare(const Dataset& data, const Occasion& occasion, std::size_t batch, Random& random);
  /// Sets `plan.found`, unless all points are ruled out.
  static void carry_out(Plan& plan, const Dataset& data, Request& request, Random& random);
  std::vector<Plan> plan_levels(const Dataset& data, const Occasion& occasion, std::size_t batch,
                                Random& random);
  /// For the level of `data` alone.
  Plan plan(const Dataset& data, const Occasion& occasion, Random& random);
  [[nodiscard]] std::size_t opening_size(const Dataset& data) const;
  /// Makes a study's first batch a design, if nothing else guides it, and has `plan` take that one's next
  /// run.
  void follow_design(Plan& plan, const Dataset& data, Request& request, Random& random) const;
  /// For `point` itself, or the candidate nearest to it.
  static Plan plan_at(Vector point, std::string_view reason, const Dataset& data, bool among_candidates);
  [[nodiscard]] Plan plan_opening(const Dataset& data, bool among_candidates, Random& random) const;
  /// The same, but at a point that another level of `study` has tried, if there is one.
  [[nodiscard]] Plan plan_pairing(const Dataset& study, std::size_t level, bool among_candidates,
                                  Random& random) const;
  /// Nothing if every branch has had its trials.
  std::optional<Plan> plan_neglected_branch(const Dataset& data, Random& random);
  /// Nothing if no basin has enough left to offer.
  std::optional<Plan> plan_locally(const Dataset& data, Random& random);
  [[nodiscard]] Fits region_surroundings(const Dataset& data) const;
  Plan plan_globally(const Dataset& data, bool listed, Random& random);
  /// Sets the models of `plan`, from the rows of `fits`.
  void fit(Plan& plan, Fits fits, const Dataset& data, Random& random);
  /// Sums the terms of `plan.acquisition`, and sets the effort to spend on it.
  Gain score(Plan& plan, const Dataset& data, std::size_t batch, Random& random) const;

  Method method_;
  std::shared_ptr<const Utility> utility_;
  std::uint64_t seed_;
  TrustRegion region_;
  Guess guess_;
  OtherLabels other_labels_;
  FailureModel failures_;
  std::vector<Learner> learners_;
};

}  // namespace nninf
