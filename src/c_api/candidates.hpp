/// Spares repeated asks among the same candidates the parsing of their JSON.
/// Include it after every other header, since it imports modules.
#pragma once

#include <memory>
#include <mutex>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

import nninf.space;
import nninf.study;

namespace nninf::c_api {

/// Keeps the last list. Thread-safe.
class CandidateCache {
 public:
  /// Shared, since another thread or a subscriber may replace the list while an ask is using it.
  std::shared_ptr<const std::vector<Params>> parsed(std::string_view json) {
    const std::scoped_lock lock(mutex_);
    if (!points_ || json != json_) {
      auto points = std::make_shared<const std::vector<Params>>(points_from_json(json));
      json_ = json;
      points_ = std::move(points);
    }
    return points_;
  }

 private:
  std::mutex mutex_;
  std::string json_;
  std::shared_ptr<const std::vector<Params>> points_;
};

}  // namespace nninf::c_api
