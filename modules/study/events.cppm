export module nninf.study:events;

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
    preferred,  ///< the trial has won a comparison
  };

  Kind kind = Kind::asked;
  Trial trial{};
};

using Subscriber = std::function<void(const Event&)>;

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

}  // namespace nninf
