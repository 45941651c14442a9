export module nninf.optimizer:optimizer;

import nninf.error;
import nninf.influence;
import nninf.space;
import nninf.standard;
import nninf.study;
import nninf.tensor_autodiff;
import :answers;

export namespace nninf {

/// Runs one experiment. NaN or an infinity means that it failed.
using BlackBox = std::function<double(const Params&)>;
/// The same, for a study of several outcomes.
using OutcomesBox = std::function<OutcomeValues(const Params&)>;

/// All that an ask may be told.
struct AskOptions {
  std::size_t count = 1;
  Params fixed{};                                   ///< as for `Optimizer::ask_fixed`
  const std::vector<Params>* candidates = nullptr;  ///< null for the whole space
  /// The experiments that are left, these included; with a fidelity, the cost. The trials keep within it.
  std::optional<double> remaining{};
};

/// How a run goes. It ends at whichever limit comes first.
struct RunLimits {
  double budget = 0;               ///< trials that are complete or failed; with a fidelity, their cost
  std::optional<double> target{};  ///< once the study `has_reached` it
  std::optional<double> gain{};    ///< once it `can_stop`, if no less than this is worth having
  Params fixed{};                  ///< for each new trial
  std::size_t workers = 1;  ///< evaluations at a time, each on a thread of its own if there are several
  /// After so many failures in a row, it repeats settings that have worked. If those fail too, it takes the
  /// failures back and ends, with a warning. 0 for no such check.
  std::size_t patience = 0;
};

class Dispatcher;
class Fork;
class Snapshot;

/// Chooses experiments and learns from their results, which may arrive in any order or never.
///
/// Every member is thread-safe. Asks take turns, and so do questions to the model, but each works on a copy
/// of the study, so that nothing else waits for it. A call that throws `Error` has changed nothing. The seed,
/// the order of the changes and what each ask saw fix the run: const members never affect it.
class Optimizer {
 public:
  explicit Optimizer(Space space, Options options = {});
  Optimizer(Optimizer&& other) noexcept;
  Optimizer& operator=(Optimizer&& other) noexcept;
  ~Optimizer();

#ifndef __EMSCRIPTEN__
  /// The same study, through a handle whose asks, questions and runs throw `Error::Kind::stopped` soon after
  /// a stop is requested, and tell `progress` of their steps, on their own thread. That must not ask or
  /// question.
  [[nodiscard]] Optimizer until(std::stop_token stop, Progress progress = {});
  [[nodiscard]] const Optimizer until(std::stop_token stop,
                                      Progress progress = {}) const;  // NOLINT(*-const-return-type)
  /// An ask on a thread of its own, which keeps the study alive, and has its own copy of any candidates.
  [[nodiscard]] std::future<std::vector<Trial>> ask_async(const AskOptions& options,
                                                          std::stop_token stop = {}, Progress progress = {});
  [[nodiscard]] std::future<std::vector<Trial>> ask_async(std::size_t count, std::stop_token stop = {},
                                                          Progress progress = {});
#endif

  /// A new pending trial. Throws `Error::Kind::exhausted` if every point has been tried.
  Trial ask();
  /// `count` pending trials, spread out. Fewer if the points run out; it throws only if none is left.
  std::vector<Trial> ask(std::size_t count);
  /// The same, chosen among the untried `candidates`, whose values come back exactly.
  Trial ask(const std::vector<Params>& candidates);
  std::vector<Trial> ask(std::size_t count, const std::vector<Params>& candidates);

  /// The same, with the given values for some parameters, which must then be active. The others are chosen to
  /// suit those, using what all values have taught. Candidates may leave the fixed parameters out, and those
  /// that give them other values are passed over.
  std::vector<Trial> ask_fixed(std::size_t count, const Params& fixed);
  std::vector<Trial> ask_fixed(std::size_t count, const Params& fixed, const std::vector<Params>& candidates);
  /// Any of those, within a budget.
  std::vector<Trial> ask(const AskOptions& options);

  /// Gives a pending or retracted trial the value of the one objective. NaN or an infinity is a failure.
  void tell(TrialId id, double value, std::optional<double> standard_error = {});
  /// The value in the place of the id would be cut to a whole number.
  template <class Real>
    requires std::is_floating_point_v<Real>
  void tell(Real value, TrialId id, std::optional<double> standard_error = {}) = delete;
  /// The same for any outcomes. Those left out may be told later. NaN or an infinity says that an outcome
  /// failed, and the trial counts as failed while it has no finite value.
  void tell(TrialId id, const OutcomeValues& values, const OutcomeValues& standard_errors = {});
  /// For a compared objective: records that one trial was chosen over others, which makes them all complete.
  /// Any but a failed or cancelled trial may be compared, and again later. A contradiction counts as noise.
  void prefer(TrialId winner, TrialId loser);
  void prefer(TrialId winner, const std::vector<TrialId>& losers);
  /// Records that a pending or retracted trial gave no result. The search learns to avoid its region.
  void fail(TrialId id);
  /// The same, with the cause. Any bytes will do: they are kept as UTF-8, cut to 1,000 bytes.
  void fail(TrialId id, std::string why);
  /// Frees a pending trial. It teaches nothing, and its point may be suggested again.
  void cancel(TrialId id);
  /// Takes back a result, a failure or a trial's comparisons. To correct one, retract it and tell it again.
  void retract(TrialId id);
  /// Records a result that was never asked for.
  Trial add(const Params& params, double value, std::optional<double> standard_error = {});
  Trial add(const Params& params, const OutcomeValues& values, const OutcomeValues& standard_errors = {});
  /// Records all of the experiments or none. Returns their ids.
  std::vector<TrialId> add(const std::vector<Experiment>& experiments);

