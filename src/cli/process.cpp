module;

#include <fmt/format.h>

#include <optional>
#include <string>
#include <vector>

module nninf.cli;

import nninf.platform;
import :process;

namespace nninf::cli {
namespace {

constexpr double seconds_to_tidy_up = 2;
/// Looking for a stall reads several files for each process, and nobody needs to know sooner.
constexpr double seconds_between_inspections = 1;

double seconds_since(double time) { return platform::active_seconds() - time; }

}  // namespace

Process::Process(const std::vector<std::string>& words, std::optional<double> timeout)
    : program_(words), timeout_(timeout), started_(platform::active_seconds()), inspected_(started_) {}

bool Process::advance() {
  if (has_ended_) return true;
  has_ended_ = program_.has_exited();
  if (stopped_ && (has_ended_ || seconds_since(*stopped_) > seconds_to_tidy_up)) program_.kill();
  if (has_ended_) {
    fault_ = program_.reap();
    if (stopped_) fault_ = fmt::format("it timed out after {} s", timeout_.value_or(0));
    if (!stopped_) stall_ = platform::Stall::none;
  } else if (!stopped_) {
    supervise();
  }
  return has_ended_;
}

void Process::supervise() {
  const bool late = timeout_ && seconds_since(started_) > *timeout_;
  if (!late && seconds_since(inspected_) < seconds_between_inspections) return;
  inspected_ = platform::active_seconds();
  stall_ = program_.stall();
  if (late || stall_ == platform::Stall::wants_terminal) stop();
}

void Process::stop() {
  if (has_ended_ || stopped_) return;
  stopped_ = platform::active_seconds();
  program_.ask_to_end();
}

}  // namespace nninf::cli
