export module nninf.study:notifier;

import nninf.error;
import nninf.standard;
import :events;
import :trial;

export namespace nninf {

/// Carries events to subscribers and keeps warnings for the caller. Thread-safe.
class Notifier {
 public:
  Subscription subscribe(Subscriber subscriber);
  /// Its calls are tasks of `executor`, in order and one at a time. `notifier` is this one.
  static Subscription subscribe(const std::shared_ptr<Notifier>& notifier, Subscriber subscriber,
                                Executor executor);
  /// Fills `queue` with events of every kind. `wake`, which may be empty, is called when one finds it empty.
  Subscription follow(std::shared_ptr<EventQueue> queue, std::function<void()> wake);
  /// Queues an event. Call it under the lock that orders the changes.
  void post(Event::Kind kind, const Trial& trial);
  void post(const Event& event);
  /// Delivers the queue, unless a call further up the stack or on another thread is doing so.
  /// Call it with no lock held, since subscribers may call back in.
  void deliver();

  void warn(Diagnostic warning);
  /// The same, unless it is still waiting to be taken.
  void warn_once(Diagnostic warning);
  std::vector<Diagnostic> take_warnings();

 private:
  struct Listener {
    Subscriber subscriber;
    std::shared_ptr<EventQueue>
        queue;                     // if set, it gets the events, and `subscriber` only the news of a first
    std::recursive_mutex calling;  // recursive, since a subscriber may end its own subscription
    bool ended = false;
  };
  struct Delivery {
    Event event{};
    std::vector<std::weak_ptr<Listener>> listeners;  // as they were when it happened
  };

  Subscription enlist(const std::shared_ptr<Listener>& listener);
  void call(Listener& listener, const Event& event);

  std::mutex mutex_;
  std::vector<std::weak_ptr<Listener>> listeners_;
  std::deque<Delivery> queue_;
  std::vector<std::weak_ptr<Listener>> to_wake_;
  bool delivering_ = false;
  std::vector<Diagnostic> warnings_;
  std::size_t dropped_warnings_ = 0;
};

}  // namespace nninf
