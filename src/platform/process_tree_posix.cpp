// What a program has started, and whether any of it stands still.
module;

#include <fmt/format.h>
#include <signal.h>
#include <sys/types.h>
#include <sys/wait.h>

#include <algorithm>
#include <cstddef>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <string>
#include <system_error>
#include <vector>

#include "posix.hpp"

module nninf.platform;

namespace nninf::platform {
namespace {

Stall stall_from(int signal) {
  return signal == SIGTTIN || signal == SIGTTOU ? Stall::wants_terminal : Stall::paused;
}

std::vector<pid_t> children_of(pid_t parent) {
  std::vector<pid_t> children;
  std::error_code error;  // the process may end at any moment
  for (std::filesystem::directory_iterator thread(fmt::format("/proc/{}/task", parent), error), end;
       !error && thread != end; thread.increment(error)) {
    std::ifstream list(thread->path() / "children");
    for (pid_t child = 0; list >> child;) children.push_back(child);
  }
  return children;
}

Stall stall_in_proc(pid_t process) {
  // The fields' numbers in proc_pid_stat(5). A stopped process has the signal as its exit code.
  constexpr int state_field = 3;
  constexpr int exit_code_field = 52;
  std::string line;
  std::getline(std::ifstream(fmt::format("/proc/{}/stat", process)), line, '\0');
  std::istringstream fields(line.substr(line.rfind(')') + 1));  // after the name, which may hold anything
  std::string field;
  if (!(fields >> field) || field != "T") return Stall::none;
  for (int number = state_field + 1; number < exit_code_field; ++number) fields >> field;
  int signal = 0;
  fields >> signal;
  return stall_from(signal);
}

}  // namespace

Stall Program::stall() const {
  siginfo_t news{};
  waitid(P_PID, static_cast<id_t>(id_), &news, WSTOPPED | WNOHANG | WNOWAIT);
  Stall worst = news.si_pid != 0 && news.si_code == CLD_STOPPED ? stall_from(news.si_status) : Stall::none;
  for (const pid_t process : posix::descendants_of(static_cast<pid_t>(id_)))
    worst = std::max(worst, stall_in_proc(process));
  return worst;
}

}  // namespace nninf::platform

extern "C++" std::vector<pid_t> nninf::posix::descendants_of(pid_t process) {
  std::vector<pid_t> found = platform::children_of(process);
  for (std::size_t i = 0; i < found.size(); ++i) {
    for (const pid_t child : platform::children_of(found[i])) found.push_back(child);
  }
  return found;
}
