/// Stop flags, and the handles that heed them.
#include <atomic>
#include <chrono>
#include <memory>

#include "boundary.hpp"

using namespace nninf;
using namespace nninf::c_api;

namespace nninf::c_api {

class StopFlag {
 public:
  StopFlag(nninf_poll poll, void* context) : poll_(poll), context_(context) {}

  void raise() { is_raised_ = true; }

  bool is_raised() {
    constexpr std::chrono::milliseconds between_polls{50};  // prompt to a person, and cheap even in Python
    if (poll_ != nullptr && !is_raised_ && Clock::now() - last_poll_.load() >= between_polls) {
      last_poll_ = Clock::now();  // it may call the optimizer
      if (poll_(context_) != 0) raise();
      last_poll_ = Clock::now();
    }
    return is_raised_;
  }

 private:
  using Clock = std::chrono::steady_clock;

  nninf_poll poll_;
  void* context_;
  std::atomic<bool> is_raised_ = false;
  std::atomic<Clock::time_point> last_poll_ = poll_ != nullptr ? Clock::now() : Clock::time_point();
};

}  // namespace nninf::c_api

struct nninf_stop {  // NOLINT(readability-identifier-naming): named by nninf.h
  std::shared_ptr<StopFlag> flag;
};

nninf_error* nninf_stop_create(nninf_poll poll, void* context, nninf_stop** stop) {
  return guarded([&] {
    required(stop, "stop");
    *stop = new nninf_stop{std::make_shared<StopFlag>(poll, context)};
  });
}

void nninf_stop_request(nninf_stop* stop) {
  if (stop != nullptr) stop->flag->raise();
}

void nninf_stop_free(nninf_stop* stop) { delete stop; }

nninf_error* nninf_until(nninf_optimizer* optimizer, const nninf_stop* stop, nninf_progress progress,
                         void* context, nninf_optimizer** handle) {
  return guarded([&] {
    required(handle, "handle");
    Watcher watcher;
    if (stop != nullptr) watcher.should_stop = [flag = stop->flag] { return flag->is_raised(); };
    if (progress != nullptr)
      watcher.progress = [progress, context](size_t done, size_t total) { progress(done, total, context); };
    *handle = new nninf_optimizer(required(optimizer, "optimizer").shared, watcher);
  });
}
