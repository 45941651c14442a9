export module nninf.study:ledger;

import nninf.space;
import nninf.standard;
import :events;
import :trial;

export namespace nninf {

/// An event as a study stores it. Unless the event begins a trial, that has only its id and its new outcome.
struct Change : Event {
  bool among_candidates = false;  ///< for an ask: the caller listed the points to choose from

  [[nodiscard]] bool begins_trial() const { return kind == Kind::asked || kind == Kind::added; }
};

/// A study's trials, and the rules for changing them.
class Ledger {
 public:
  /// One trial's move from one state to another. The entries up to any moment give the study as it was then.
  struct Entry {
    TrialId id = 0;
    std::optional<Trial::State> from{};  ///< none for a new trial
    Trial::State to = Trial::State::pending;
    OutcomeValues values{};  ///< all that it has now; NaN for an outcome that failed
    OutcomeValues standard_errors{};
  };
  struct Ask {
    std::size_t entry = 0;  ///< its position in `entries`
    bool among_candidates = false;
  };

  /// Throws unless the trial is the next new one, or exists and may undergo the change.
  void check(const Change& change) const;
  /// Requires a checked change.
  void apply(const Change& change);
  /// Undoes the last `count` changes, which must be asks.
  void undo_asks(std::size_t count);

  /// Throws if there is no such trial.
  [[nodiscard]] const Trial& trial(TrialId id) const;
  [[nodiscard]] const std::deque<Trial>& trials() const { return trials_; }
  [[nodiscard]] const std::set<TrialId>& pending() const { return pending_; }
  [[nodiscard]] std::size_t count(Trial::State state) const {
    return counts_.at(static_cast<std::size_t>(state));
  }
  [[nodiscard]] const std::deque<Entry>& entries() const { return entries_; }
  [[nodiscard]] const std::vector<Ask>& asks() const { return asks_; }

 private:
  std::deque<Trial> trials_;
  std::set<TrialId> pending_;
  std::array<std::size_t, 5> counts_{};  // by state
  std::deque<Entry> entries_;
  std::vector<Ask> asks_;
};

}  // namespace nninf
