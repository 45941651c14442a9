export module nninf.strategy:strategy;

import nninf.acquisition;
import nninf.influence;
import nninf.space;
import nninf.standard;
import nninf.tensor_autodiff;
import :dataset;
import :exploration;
import :failures;
import :trust_region;

export namespace nninf {

struct StrategySettings {
  /// Trials spread over the space before a model chooses. Added ones count.
  std::size_t opening_size = 10;
  /// With a guide, it chooses until there are this many trials.
  std::size_t guided_trials = 10;
  /// One ask in this many looks at the whole space, and the others at the trust region.
  std::size_t cycle = 4;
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
  CriterionRule criterion{};
  /// For questions to the model, fitted afresh. Without it, a copy of `global` goes on from its last fit.
  Surrogate answers{};
  bool calibrated = false;  ///< whether those answers' σ is widened to fit their leave-one-out errors

  /// An earlier campaign's prediction, and a surrogate that builds on it. They choose the first trials.
  Acquisition first_guess{};
  Surrogate guide{};

  StrategySettings settings{};
};

struct Request {
  const Tensor* candidates = nullptr;  ///< the points to choose among; null for the whole space
};

struct Proposal {
  /// A valid point, or an exact copy of a candidate. Nothing if all have been tried.
  std::optional<Vector> point{};
  std::string_view reason{};  ///< for `Trial::reason`
  Acquisition acquisition{};  ///< what the point minimises, without gradients
  bool model_failed = false;  ///< no score was finite, so the point is random
};

/// The search loop. Its state follows from its calls' arguments alone, so replaying them restores it. A copy
/// continues by itself.
class Strategy {
 public:
  Strategy(Method method, const Encoding& encoding, std::uint64_t seed);

  Proposal propose(const Dataset& data, const Request& request, Random& random);
  /// Changes the strategy as `propose` would, with less work.
  void replay(const Dataset& data, bool among_candidates, Random& random);

  /// For the caller's questions. Requires a result.
  [[nodiscard]] Model model(const Dataset& data, Random& random) const;
  [[nodiscard]] const Method& method() const { return method_; }

 private:
  /// What one ask minimises, and where. An empty acquisition stands for a random point.
  struct Plan {
    Acquisition acquisition{};
    SearchPlan search{};
    std::string_view reason{};
    std::optional<Optimum> found{};  ///< set if planning has already had to search
  };

  Plan plan(const Dataset& data, bool among_candidates, Random& random);
  [[nodiscard]] Plan plan_opening(const Dataset& data, bool among_candidates) const;
  [[nodiscard]] Plan plan_first_guess(const Dataset& data) const;
  /// Nothing if the region has nothing to offer.
  std::optional<Plan> plan_locally(const Dataset& data, Random& random);
  Plan plan_globally(Surrogate& surrogate, const CriterionRule& rule, Scope scope, const Dataset& data,
                     Random& random);
  [[nodiscard]] Situation situation(Scope scope, const Dataset& data, const Posterior& posterior) const;

  Method method_;
  std::uint64_t seed_;
  TrustRegion region_;
  FailureModel failures_;
  Vector local_relevances_;
  Vector global_relevances_;
};

}  // namespace nninf
