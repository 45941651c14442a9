module;

#include <atomic>
#include <chrono>
#include <csignal>

#include "windows.hpp"

module nninf.platform;

namespace nninf::platform {
namespace {

std::atomic<int> caught_signal = 0;

/// Windows ends the process all the same when its console closes. Each result is on disk by then, and the
/// jobs end with the process.
BOOL WINAPI on_console_event(DWORD event) {
  caught_signal = event == CTRL_C_EVENT || event == CTRL_BREAK_EVENT ? SIGINT : SIGTERM;
  return TRUE;
}

}  // namespace

void catch_signals() { SetConsoleCtrlHandler(on_console_event, TRUE); }

int interruption() { return caught_signal; }

double active_seconds() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

}  // namespace nninf::platform
