export module nninf.study:events;

import nninf.space;
import nninf.standard;
import :trial;

export namespace nninf {

/// A change to a study, with the trial as that change left it.
struct Event {
  enum class Kind {
    asked,
    added,  ///< in any state
    told,
    failed,
    cancelled,
    retracted,
    improved,   ///< follows `told` or `added` when a feasible result, as measured, extends the front
    preferred,  ///< the trial has won a comparison against `losers`
    // Only a `Feed` has these.
    offered,        ///< a reopened study has handed out the pending trial again
    updated,        ///< the last change has altered this trial too
    space_changed,  ///< to `space`; there is no trial
  };

  Kind kind = Kind::asked;
  Trial trial{};
  std::vector<TrialId> losers{};
  std::shared_ptr<const Space> space{};
};

using Subscriber = std::function<void(const Event&)>;
/// Has a task run later, as by posting it to an event loop or a pool of threads.
using Executor = std::function<void(std::function<void()> task)>;

/// Keeps a subscriber listening until it is ended or destroyed. It may outlive its optimizer.
class [[nodiscard]] Subscription {
 public:
  Subscription() = default;
  /// `Optimizer::subscribe` makes these. Releasing `token` ends the subscription.
  explicit Subscription(std::shared_ptr<void> token) : token_(std::move(token)) {}
  Subscription(Subscription&&) = default;
  Subscription& operator=(Subscription&&) = default;

  /// Waits for a call that is under way on another thread; none begins afterwards.
  void end() { token_.reset(); }

 private:
  std::shared_ptr<void> token_;
};

class Notifier;

/// Events in their order, for any thread to take. It grows until they are taken.
class EventQueue {
 public:
  /// The oldest one, after waiting for it for at most `patience`.
  std::optional<Event> take(std::chrono::milliseconds patience = {});

 private:
  friend class Notifier;
  /// Whether it was empty.
  bool put(const Event& event);

  std::mutex mutex_;
  std::condition_variable arrived_;
  std::deque<Event> events_;
};

/// A study as it stood at one moment, and every change since. To keep a mirror, store each event's trial
/// under its id. It may outlive its optimizer.
class Feed {
 public:
  Feed(Space space, std::vector<Trial> trials, std::vector<Comparison> comparisons,
       std::shared_ptr<EventQueue> events, Subscription subscription);

  [[nodiscard]] const Space& space() const { return space_; }
  [[nodiscard]] const std::vector<Trial>& trials() const { return trials_; }
  [[nodiscard]] const std::vector<Comparison>& comparisons() const { return comparisons_; }
  /// The oldest event that has not been taken, after waiting for one for at most `patience`. Thread-safe.
  std::optional<Event> next(std::chrono::milliseconds patience = {}) { return events_->take(patience); }

 private:
  Space space_;
  std::vector<Trial> trials_;
  std::vector<Comparison> comparisons_;
  std::shared_ptr<EventQueue> events_;
  Subscription subscription_;
};

}  // namespace nninf
