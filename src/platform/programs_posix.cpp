module;

#include <fcntl.h>
#include <fmt/format.h>
#include <poll.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <cstddef>
#include <cstring>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "posix.hpp"

#ifdef __APPLE__
#include <crt_externs.h>
#define environ (*_NSGetEnviron())
#endif

module nninf.platform;

import nninf.error;
import nninf.text;

namespace nninf::platform {
namespace {

void close_once(int& descriptor) {
  if (descriptor >= 0) close(std::exchange(descriptor, -1));
}

struct Pipe {
  Pipe() {
    std::array<int, 2> ends{};
    if (pipe(ends.data()) != 0) throw Error("cannot make a pipe: " + last_error());
    outlet = ends[0];
    inlet = ends[1];
    for (const int end : ends) fcntl(end, F_SETFD, FD_CLOEXEC);
    fcntl(outlet, F_SETFL, O_NONBLOCK);
  }
  Pipe(const Pipe&) = delete;
  ~Pipe() {
    close_once(inlet);
    close_once(outlet);
  }

  void drain_into(Tail& tail) {
    std::array<char, Tail::kept> buffer{};
    for (int round = 0; round < Tail::most_reads && outlet >= 0; ++round) {
      const ssize_t size = read(outlet, buffer.data(), buffer.size());
      if (size == 0) close_once(outlet);
      if (size <= 0) return;
      tail.add({buffer.data(), static_cast<std::size_t>(size)});
    }
  }

  int inlet = -1;
  int outlet = -1;  // negative once the stream has ended
};

}  // namespace

struct Program::Handles {
  Pipe output;
  Pipe errors;
  pid_t process = 0;
};

Program::Program(const std::vector<std::string>& words) : handles_(std::make_unique<Handles>()) {
  auto& [output, errors, process] = *handles_;
  std::vector<std::string> copies = words;
  std::vector<char*> arguments(words.size() + 1);
  for (std::size_t i = 0; i < words.size(); ++i) arguments[i] = copies[i].data();

  posix_spawn_file_actions_t streams;
  posix_spawn_file_actions_init(&streams);
  posix_spawn_file_actions_adddup2(&streams, output.inlet, STDOUT_FILENO);
  posix_spawn_file_actions_adddup2(&streams, errors.inlet, STDERR_FILENO);
  posix_spawn_file_actions_addopen(&streams, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  const posix::SignalsHeld held;  // until it is tied
  const sigset_t restored = posix::ignored_signals();
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setsigdefault(&attributes, &restored);
  posix_spawnattr_setsigmask(&attributes, &held.usual_mask());
  posix_spawnattr_setflags(&attributes,
                           POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGDEF | POSIX_SPAWN_SETSIGMASK);
  const int error = posix_spawnp(&process, arguments[0], &streams, &attributes, arguments.data(), environ);
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&streams);

  if (error != 0) {
    const char* const hint = error == ENOEXEC ? "; a script needs a #! line" : "";
    throw Error(fmt::format("cannot run {}: {}{}", in_quotes(words[0]), std::strerror(error), hint));
  }
  id_ = process;
  posix::tie(process);
  close_once(output.inlet);
  close_once(errors.inlet);
}

Program::~Program() {
  if (is_reaped_) return;
  kill();
  posix::untie(handles_->process);
  waitpid(handles_->process, nullptr, 0);
}

bool Program::has_exited() {
  // It is left unreaped for now, so that its number still names its group and no other.
  siginfo_t news{};
  waitid(P_PID, static_cast<id_t>(id_), &news, WEXITED | WNOHANG | WNOWAIT);
  handles_->output.drain_into(output_);
  handles_->errors.drain_into(errors_);
  return news.si_pid != 0 && news.si_code != CLD_STOPPED;  // macOS reports a stop too
}

std::optional<std::string> Program::reap() {
  int status = 0;
  posix::untie(handles_->process);
  waitpid(handles_->process, &status, 0);
  is_reaped_ = true;
  if (WIFSIGNALED(status)) return fmt::format("it was ended by a signal ({})", strsignal(WTERMSIG(status)));
  if (WEXITSTATUS(status) != 0) return fmt::format("it exited with status {}", WEXITSTATUS(status));
  return std::nullopt;
}

void Program::ask_to_end() {
  const pid_t group = handles_->process;
  std::vector<pid_t> receivers{-group};
  for (const pid_t descendant : posix::descendants_of(group)) {
    if (getpgid(descendant) != group)
      receivers.push_back(descendant);  // it left the group, as `timeout` does
  }
  for (const pid_t receiver : receivers) {
    ::kill(receiver, SIGTERM);
    ::kill(receiver, SIGCONT);  // a stopped program could not act on it
  }
}

void Program::kill() { ::kill(-handles_->process, SIGKILL); }

void Program::wait_for_any(const std::vector<const Program*>& programs) {
  std::vector<pollfd> streams;
  int milliseconds = 100;
  for (const Program* program : programs) {
    const auto& [output, errors, process] = *program->handles_;
    streams.push_back({.fd = output.outlet, .events = POLLIN});
    streams.push_back({.fd = errors.outlet, .events = POLLIN});
    if (output.outlet < 0 && errors.outlet < 0) milliseconds = 2;  // it is exiting
  }
  poll(streams.data(), streams.size(), milliseconds);
}

}  // namespace nninf::platform
