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
  /// Queues an event. Call it under the lock that orders the changes.
  void post(Event::Kind kind, const Trial& trial);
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
    std::recursive_mutex calling;  // recursive, since a subscriber may end its own subscription
    bool ended = false;
  };
  struct Delivery {
    Event event;
    std::vector<std::weak_ptr<Listener>> listeners;  // as they were when it happened
  };

  void notify(const Delivery& delivery);

  std::mutex mutex_;
  std::vector<std::weak_ptr<Listener>> listeners_;
  std::deque<Delivery> queue_;
  bool delivering_ = false;
  std::vector<Diagnostic> warnings_;
  std::size_t dropped_warnings_ = 0;
};

}  // namespace nninf
