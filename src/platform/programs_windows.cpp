module;

#include <fmt/format.h>

#include <array>
#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "windows.hpp"

module nninf.platform;

import nninf.error;
import nninf.text;

namespace nninf::platform {
namespace {

using namespace windows;

void let_children_inherit(const Handle& handle) {
  SetHandleInformation(handle.get(), HANDLE_FLAG_INHERIT, HANDLE_FLAG_INHERIT);
}

struct Pipe {
  Pipe() {
    HANDLE from = nullptr;
    HANDLE to = nullptr;
    // A pipe cannot be waited for, so it must hold all that comes between two looks.
    if (!succeeded(CreatePipe(&from, &to, nullptr, 16 * Tail::kept)))
      throw Error("cannot make a pipe: " + last_error());
    outlet.reset(from);
    inlet.reset(to);
    let_children_inherit(inlet);
  }

  void drain_into(Tail& tail) const {
    std::array<char, Tail::kept> buffer{};
    for (int round = 0; round < Tail::most_reads; ++round) {
      DWORD count = 0;
      if (PeekNamedPipe(outlet.get(), nullptr, 0, nullptr, &count, nullptr) == FALSE || count == 0 ||
          ReadFile(outlet.get(), buffer.data(), std::min<DWORD>(count, buffer.size()), &count, nullptr) ==
              FALSE)
        return;
      tail.add({buffer.data(), count});
    }
  }

  Handle inlet;
  Handle outlet;
};

/// Whether all that is in the job ends when its handle is closed, as it is if this process dies.
BOOL set_ends_with_handle(const Handle& job, bool ends) {
  JOBOBJECT_EXTENDED_LIMIT_INFORMATION limits{};
  limits.BasicLimitInformation.LimitFlags = ends ? JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE : 0;
  return SetInformationJobObject(job.get(), JobObjectExtendedLimitInformation, &limits, sizeof limits);
}

}  // namespace

struct Program::Handles {
  Pipe output;
  Pipe errors;
  Handle job;
  Handle process;
};

Program::Program(const std::vector<std::string>& words) : handles_(std::make_unique<Handles>()) {
  auto& [output, errors, job, process] = *handles_;
  const auto refusal = [&] {
    const char* const hint =
        last_failure() == ERROR_BAD_EXE_FORMAT ? "; name a script's interpreter first" : "";
    return Error(fmt::format("cannot run {}: {}{}", in_quotes(words[0]), last_error(), hint));
  };
  std::wstring line = widened(windows_command_line(words));
  const Handle no_input = opened("NUL", GENERIC_READ, OPEN_EXISTING);
  let_children_inherit(no_input);
  job.reset(CreateJobObjectW(nullptr, nullptr));
  if (!succeeded(set_ends_with_handle(job, true))) throw refusal();

  // It begins in the job, so that no kill can come between, and inherits only its three streams.
  constexpr DWORD_PTR job_list = 0x0002000D;  // PROC_THREAD_ATTRIBUTE_JOB_LIST, which MinGW's headers lack
  std::array inherited{no_input.get(), output.inlet.get(), errors.inlet.get()};
  std::array jobs{job.get()};
  SIZE_T size = 0;
  InitializeProcThreadAttributeList(nullptr, 2, 0, &size);
  std::vector<char> storage(size);
  auto* const attributes = reinterpret_cast<LPPROC_THREAD_ATTRIBUTE_LIST>(storage.data());
  if (!succeeded(InitializeProcThreadAttributeList(attributes, 2, 0, &size))) throw refusal();
  STARTUPINFOEXW start{.StartupInfo = {.cb = sizeof start,
                                       .dwFlags = STARTF_USESTDHANDLES,
                                       .hStdInput = inherited[0],
                                       .hStdOutput = inherited[1],
                                       .hStdError = inherited[2]},
                       .lpAttributeList = attributes};
  const auto add = [&](DWORD_PTR attribute, auto& handles) {
    return succeeded(UpdateProcThreadAttribute(attributes, 0, attribute, handles.data(), sizeof handles,
                                               nullptr, nullptr));
  };
  // In a group of its own, Ctrl-C reaches it only through this process.
  PROCESS_INFORMATION started{};
  const bool has_started = add(PROC_THREAD_ATTRIBUTE_HANDLE_LIST, inherited) && add(job_list, jobs) &&
                           succeeded(CreateProcessW(nullptr, line.data(), nullptr, nullptr, TRUE,
                                                    EXTENDED_STARTUPINFO_PRESENT | CREATE_NEW_PROCESS_GROUP,
                                                    nullptr, nullptr, &start.StartupInfo, &started));
  DeleteProcThreadAttributeList(attributes);
  if (!has_started) throw refusal();
  process.reset(started.hProcess);
  CloseHandle(started.hThread);
  id_ = started.dwProcessId;
  output.inlet.reset();
  errors.inlet.reset();
}

Program::~Program() {
  if (is_reaped_) return;
  kill();
  WaitForSingleObject(handles_->process.get(), INFINITE);
}

bool Program::has_exited() {
  const bool has_ended = WaitForSingleObject(handles_->process.get(), 0) == WAIT_OBJECT_0;
  handles_->output.drain_into(output_);
  handles_->errors.drain_into(errors_);
  return has_ended;
}

std::optional<std::string> Program::reap() {
  constexpr DWORD first_exception = 0xC0000000;
  DWORD status = 0;
  GetExitCodeProcess(handles_->process.get(), &status);
  set_ends_with_handle(handles_->job, false);  // it may have left a server running on purpose
  is_reaped_ = true;
  if (status >= first_exception) return fmt::format("it was ended by the exception {:#x}", status);
  if (status != 0) return fmt::format("it exited with status {}", status);
  return std::nullopt;
}

void Program::ask_to_end() {
  if (GenerateConsoleCtrlEvent(CTRL_BREAK_EVENT, static_cast<DWORD>(id_)) == FALSE)
    kill();  // there is no console
}

void Program::kill() { TerminateJobObject(handles_->job.get(), 1); }

Stall Program::stall() const { return Stall::none; }

void Program::wait_for_any(const std::vector<const Program*>& programs) {
  constexpr DWORD milliseconds = 20;
  std::vector<HANDLE> processes;
  for (const Program* program : programs) processes.push_back(program->handles_->process.get());
  WaitForMultipleObjects(std::min<DWORD>(processes.size(), MAXIMUM_WAIT_OBJECTS), processes.data(), FALSE,
                         milliseconds);
}

}  // namespace nninf::platform
