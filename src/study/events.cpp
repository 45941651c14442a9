module;

#include <chrono>
#include <condition_variable>
#include <deque>
#include <memory>
#include <mutex>
#include <optional>
#include <utility>
#include <vector>

module nninf.study;

import nninf.space;

namespace nninf {

std::optional<Event> EventQueue::take([[maybe_unused]] std::chrono::milliseconds patience) {
  std::unique_lock lock(mutex_);
#ifndef __EMSCRIPTEN__  // where no other thread could add one
  if (patience.count() > 0) arrived_.wait_for(lock, patience, [&] { return !events_.empty(); });
#endif
  if (events_.empty()) return std::nullopt;
  Event event = std::move(events_.front());
  events_.pop_front();
  return event;
}

bool EventQueue::put(const Event& event) {
  const std::scoped_lock lock(mutex_);
  events_.push_back(event);
  arrived_.notify_one();
  return events_.size() == 1;
}

Feed::Feed(Space space, std::vector<Trial> trials, std::vector<Comparison> comparisons,
           std::shared_ptr<EventQueue> events, Subscription subscription)
    : space_(std::move(space)),
      trials_(std::move(trials)),
      comparisons_(std::move(comparisons)),
      events_(std::move(events)),
      subscription_(std::move(subscription)) {}

}  // namespace nninf
