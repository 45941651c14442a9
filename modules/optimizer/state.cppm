/// What stands behind an `Optimizer`.
module nninf.optimizer:state;

import nninf.influence;
import nninf.space;
import nninf.standard;
import nninf.strategy;
import nninf.study;
import nninf.surrogate;
import nninf.tensor_autodiff;
import :answers;
import :candidates;
import :optimizer;

namespace nninf {

/// Each use of random numbers has a stream of its own at each ask, so none disturbs another.
enum class Stream : std::uint8_t { propose, screening, model, importance, sample, advice };

/// Which results are recommended, as rows of the dataset.
struct Verdict {
  Rows front{};
  std::optional<std::size_t> nearest{};  ///< to being feasible, if `front` is empty
  std::string shortfall{};               ///< what keeps that one from it
  Rows feasible{};
  std::vector<Vector> believed{};  ///< by outcome and row, as in its column: the values that decided
};

/// The part of the space that has the `fixed` values. Throws if they do not suit it.
Encoding subspace_of(const Encoding& encoding, const Params& fixed);

/// What follows from the space.
struct Setup {
  Encoding encoding;
  Strategy new_strategy;
  std::vector<Lenders> campaigns;  ///< by outcome
  std::optional<ExternalFeatures> external;
};

/// What a study has stored of its external network.
struct NetworkRecord {
  Fingerprint fingerprint;
  Encoding encoding;  ///< over which that was taken
};

/// The trials of one ask, before the study has them.
struct Planned {
  std::vector<TrialId> offered{};  ///< again
  std::vector<Change> changes{};   ///< the new ones
  std::size_t saw = 0;             ///< of the ledger's entries
  std::size_t generation = 0;
  std::vector<Diagnostic> warnings{};  ///< a `trial` is a position among the changes
};

/// The study itself only keeps the ledger. Two copies follow it and fit the models, one for asks and one for
/// questions: see `Thinking`. In the study, `mutex` guards the members below it, and the functions require it
/// unless they say otherwise.
struct Optimizer::State {
  State(Space space, Options given);
  /// A copy with no journal or text, which offers no pending trial again, and warns through `own`.
  State(const State& other, std::shared_ptr<Notifier> own);

  struct Follower {
    std::mutex mutex;  ///< to be taken before the study's
    std::unique_ptr<State> state;
  };
  /// Brings a follower, whose lock the caller holds, up to this moment. Takes the study's lock itself.
  State& caught_up(Follower& follower);
  void forget_models();

  [[nodiscard]] Random random(Stream stream, std::size_t ask = 0) const;
  /// The ledger, encoded.
  const Dataset& current_data();
  /// The same, but it throws if there is no result.
  const Dataset& data_with_results();
  /// The strategy as an uninterrupted run would have it after the asks so far.
  Strategy& current_strategy();
  const Doubts& current_doubts(std::size_t outcome);
  /// The model of an outcome's results as they are. Throws if there is none.
  const Model& current_model(std::size_t outcome);
  /// The same at any level of the fidelity.
  const Model& current_model(std::size_t outcome, std::size_t level);
  /// The same at the target, but a regression if the method has no model that could tell points apart.
  Model telling_model(std::size_t outcome);
  /// By outcome, for the chance of a gain. Requires a result of each.
  std::vector<Model> forecasts();
  /// Within that subspace, and among any `candidates`. Throws if an outcome has no result.
  Outlook outlook(const Encoding& within, const Candidates* candidates);
  /// Throws unless there is a comparison.
  const PreferenceModel& current_preferences();
  /// What the next plain ask would propose. It refers to the data.
  Proposal next_proposal();
  const Verdict& current_verdict();
  /// The same, with no suspect among the exact results either, if that leaves a feasible one.
  Verdict trusted_verdict();
  /// Warns if none is feasible, and if one that is recommended has measured past a limit.
  std::vector<Trial> recommended(const Verdict& chosen);
  /// Once, if many results have missed the objectives' thresholds.
  void warn_of_unmet_thresholds();
  /// Of more than `most` results, for a random sample of so many.
  std::vector<HeldOut> leave_one_out(std::size_t outcome, std::size_t most);
  /// The outcome that a question is about. Throws if `name` is unknown, or empty with several objectives.
  [[nodiscard]] std::size_t outcome_asked(std::string_view name) const;

