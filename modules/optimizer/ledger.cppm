module nninf.optimizer:ledger;

import nninf.space;
import nninf.standard;
import nninf.tensor_autodiff;
import :events;
import :history;
import :trial;

namespace nninf {

/// Equal points have equal hashes.
std::uint64_t hash_of(std::span<const double> point);

/// A trial's move from one state to another. A study's steps determine its history.
struct Step {
  TrialId id = 0;
  std::optional<Trial::State> from{};  ///< none for a new trial
  Trial::State to = Trial::State::pending;
  bool asked = false;
  double loss = 0;  ///< the value, turned so that lower is better
  double error = 0;
};

/// The history after some steps, with running answers about its results.
class Findings {
 public:
  void apply(const Step& step, std::span<const double> point);

  [[nodiscard]] const History& history() const { return history_; }
  /// The trial behind each of the history's results.
  [[nodiscard]] const std::vector<TrialId>& ids() const { return ids_; }
  /// The trial with the lowest loss, the earliest told among equals.
  [[nodiscard]] std::optional<TrialId> leader() const;
  /// Whether a result has a standard error, or two at one point differ.
  [[nodiscard]] bool shows_noise() const;

 private:
  struct Summary {
    std::size_t rows = 0;  // how many results it covers
    std::size_t lowest_row = 0;
    bool shows_noise = false;
    std::unordered_map<std::uint64_t, double> first_losses{};  // by a point's hash
  };

  [[nodiscard]] const Summary& summary() const;
  void erase_result(TrialId id);

  History history_;
  std::vector<TrialId> ids_;
  mutable Summary summary_{};  // caught up on demand, so that loading does not redo it for each retraction
};

/// A study's trials, and the rules for changing them.
class Ledger {
 public:
  Ledger(Encoding encoding, Goal goal)
      : encoding_(std::move(encoding)), sign_(goal == Goal::maximize ? -1 : 1) {}

  /// Throws unless a trial that exists may undergo the event.
  void check_change(const Event& event) const;
  /// Requires a checked change, or the next trial with checked params.
  void apply(const Event& event);
  /// Undoes the last `count` events, which must be asks.
  void undo_asks(std::size_t count);
  /// Visits each ask from number `first` on, with the history that it saw. Linear in the study.
  void replay(std::size_t first, const std::function<void(std::size_t ask, const History&)>& visit) const;

  /// Throws if there is no such trial.
  [[nodiscard]] const Trial& trial(TrialId id) const;
  [[nodiscard]] const std::deque<Trial>& trials() const { return trials_; }
  [[nodiscard]] const std::set<TrialId>& pending() const { return pending_; }
  [[nodiscard]] std::size_t count(Trial::State state) const {
    return counts_.at(static_cast<std::size_t>(state));
  }
  [[nodiscard]] std::size_t asks() const { return asks_; }
  [[nodiscard]] const Findings& findings() const { return findings_; }
  [[nodiscard]] const History& history() const { return findings_.history(); }
  /// value = sign · loss.
  [[nodiscard]] double sign() const { return sign_; }

 private:
  void advance(Findings& findings, const Step& step) const;

  Encoding encoding_;
  double sign_;
  std::deque<Trial> trials_;
  std::set<TrialId> pending_;
  std::deque<Step> steps_;
  std::array<std::size_t, 5> counts_{};  // by state
  std::size_t asks_ = 0;
  Findings findings_;
};

}  // namespace nninf
