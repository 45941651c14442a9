module;

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <cstddef>
#include <cstring>
#include <optional>
#include <string>
#include <utility>
#include <vector>

module nninf.cli;

import nninf.error;
import nninf.text;
import :process;
import :process_tree;
import :signals;

namespace nninf::cli {
namespace {

constexpr double seconds_to_tidy_up = 2;
/// Looking for a stall reads several files for each process, and nobody needs to know sooner.
constexpr double seconds_between_inspections = 1;

void close_once(int& descriptor) {
  if (descriptor >= 0) close(std::exchange(descriptor, -1));
}

double seconds_since(double time) { return active_seconds() - time; }

}  // namespace

Capture::Capture() {
  std::array<int, 2> ends{};
  if (pipe(ends.data()) != 0) throw Error(fmt::format("cannot make a pipe: {}", std::strerror(errno)));
  outlet_ = ends[0];
  inlet_ = ends[1];
  for (const int end : ends) fcntl(end, F_SETFD, FD_CLOEXEC);
  fcntl(outlet_, F_SETFL, O_NONBLOCK);
}

Capture::~Capture() {
  close_once(inlet_);
  close_once(outlet_);
}

void Capture::close_inlet() { close_once(inlet_); }

void Capture::drain() {
  constexpr std::size_t kept = 65536;
  std::array<char, kept> buffer{};
  // Enough for the largest pipe, yet a program that never stops writing cannot hold up the others.
  for (int round = 0; round < 32 && outlet_ >= 0; ++round) {
    const ssize_t size = read(outlet_, buffer.data(), buffer.size());
    if (size == 0) close_once(outlet_);
    if (size <= 0) return;
    text_.append(buffer.data(), static_cast<std::size_t>(size));
    if (text_.size() > 2 * kept) text_.erase(0, text_.size() - kept);
  }
}

Process::Process(std::vector<std::string> words, std::optional<double> timeout)
    : timeout_(timeout), started_(active_seconds()), inspected_(started_) {
  std::vector<char*> arguments(words.size() + 1);
  for (std::size_t i = 0; i < words.size(); ++i) arguments[i] = words[i].data();

  posix_spawn_file_actions_t streams;
  posix_spawn_file_actions_init(&streams);
  posix_spawn_file_actions_adddup2(&streams, output_.inlet(), STDOUT_FILENO);
  posix_spawn_file_actions_adddup2(&streams, errors_.inlet(), STDERR_FILENO);
  posix_spawn_file_actions_addopen(&streams, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  const SignalsHeld held;
  const sigset_t restored = ignored_signals();
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setsigdefault(&attributes, &restored);
  posix_spawnattr_setsigmask(&attributes, &held.usual_mask());
  posix_spawnattr_setflags(&attributes,
                           POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGDEF | POSIX_SPAWN_SETSIGMASK);
  const int error = posix_spawnp(&id_, arguments[0], &streams, &attributes, arguments.data(), environ);
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&streams);

  if (error != 0) {
    const char* const hint = error == ENOEXEC ? "; a script needs a #! line" : "";
    throw Error(fmt::format("cannot run {}: {}{}", in_quotes(words[0]), std::strerror(error), hint));
  }
  tie(id_);
  output_.close_inlet();
  errors_.close_inlet();
}

Process::~Process() {
  if (status_) return;
  kill(-id_, SIGKILL);
  untie(id_);
  waitpid(id_, nullptr, 0);
}

bool Process::advance() {
  if (status_) return true;
  // It is left unreaped for now, so that its number still names its group and no other.
  siginfo_t news{};
  waitid(P_PID, static_cast<id_t>(id_), &news, WEXITED | WNOHANG | WNOWAIT);
  const bool ended = news.si_pid != 0;
  output_.drain();
  errors_.drain();
  if (stopped_ && (ended || seconds_since(*stopped_) > seconds_to_tidy_up)) kill(-id_, SIGKILL);
  if (ended) {
    untie(id_);
    waitpid(id_, &status_.emplace(), 0);
    if (!stopped_) stall_ = Stall::none;
  } else if (!stopped_) {
    supervise();
  }
  return ended;
}

void Process::supervise() {
  const bool late = timeout_ && seconds_since(started_) > *timeout_;
  if (!late && seconds_since(inspected_) < seconds_between_inspections) return;
  inspected_ = active_seconds();
  stall_ = stall_of(id_);
  if (late || stall_ == Stall::wants_terminal) stop();
}

void Process::stop() {
  if (status_ || stopped_) return;
  stopped_ = active_seconds();
  std::vector<pid_t> receivers{-id_};
  for (const pid_t descendant : descendants_of(id_)) {
    if (getpgid(descendant) != id_) receivers.push_back(descendant);  // it left the group, as `timeout` does
  }
  for (const pid_t receiver : receivers) {
    kill(receiver, SIGTERM);
    kill(receiver, SIGCONT);  // a stopped program could not act on it
  }
}

void Process::wait_for_any(const std::vector<const Process*>& processes) {
  std::vector<pollfd> streams;
  int milliseconds = 100;
  for (const Process* process : processes) {
    streams.push_back({.fd = process->output_.outlet(), .events = POLLIN});
    streams.push_back({.fd = process->errors_.outlet(), .events = POLLIN});
    if (process->output_.outlet() < 0 && process->errors_.outlet() < 0) milliseconds = 2;  // it is exiting
  }
  poll(streams.data(), streams.size(), milliseconds);
}

std::optional<std::string> Process::fault() const {
  const int status = status_.value_or(0);
  if (stopped_) return fmt::format("it timed out after {} s", timeout_.value_or(0));
  if (WIFSIGNALED(status)) return fmt::format("it was ended by a signal ({})", strsignal(WTERMSIG(status)));
  if (WEXITSTATUS(status) != 0) return fmt::format("it exited with status {}", WEXITSTATUS(status));
  return std::nullopt;
}

}  // namespace nninf::cli
