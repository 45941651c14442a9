module;

#include <algorithm>
#include <cstddef>
#include <deque>
#include <exception>
#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <utility>
#include <vector>

module nninf.study;

import nninf.error;

namespace nninf {

namespace {

void require_function(bool is_given, const std::string& name) {
  if (!is_given) throw refusal(codes::missing, name, name + ": it is empty, but must be a function");
}

/// Subscribers came before the later kinds, and may switch on the kind.
bool is_for_subscribers(const Event& event) { return event.kind <= Event::Kind::preferred; }

}  // namespace

Subscription Notifier::enlist(const std::shared_ptr<Listener>& listener) {
  const std::scoped_lock lock(mutex_);
  listeners_.push_back(listener);
  return Subscription(std::shared_ptr<void>(listener.get(), [listener](void*) {
    const std::scoped_lock calling(listener->calling);
    listener->ended = true;
  }));
}

Subscription Notifier::subscribe(Subscriber subscriber) {
  require_function(static_cast<bool>(subscriber), "subscriber");
  const auto listener = std::make_shared<Listener>();
  listener->subscriber = std::move(subscriber);
  return enlist(listener);
}

Subscription Notifier::follow(std::shared_ptr<EventQueue> queue, std::function<void()> wake) {
  const auto listener = std::make_shared<Listener>();
  listener->queue = std::move(queue);
  if (wake) listener->subscriber = [wake = std::move(wake)](const Event&) { wake(); };
  return enlist(listener);
}

// The two listeners have a lock each, so a change that wakes the executor never waits for the subscriber.
Subscription Notifier::subscribe(const std::shared_ptr<Notifier>& notifier, Subscriber subscriber,
                                 Executor executor) {
  require_function(static_cast<bool>(subscriber), "subscriber");
  require_function(static_cast<bool>(executor), "executor");
  const auto queue = std::make_shared<EventQueue>();
  const auto hearer = std::make_shared<Listener>();
  hearer->subscriber = std::move(subscriber);
  const auto drain = [notifier, queue, hearer,
                      turn = std::make_shared<std::pair<std::mutex, std::size_t>>()] {
    auto& [mutex, wakes] = *turn;
    std::unique_lock lock(mutex);
    if (wakes++ > 0) return;  // another task is draining, and will look again
    for (; wakes > 0; --wakes) {
      lock.unlock();
      while (const std::optional<Event> event = queue->take()) {
        if (is_for_subscribers(*event)) notifier->call(*hearer, *event);
      }
      lock.lock();
    }
  };
  const auto waking = std::make_shared<Subscription>(
      notifier->follow(queue, [drain, executor = std::move(executor)] { executor(drain); }));
  return Subscription(std::shared_ptr<void>(hearer.get(), [hearer, waking](void*) {
    {
      const std::scoped_lock calling(hearer->calling);
      hearer->ended = true;
    }
    waking->end();
  }));
}

void Notifier::post(Event::Kind kind, const Trial& trial) {
  if (const std::scoped_lock lock(mutex_); listeners_.empty()) return;  // which spares the copy
  post({kind, trial});
}

void Notifier::post(const Event& event) {
  const std::scoped_lock lock(mutex_);
  std::erase_if(listeners_, [](const auto& listener) { return listener.expired(); });
  std::vector<std::weak_ptr<Listener>> direct;
  for (const auto& weak : listeners_) {
    const auto listener = weak.lock();
    if (listener && !listener->queue && is_for_subscribers(event)) direct.push_back(weak);
    if (listener && listener->queue && listener->queue->put(event) && listener->subscriber)
      to_wake_.push_back(weak);
  }
  if (!direct.empty()) queue_.push_back({.event = event, .listeners = std::move(direct)});
}

void Notifier::deliver() {
  const auto notify = [&](const Delivery& delivery) {
    for (const auto& weak : delivery.listeners) {
      if (const auto listener = weak.lock()) call(*listener, delivery.event);
    }
  };
  std::unique_lock lock(mutex_);
  if (!to_wake_.empty()) {
    const Delivery news{.listeners = std::exchange(to_wake_, {})};
    lock.unlock();
    notify(news);
    lock.lock();
  }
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

void Notifier::call(Listener& listener, const Event& event) {
  const auto note_thrown = [&](const std::string& what) {
    Diagnostic warning = diagnostic_of(codes::subscriber_threw, "", "a subscriber threw" + what);
    if (!listener.queue) warning.trial = event.trial.id;
    warn(std::move(warning));
  };
  const std::scoped_lock calling(listener.calling);
  try {
    if (!listener.ended) listener.subscriber(event);
  } catch (const std::exception& error) {
    note_thrown(std::string(": ") + error.what());
  } catch (...) {
    note_thrown("");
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