  /// Goes on in another space. Every trial stays and teaches, but only one inside the space is feasible.
  /// `so_far` gives each new parameter the value that it had in those trials. The objectives must keep their
  /// names and goals, and constrained outcomes their names.
  void change_space(Space space, const Params& so_far = {});

  /// Lets a network that runs outside nninf guide the search from now on. It is run once, and the study
  /// stores a fingerprint of its features. A reopened study asks only once it has the network again, and
  /// refuses another unless told to `replace` it.
  void use_network(ExternalNetwork network, bool replace = false);

  /// Asks, evaluates and tells until `budget` trials are complete or failed, or the space is exhausted.
  /// With a fidelity, the budget is their cost, and it stops once that allows no trial at the target.
  /// If `function` throws, its trial is cancelled, and the exception passes on once the evaluations under way
  /// have been told. So does a stop.
  void run(const BlackBox& function, std::size_t budget);
  void run(const OutcomesBox& function, std::size_t budget);
  /// The same, but it also stops once the study `has_reached` the target.
  void run(const BlackBox& function, std::size_t budget, double target);
  void run(const OutcomesBox& function, std::size_t budget, double target);
  void run(const BlackBox& function, const RunLimits& limits);
  void run(const OutcomesBox& function, const RunLimits& limits);

  // A trial is feasible if it is in the space, has every outcome, and keeps the outcome constraints. A noisy
  // outcome (declared, or evident from standard errors or differing replicates) is judged by its modelled
  // value. If there are results but none is feasible, `best` and `pareto` are empty and give a warning.
  /// The feasible trial with the best value. Throws if there are several objectives. Of a compared one, it is
  /// the winner that the model rates best.
  [[nodiscard]] std::optional<Trial> best() const;
  /// The feasible trials that no other dominates, the best in the first objective first. Under noise, one
  /// trial stands for its replicates.
  [[nodiscard]] std::vector<Trial> pareto() const;
  /// The same without the `suspects`, unless every feasible trial is one. It may need a fit.
  [[nodiscard]] std::vector<Trial> trusted_pareto() const;
  /// Whether a trial with the `fixed` values is feasible as measured, and at least as good as `target`.
  /// Throws unless that is finite, and the study has one objective.
  [[nodiscard]] bool has_reached(double target, const Params& fixed = {}) const;
  /// While there are results but none is feasible, the one that comes nearest.
  [[nodiscard]] std::optional<Trial> nearest_to_feasible() const;
  [[nodiscard]] Trial trial(TrialId id) const;
  [[nodiscard]] std::vector<Trial> trials() const;
  [[nodiscard]] std::vector<Trial> pending() const;
  /// In the order made.
  [[nodiscard]] std::vector<Comparison> comparisons() const;
  /// The number of trials in one state, in constant time.
  [[nodiscard]] std::size_t count(Trial::State state) const;
  /// What an experiment costs: 1, unless the space has a fidelity. Values that leave that out are at its
  /// target.
  [[nodiscard]] double cost(const Params& params = {}) const;
  /// The cost of the trials that are complete or failed.
  [[nodiscard]] double spent() const;
  /// The present one. The reference stays valid, and the same, after a change.
  [[nodiscard]] const Space& space() const;
  /// As given, but with `goal` set if there is one objective.
  [[nodiscard]] const Options& options() const;

  // Questions to the model. Each throws unless `outcome` has a result. It may be left out if there is one
  // objective, which it then means.

  /// The settings to use, among those with the `fixed` values, and if there are `candidates` among those and
  /// the results. Each outcome needs a result. With tolerances, it judges the mean over them.
  [[nodiscard]] Recommendation recommend(const Params& fixed = {},
                                         const std::vector<Params>* candidates = nullptr) const;
  /// The chance that one of so many more experiments truly beats that recommendation by `gain`, which by
  /// default is its `negligible`. With several objectives, the gain is in `outcome`, at no loss in the
  /// others.
  [[nodiscard]] double chance_of_gain(std::optional<double> gain, std::size_t experiments,
                                      std::string_view outcome = {}, const Params& fixed = {},
                                      const std::vector<Params>* candidates = nullptr) const;
  /// Whether that chance is slim for the `remaining` budget, by a model that can be trusted. It needs no
  /// result, but one objective.
  [[nodiscard]] bool can_stop(double gain, double remaining, const Params& fixed = {}) const;

