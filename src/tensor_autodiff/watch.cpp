module;

#include <cstddef>
#include <functional>
#include <utility>

module nninf.tensor_autodiff;

import nninf.error;

namespace nninf {
namespace {

thread_local const Watcher* current_watcher = nullptr;  // NOLINT(*-avoid-non-const-global-variables)

}  // namespace

Watching::Watching(const Watcher* watcher) : outer_(std::exchange(current_watcher, watcher)) {}
Watching::~Watching() { current_watcher = outer_; }

void checkpoint() {
  if (current_watcher != nullptr && current_watcher->should_stop && current_watcher->should_stop())
    throw refusal(codes::stopped, "", "the call was stopped, and has changed nothing", Error::Kind::stopped);
}

void note_progress(std::size_t done, std::size_t total) {
  const Watcher* const watcher = current_watcher;
  if (watcher == nullptr || !watcher->progress) return;
  const Watching none(nullptr);  // it may call the optimizer
  watcher->progress(done, total);
}

}  // namespace nninf
