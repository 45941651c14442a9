export module nninf.optimizer:optimizer;

import nninf.influence;
import nninf.space;
import nninf.standard;
import nninf.study;
import :answers;

export namespace nninf {

/// Runs one experiment. NaN or an infinity means that it failed.
using BlackBox = std::function<double(const Params&)>;

/// Chooses experiments and learns from their results, which may arrive in any order or never.
///
/// Every member is thread-safe. A call that throws `Error` has changed nothing. The seed and the order
/// of the changes fix the run: const members never affect it.
class Optimizer {
 public:
  explicit Optimizer(Space space, Options options = {});
  Optimizer(Optimizer&& other) noexcept;
  Optimizer& operator=(Optimizer&& other) noexcept;
  ~Optimizer();

  /// A new pending trial. Throws `Error::Kind::exhausted` if every point has been tried.
  Trial ask();
  /// `count` pending trials, spread out. Fewer if the points run out; it throws only if none is left.
  std::vector<Trial> ask(std::size_t count);
  /// The same, chosen among the untried `candidates`, whose values come back exactly.
  Trial ask(const std::vector<Params>& candidates);
  std::vector<Trial> ask(std::size_t count, const std::vector<Params>& candidates);

  /// Gives a pending or retracted trial its result. NaN or an infinity is a failure.
  void tell(TrialId id, double value, std::optional<double> standard_error = {});
  /// Records that a pending or retracted trial gave no result. The search learns to avoid its region.
  void fail(TrialId id);
  /// The same, with the cause. Any bytes will do: they are kept as UTF-8, cut to 1,000 bytes.
  void fail(TrialId id, std::string why);
  /// Frees a pending trial. It teaches nothing, and its point may be suggested again.
  void cancel(TrialId id);
  /// Takes back a result or a failure. To correct one, retract it and tell it again.
  void retract(TrialId id);
  /// Records a result that was never asked for.
  Trial add(const Params& params, double value, std::optional<double> standard_error = {});
  /// Records all of the experiments or none. Returns their ids.
  std::vector<TrialId> add(const std::vector<Experiment>& experiments);

  /// Asks, evaluates and tells until `budget` trials are complete or failed, or the space is exhausted.
  /// If `function` throws, its trial is cancelled and the exception passes on.
  void run(const BlackBox& function, std::size_t budget);
  /// The same, but it also stops once the study has a value as good as `target`, which must be finite.
  void run(const BlackBox& function, std::size_t budget, double target);

  /// The complete trial with the best value. For a noisy objective (declared, or evident from standard
  /// errors or differing replicates), the one with the best modelled value.
  [[nodiscard]] std::optional<Trial> best() const;
  [[nodiscard]] Trial trial(TrialId id) const;
  [[nodiscard]] std::vector<Trial> trials() const;
  [[nodiscard]] std::vector<Trial> pending() const;
  /// The number of trials in one state, in constant time.
  [[nodiscard]] std::size_t count(Trial::State state) const;
  [[nodiscard]] const Space& space() const;
  /// As given, but with `goal` always set.
  [[nodiscard]] const Options& options() const;

  // Questions to the model. Each throws unless there is at least one result.

  /// With `noise`, σ is that of a new measurement rather than of the true value.
  [[nodiscard]] std::vector<Prediction> predict(const std::vector<Params>& points, bool noise = false) const;
  /// The central 95% of the same predictions. It follows their skew, and keeps within the objective's range.
  [[nodiscard]] std::vector<Range> intervals(const std::vector<Params>& points, bool noise = false) const;
  /// The results' influences on the prediction at `params`, the largest in size first.
  [[nodiscard]] std::vector<TrialInfluence> explain(const Params& params) const;
  /// What the next `ask()` without candidates maximises, at each point, on the method's own scale. All zero
  /// if that ask is random.
  [[nodiscard]] std::vector<double> acquisition(const std::vector<Params>& points) const;
  /// One entry for each result, in the order told.
  [[nodiscard]] std::vector<HeldOut> leave_one_out() const;
  /// The results that the others contradict, the most doubtful first, each beside what those predict for it.
  [[nodiscard]] std::vector<HeldOut> suspects() const;
  /// The most important parameter first. The shares sum to 1, or are all 0 if the model is flat.
  [[nodiscard]] std::vector<Importance> importance() const;

  /// Subscribers hear of each change after it is stored, in order and one call at a time. They may call
  /// the optimizer. What they throw becomes a warning.
  Subscription subscribe(Subscriber subscriber);
  /// The warnings since the last call, such as an added result a little out of bounds.
  std::vector<std::string> take_warnings();

  /// The whole study as the text of docs/studies.md. An earlier text is always a prefix of a later one.
  [[nodiscard]] std::string save() const;
  /// Reopens a study, without a torn last line. `ask` first offers again the trials that it had handed
  /// out and that are still pending. Each later change goes to `journal` before it takes effect.
  /// Throws `Error::Kind::storage` if the text is damaged or of a newer version.
  static Optimizer load(std::string_view text, Journal journal = {});
  /// The same, but it also refuses a study of another space or goal, and warns if other options differ.
  static Optimizer load(std::string_view text, const Space& space, Options options, Journal journal);
  /// Says that a reopened study's pending trials are still running, so `ask` makes only new ones.
  void keep_pending();

 private:
  struct State;
  explicit Optimizer(std::unique_ptr<State> state);

  std::unique_ptr<State> state_;
};

/// The best trial of a run of `budget` evaluations. Throws if the goal is to maximise, or if all fail.
Trial minimize(const BlackBox& function, Space space, std::size_t budget, Options options = {});

}  // namespace nninf