  /// With `noise`, σ is that of a new measurement rather than of the true value.
  [[nodiscard]] std::vector<Prediction> predict(const std::vector<Params>& points, bool noise = false,
                                                std::string_view outcome = {}) const;
  /// The central 95% of the same predictions. It follows their skew, and keeps within the outcome's range.
  [[nodiscard]] std::vector<Range> intervals(const std::vector<Params>& points, bool noise = false,
                                             std::string_view outcome = {}) const;
  /// A name in the place of `noise` would be taken for true.
  void predict(const std::vector<Params>& points, const auto* outcome) const = delete;
  void intervals(const std::vector<Params>& points, const auto* outcome) const = delete;
  /// The results' influences on the prediction at `params`, the largest in size first.
  [[nodiscard]] std::vector<TrialInfluence> explain(const Params& params,
                                                    std::string_view outcome = {}) const;
  /// The same for the rows of earlier campaigns, less those that the model leaves out. Before any result, and
  /// for a compared objective, they are in standard deviations of the outcome.
  [[nodiscard]] std::vector<RowInfluence> explain_campaigns(const Params& params,
                                                            std::string_view outcome = {}) const;
  /// The same for the choices of a compared objective, which `explain` knows only by their winners.
  [[nodiscard]] std::vector<ComparisonInfluence> explain_comparisons(const Params& params) const;
  /// The bounds within which the next `ask()` without candidates searches, for each number that is not in an
  /// array. Empty if it looks at the whole space.
  [[nodiscard]] std::vector<std::pair<std::string, Range>> trust_region() const;
  /// What the next `ask()` without candidates maximises, at each point, on the method's own scale. All zero
  /// if that ask is random.
  [[nodiscard]] std::vector<double> acquisition(const std::vector<Params>& points) const;
  /// One entry for each result, in the order told, but for a few whose settings lie very far outside the
  /// space.
  [[nodiscard]] std::vector<HeldOut> leave_one_out(std::string_view outcome = {}) const;
  /// The results that the others contradict, outcome by outcome and the most doubtful first. It needs none.
  [[nodiscard]] std::vector<SuspectResult> suspects() const;
  /// The campaigns, cheap fidelities and blocks, outcome by outcome. It needs no result. With a new label
  /// `fixed`, the other labels that such an ask borrows from are campaigns too.
  [[nodiscard]] std::vector<Source> sources(const Params& fixed = {}) const;
  /// The most important parameter first. The shares sum to 1, or are all 0 if the model is flat.
  [[nodiscard]] std::vector<Importance> importance(std::string_view outcome = {}) const;

  /// Subscribers hear of each change after it is stored, in order and one call at a time. They may call
  /// the optimizer. What they throw becomes a warning.
  Subscription subscribe(Subscriber subscriber);
  /// The same, but its calls are tasks of `executor`, so that no change waits for them.
  Subscription subscribe(Subscriber subscriber, Executor executor);
  /// The study as it stands, and from this moment on a queue of all its changes. If given, `wake` is called
  /// by the change that finds the queue empty, and must be brief.
  [[nodiscard]] Feed follow(std::function<void()> wake = {}) const;
  /// The warnings since the last call, such as an added result a little out of bounds.
  std::vector<Diagnostic> take_diagnostics();
  /// The same, as their messages alone.
  std::vector<std::string> take_warnings();

  /// The whole study as the text of docs/studies.md. An earlier text is always a prefix of a later one.
  [[nodiscard]] std::string save() const;
  /// Reopens a study, with a warning if its end is torn. `ask` first offers again the trials that it had
  /// handed out and that are still pending. Each later change goes to `journal` before it takes effect.
  /// Throws `Error::Kind::storage` if the text is damaged or of a newer version.
  static Optimizer load(std::string_view text, Journal journal = {});
  /// The same, but it also refuses a study that never had that space and goal, and warns if other options
  /// differ.
  static Optimizer load(std::string_view text, const Space& space, Options options, Journal journal);
  /// Says that a reopened study's pending trials are still running, so `ask` makes only new ones.
  void keep_pending();

 private:
  friend class Dispatcher;
  friend class Fork;
  friend class Snapshot;
  friend Optimizer watched(const Optimizer& optimizer, Watcher watcher);
  friend Encoding encoding_of(const Optimizer& optimizer);
  struct State;
  class Thinking;
  explicit Optimizer(std::shared_ptr<State> state, std::shared_ptr<const Watcher> watcher = nullptr);

  std::shared_ptr<State> state_;
  std::shared_ptr<const Watcher> watcher_;
};

/// The present one, which knows the labels and parameters of earlier spaces.
Encoding encoding_of(const Optimizer& optimizer);
/// As `Optimizer::until`, for the other APIs.
Optimizer watched(const Optimizer& optimizer, Watcher watcher);

/// The best trial of a run of `budget` evaluations. Throws if the goal is to maximise, or if all fail.
Trial minimize(const BlackBox& function, Space space, std::size_t budget, Options options = {});
Trial minimize(const BlackBox& function, Space space, const RunLimits& limits, Options options = {});

}  // namespace nninf
