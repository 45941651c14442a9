export module nninf.study:ledger;

import nninf.error;
import nninf.space;
import nninf.standard;
import :events;
import :trial;

namespace nninf {
/// Its message is "trial 3 is `what`".
Error trial_refusal(codes::Code code, TrialId id, std::string_view what);
}  // namespace nninf

export namespace nninf {

/// An event as a study stores it. Unless the event begins a trial, that has only its id and its new outcome.
struct Change : Event {
  bool among_candidates = false;     ///< for an ask: the caller listed the points to choose from
  std::vector<std::string> fixed{};  ///< for an ask: the parameters whose values the caller gave
  bool earlier = false;  ///< for an added trial: it lies outside the space, and is of an earlier one
  std::vector<std::size_t> levels{};  ///< for an ask: those of the fidelity that it could choose
  /// For an ask during which the study changed: how many of the ledger's entries it saw, besides its own
  /// call's.
  std::optional<std::size_t> saw{};

  [[nodiscard]] bool begins_trial() const { return kind == Kind::asked || kind == Kind::added; }
};

/// A new space for a study.
struct SpaceChange {
  Space space;
  Params so_far{};  ///< the value that each new parameter had in the trials up to now
};

/// A study's trials, and the rules for changing them.
class Ledger {
 public:
  /// One trial's move from one state to another. The entries up to any moment give the study as it was then.
  struct Entry {
    TrialId id = 0;
    std::optional<Trial::State> from{};  ///< none for a new trial
    Trial::State to = Trial::State::pending;
    OutcomeValues values{};  ///< all that it has measured; NaN for an outcome that failed
    OutcomeValues standard_errors{};
  };
  struct Ask {
    std::size_t entry = 0;  ///< its position in `entries`
    bool among_candidates = false;
    std::vector<std::string> fixed{};
    std::vector<std::size_t> levels{};
    std::size_t saw = 0;  ///< as in `Change`, or else `entry`
  };
  /// How far the study had come when it last met another space: by a change, or in a trial from an earlier
  /// one.
  struct Epoch {
    std::size_t entries = 0;
    std::size_t asks = 0;
  };

  /// From now on, and for those so far, a trial with a result also has that encoding's computed outcomes.
  void compute_by(Encoding encoding);

  /// Throws unless the trial is the next new one, or exists and may undergo the change.
  void check(const Change& change) const;
  /// Requires a checked change.
  void apply(const Change& change);
  /// Catches up with `original`, of which this was a copy in the same space.
  void follow(const Ledger& original);
  /// Undoes the last `count` changes, which must be asks.
  void undo_asks(std::size_t count);

  /// Each trial's params under the new space: its active ones, and then any others that it had. Throws,
  /// naming the trial, if one does not fit.
  [[nodiscard]] std::vector<Params> carried_over(const SpaceChange& change) const;
  /// Takes what `carried_over` gave, and marks every trial as earlier.
  void change_space(std::vector<Params> params);

  /// Whether the trial is of an earlier space.
  [[nodiscard]] bool earlier(TrialId id) const {
    return id < trials_before_change_ || added_as_earlier_.contains(id);
  }
  [[nodiscard]] std::vector<Params> earlier_params() const;
  /// Nothing while the study has known one space.
  [[nodiscard]] std::optional<Epoch> epoch() const { return epoch_; }

  /// Throws if there is no such trial.
  [[nodiscard]] const Trial& trial(TrialId id) const;
  [[nodiscard]] const std::deque<Trial>& trials() const { return trials_; }
  [[nodiscard]] const std::set<TrialId>& pending() const { return pending_; }
  [[nodiscard]] std::size_t count(Trial::State state) const {
    return counts_.at(static_cast<std::size_t>(state));
  }
  /// In the order made. A retracted trial has left them all.
  [[nodiscard]] const std::vector<Comparison>& comparisons() const { return comparisons_; }
  [[nodiscard]] const std::deque<Entry>& entries() const { return entries_; }
  [[nodiscard]] const std::vector<Ask>& asks() const { return asks_; }

 private:
  void check_comparison(const Change& change) const;
  void apply_comparison(const Change& change);

  [[nodiscard]] Trial completed(Trial trial) const;

  std::optional<Encoding> encoding_;
  std::deque<Trial> trials_;
  std::set<TrialId> pending_;
  std::array<std::size_t, 5> counts_{};  // by state
  std::deque<Entry> entries_;
  std::vector<Ask> asks_;
  std::vector<Comparison> comparisons_;
  std::size_t trials_before_change_ = 0;
  std::set<TrialId> added_as_earlier_;
  std::optional<Epoch> epoch_;
};

}  // namespace nninf
