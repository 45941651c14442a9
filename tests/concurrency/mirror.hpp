#pragma once

#include <catch2/catch.hpp>
#include <optional>
#include <utility>
#include <vector>

import nninf;

namespace nninf::testing {

/// A study rebuilt from its feed alone.
class Mirror {
 public:
  explicit Mirror(Feed feed) : feed_(std::move(feed)), space_(feed_.space()), trials_(feed_.trials()) {}

  /// Takes the waiting events, and returns their kinds.
  std::vector<Event::Kind> catch_up() {
    std::vector<Event::Kind> kinds;
    while (const std::optional<Event> event = feed_.next()) {
      kinds.push_back(event->kind);
      if (event->space) {
        space_ = *event->space;
        continue;
      }
      if (event->trial.id == trials_.size()) trials_.emplace_back();
      trials_.at(event->trial.id) = event->trial;
    }
    return kinds;
  }

  void check_equals(const Optimizer& study) {
    catch_up();
    CHECK(space_.to_json() == study.space().to_json());
    CHECK(trials_ == study.trials());
  }

 private:
  Feed feed_;
  Space space_;
  std::vector<Trial> trials_;
};

}  // namespace nninf::testing
