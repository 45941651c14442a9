module;

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <chrono>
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

namespace nninf::cli {
namespace {

volatile std::sig_atomic_t caught_signal = 0;

void close_once(int& descriptor) {
  if (descriptor >= 0) close(std::exchange(descriptor, -1));
}

double seconds_since(Clock::time_point time) {
  return std::chrono::duration<double>(Clock::now() - time).count();
}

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

Process::Process(std::vector<std::string> words, std::optional<double> timeout) : timeout_(timeout) {
  std::vector<char*> arguments(words.size() + 1);
  for (std::size_t i = 0; i < words.size(); ++i) arguments[i] = words[i].data();

  posix_spawn_file_actions_t streams;
  posix_spawn_file_actions_init(&streams);
  posix_spawn_file_actions_adddup2(&streams, output_.inlet(), STDOUT_FILENO);
  posix_spawn_file_actions_adddup2(&streams, errors_.inlet(), STDERR_FILENO);
  posix_spawn_file_actions_addopen(&streams, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  sigset_t restored;
  sigemptyset(&restored);
  sigaddset(&restored, SIGPIPE);
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setsigdefault(&attributes, &restored);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGDEF);
  const int error = posix_spawnp(&id_, arguments[0], &streams, &attributes, arguments.data(), environ);
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&streams);

  if (error != 0) {
    const char* const hint = error == ENOEXEC ? "; a script needs a #! line" : "";
    throw Error(fmt::format("cannot run {}: {}{}", in_quotes(words[0]), std::strerror(error), hint));
  }
  output_.close_inlet();
  errors_.close_inlet();
}

Process::~Process() {
  if (status_) return;
  kill(-id_, SIGKILL);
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
  if (stopped_ && (ended || seconds_since(*stopped_) > 2)) kill(-id_, SIGKILL);
  if (ended) {
    waitpid(id_, &status_.emplace(), 0);
  } else if (timeout_ && seconds_since(started_) > *timeout_) {
    stop();
  }
  return ended;
}

void Process::stop() {
  if (status_ || stopped_) return;
  stopped_ = Clock::now();
  kill(-id_, SIGTERM);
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

void catch_interruptions() {
  const auto record = [](int signal) { caught_signal = signal; };
  std::signal(SIGINT, record);
  std::signal(SIGTERM, record);
  if (std::signal(SIGHUP, record) == SIG_IGN) std::signal(SIGHUP, SIG_IGN);  // under nohup
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGCHLD, SIG_DFL);  // if it were ignored, children would leave no status
}

int interruption() { return caught_signal; }

}  // namespace nninf::cli
