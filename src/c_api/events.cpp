/// Subscribers and feeds.
#include <algorithm>
#include <chrono>
#include <cmath>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <utility>

#include "boundary.hpp"

using namespace nninf;
using namespace nninf::c_api;

// NOLINTBEGIN(readability-identifier-naming): named by nninf.h
struct nninf_subscription {
  Subscription subscription;
};

struct nninf_feed {
  Feed feed;
  std::shared_ptr<const Space> later_space{};
};
// NOLINTEND(readability-identifier-naming)

nninf_error* nninf_subscribe(nninf_optimizer* optimizer, nninf_subscriber subscriber, void* context,
                             nninf_subscription** subscription) {
  return guarded([&] {
    required(subscriber, "subscriber");
    required(subscription, "subscription");
    Optimizer& study =
        required(optimizer, "optimizer").shared->optimizer;  // which lasts while any handle does
    *subscription = new nninf_subscription{study.subscribe([subscriber, context, &study](const Event& event) {
      subscriber(reply(event, study.space()).c_str(), context);
    })};
  });
}

void nninf_unsubscribe(nninf_subscription* subscription) { delete subscription; }

nninf_error* nninf_follow(const nninf_optimizer* optimizer, nninf_wake wake, void* context, nninf_feed** feed,
                          char** json) {
  return guarded([&] {
    required(feed, "feed");
    std::function<void()> on_first;
    if (wake != nullptr) on_first = [wake, context] { wake(context); };
    std::unique_ptr<nninf_feed> made(new nninf_feed{unwrap(optimizer).follow(std::move(on_first))});
    if (json != nullptr) *json = copy_out(reply(made->feed));
    *feed = made.release();
  });
}

nninf_error* nninf_feed_next_json(nninf_feed* feed, double seconds, char** json) {
  return replying(json, [&]() -> std::string {
    constexpr double longest = 1e9;  // which the clock's arithmetic still holds
    if (!(seconds >= 0))
      throw refusal(codes::invalid_value, "seconds",
                    "seconds: it is " + reply(seconds) + ", but must be at least 0");
    const std::chrono::milliseconds patience(std::llround(1000 * std::min(seconds, longest)));
    const std::optional<Event> event = required(feed, "feed").feed.next(patience);
    if (event && event->space) feed->later_space = event->space;
    return event ? reply(*event, feed->later_space ? *feed->later_space : feed->feed.space()) : "null";
  });
}

void nninf_unfollow(nninf_feed* feed) { delete feed; }
