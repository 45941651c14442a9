module;

#include <signal.h>
#include <sys/types.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cerrno>
#include <chrono>
#include <initializer_list>
#include <vector>

#include "posix.hpp"

module nninf.platform;

namespace nninf::platform {
namespace {

constexpr std::array ignored{SIGPIPE, SIGXFSZ};

// Shared with the handlers.
std::atomic<int> caught_signal = 0;
std::atomic<double> seconds_suspended = 0;
std::array<std::atomic<pid_t>, most_programs> groups{};  // 0 where there is none
static_assert(std::atomic<double>::is_always_lock_free);

double steady_seconds() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

void signal_groups(int signal) {
  for (const pid_t group : groups) {
    if (group != 0) kill(-group, signal);
  }
}

void handle(int signal, void (*handler)(int)) {
  struct sigaction action{};
  action.sa_handler = handler;
  action.sa_flags = SA_RESTART;
  sigfillset(&action.sa_mask);
  sigaction(signal, &action, nullptr);
}

/// Leaves alone a signal that is ignored, as under nohup, or that a profiler or sanitizer has taken.
void handle_if_default(int signal, void (*handler)(int)) {
  struct sigaction current{};
  if (sigaction(signal, nullptr, &current) == 0 && current.sa_handler == SIG_DFL) handle(signal, handler);
}

/// From within the signal's handler.
void take_default_action(int signal) {
  sigset_t only;
  sigemptyset(&only);
  sigaddset(&only, signal);
  handle(signal, SIG_DFL);
  raise(signal);
  pthread_sigmask(SIG_UNBLOCK, &only, nullptr);
}

void on_termination(int signal) { caught_signal = signal; }

void on_crash(int signal) {
  signal_groups(SIGKILL);
  take_default_action(signal);
}

void on_suspension(int signal) {
  const int interrupted_errno = errno;
  const double began = steady_seconds();
  signal_groups(SIGTSTP);
  take_default_action(signal);  // returns at `fg` or `bg`
  handle(signal, on_suspension);
  signal_groups(SIGCONT);
  seconds_suspended = seconds_suspended + (steady_seconds() - began);
  errno = interrupted_errno;
}

}  // namespace

void catch_signals() {
  for (const int signal : {SIGINT, SIGTERM}) handle(signal, on_termination);
  std::vector terminating{SIGHUP, SIGQUIT, SIGUSR1, SIGUSR2, SIGALRM, SIGVTALRM, SIGPROF, SIGXCPU};
#ifdef __linux__
  terminating.insert(terminating.end(), {SIGIO, SIGPWR, SIGSTKFLT});
  for (int signal = SIGRTMIN; signal <= SIGRTMAX; ++signal) terminating.push_back(signal);
#endif
  for (const int signal : terminating) handle_if_default(signal, on_termination);
  for (const int signal : {SIGABRT, SIGBUS, SIGFPE, SIGILL, SIGSEGV, SIGSYS, SIGTRAP})
    handle_if_default(signal, on_crash);
  for (const int signal : {SIGTSTP, SIGTTIN, SIGTTOU}) handle_if_default(signal, on_suspension);
  for (const int signal : ignored) handle(signal, SIG_IGN);
  handle(SIGCHLD, SIG_DFL);  // if it were ignored, children would leave no status
}

int interruption() { return caught_signal; }

double active_seconds() {
  const posix::SignalsHeld held;  // a suspension must not come between the two readings
  return steady_seconds() - seconds_suspended;
}

}  // namespace nninf::platform

extern "C++" {
namespace nninf::posix {

using platform::groups;

sigset_t ignored_signals() {
  sigset_t set;
  sigemptyset(&set);
  for (const int signal : platform::ignored) sigaddset(&set, signal);
  return set;
}

void tie(pid_t group) { groups.at(std::find(groups.begin(), groups.end(), 0) - groups.begin()) = group; }
void untie(pid_t group) { std::replace(groups.begin(), groups.end(), group, 0); }

}  // namespace nninf::posix
}