  /// In a follower, whose ledger then runs ahead of the study's until `settle`.
  Planned plan(const AskOptions& asked, bool shares = true);
  /// Says whether the study has kept the plan, and if so whether its ledger is then the same as this one.
  void settle(const Planned& planned, bool is_kept, bool is_alike);
  /// Records the trials, and gives them their ids. Nothing if a change since the plan has spoilt it.
  std::optional<std::vector<Trial>> commit(Planned& planned);
  /// Those of the parameters with the role `batch` that the ask leaves open. None for a single trial.
  Params shared_values(const AskOptions& asked);
  /// Checks and records a change to one trial. Takes the lock itself, and tells the subscribers.
  void change(Event event);
  /// The same for a result.
  void tell(TrialId id, const Experiment& told);
  /// Stores checked changes, applies them and queues them for the subscribers.
  void record(const std::vector<Change>& changes);
  /// The same for one that has been read from a study's text.
  void restore(Change change);
  /// Checks a change of the space, has `store` store it, and applies it.
  void change_space(const SpaceChange& change, const std::function<void()>& store);
  /// How to search `space`, given its `earlier` trials. Throws if the options do not suit it.
  [[nodiscard]] Setup setup_for(const Space& space, const std::vector<Params>& earlier,
                                const Params& new_values);
  [[nodiscard]] Setup setup_for(const Space& space, const std::vector<Params>& earlier,
                                const Params& new_values, const std::optional<ExternalNetwork>& with);
  /// Goes on with that, and forgets all that followed from the last.
  void adopt(Setup setup);
  /// If the study has an external network that is not at hand, these throw and warn.
  void require_network() const;
  void warn_if_network_is_absent();
  /// The list, ready to choose from. Its warning comes only the first time.
  const Candidates& candidates_from(const std::vector<Params>& given, const Encoding& within);

  Options options;
  std::shared_ptr<Notifier> notifier;
  Follower asker;
  Follower answerer;
  bool is_follower = false;

  /// Each that the study has had, the present one last. It has a lock of its own, to be taken after `mutex`.
  std::deque<Space> spaces;
  std::mutex spaces_mutex;

  std::mutex mutex;
  Encoding encoding;
  Strategy new_strategy;           // as it is before any ask
  std::vector<Lenders> campaigns;  // by outcome
  std::optional<NetworkRecord> network_record;
  std::optional<ExternalNetwork> network;
  std::optional<ExternalFeatures> external;  // that network, over the encoding
  Params so_far;                             // for the rows of campaigns: what each added parameter had been
  Ledger ledger;
  std::size_t generation = 0;  // counts the setups, each of which needs new followers
  std::size_t revision = 0;    // and this the other changes, but for asks
  StudyText text;
  Journal journal;
  std::deque<TrialId> to_offer_again;
  std::optional<Candidates> last_candidates;
  bool has_warned_of_thresholds = false;
  std::set<std::pair<TrialId, std::string>> warned_past_limit;  // with the outcome

  // These follow from the ledger. Each is rebuilt when it is needed and absent.
  std::optional<Dataset> data;
  std::optional<Strategy> strategy;
  std::size_t asks_ahead = 0;            // that it has made, and the ledger has yet to get from the study
  std::map<std::size_t, Doubts> doubts;  // by outcome
  std::map<std::pair<std::size_t, std::size_t>, Model> models;  // by outcome and level
  std::optional<PreferenceModel> preferences;
  std::optional<Verdict> verdict;
};

/// A turn with one of a study's followers, which is up to date when it begins. The optimizer's watcher
/// follows it.
class Optimizer::Thinking {
 public:
  /// A question goes to the asker if it needs the strategy.
  explicit Thinking(const Optimizer& optimizer, bool needs_strategy = false);
  Thinking(const Thinking&) = delete;
  Thinking& operator=(const Thinking&) = delete;
  ~Thinking();

  State* operator->() const { return state_; }
  State& operator*() const { return *state_; }

 private:
  Watching watching_;
  std::unique_lock<std::mutex> lock_;
  State* state_ = nullptr;
};

}  // namespace nninf
