module;

#include <algorithm>
#include <cstddef>
#include <deque>
#include <exception>
#include <memory>
#include <mutex>
#include <string>
#include <utility>
#include <vector>

module nninf.study;

import nninf.error;

namespace nninf {

Subscription Notifier::subscribe(Subscriber subscriber) {
  if (!subscriber)
    throw refusal(codes::missing, "subscriber", "subscriber: it is empty, but must be a function");
  const auto listener = std::make_shared<Listener>();
  listener->subscriber = std::move(subscriber);

  const std::scoped_lock lock(mutex_);
  listeners_.push_back(listener);
  return Subscription(std::shared_ptr<void>(listener.get(), [listener](void*) {
    const std::scoped_lock calling(listener->calling);
    listener->ended = true;
  }));
}

void Notifier::post(Event::Kind kind, const Trial& trial) {
  const std::scoped_lock lock(mutex_);
  std::erase_if(listeners_, [](const auto& listener) { return listener.expired(); });
  if (!listeners_.empty()) queue_.push_back({.event = {kind, trial}, .listeners = listeners_});
}

void Notifier::deliver() {
  std::unique_lock lock(mutex_);
  if (delivering_) return;
  delivering_ = true;
  while (!queue_.empty()) {
    const Delivery delivery = std::move(queue_.front());
    queue_.pop_front();
    lock.unlock();
    notify(delivery);
    lock.lock();
  }
  delivering_ = false;
}

void Notifier::notify(const Delivery& delivery) {
  const auto note_thrown = [&](const std::string& what) {
    Diagnostic warning = diagnostic_of(codes::subscriber_threw, "", "a subscriber threw" + what);
    warning.trial = delivery.event.trial.id;
    warn(std::move(warning));
  };
  for (const auto& weak : delivery.listeners) {
    const auto listener = weak.lock();
    if (!listener) continue;
    const std::scoped_lock calling(listener->calling);
    try {
      if (!listener->ended) listener->subscriber(delivery.event);
    } catch (const std::exception& error) {
      note_thrown(std::string(": ") + error.what());
    } catch (...) {
      note_thrown("");
    }
  }
}

void Notifier::warn(Diagnostic warning) {
  constexpr std::size_t kept = 1000;  // a caller may never take them
  const std::scoped_lock lock(mutex_);
  if (warnings_.size() < kept) {
    warnings_.push_back(std::move(warning));
  } else {
    ++dropped_warnings_;
  }
}

void Notifier::warn_once(Diagnostic warning) {
  {
    const std::scoped_lock lock(mutex_);
    const auto is_same = [&](const Diagnostic& other) { return other.message == warning.message; };
    if (std::any_of(warnings_.begin(), warnings_.end(), is_same)) return;
  }
  warn(std::move(warning));
}

std::vector<Diagnostic> Notifier::take_warnings() {
  const std::scoped_lock lock(mutex_);
  if (dropped_warnings_ > 0) {
    warnings_.push_back(diagnostic_of(
        codes::more, "", "and " + std::to_string(std::exchange(dropped_warnings_, 0)) + " more warnings"));
  }
  return std::exchange(warnings_, {});
}

}  // namespace nninf
