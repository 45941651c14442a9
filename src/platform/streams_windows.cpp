// A console gets UTF-16, whatever its code page. A file or a pipe gets the bytes as they are.
module;

#include "windows.hpp"

#include <shellapi.h>

#include <array>
#include <cstddef>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

module nninf.platform;

namespace nninf::platform {
namespace {

using namespace windows;

bool write_all(HANDLE file, std::string_view bytes) {
  for (DWORD count = 0; !bytes.empty(); bytes.remove_prefix(count)) {
    if (!succeeded(WriteFile(file, bytes.data(), share_of(bytes), &count, nullptr))) return false;
  }
  return true;
}

bool write_standard(DWORD which, std::string_view text) {
  HANDLE stream = GetStdHandle(which);
  last_failure() = ERROR_INVALID_HANDLE;
  if (stream == nullptr || stream == INVALID_HANDLE_VALUE) return false;
  if (DWORD mode = 0; GetConsoleMode(stream, &mode) == FALSE) return write_all(stream, text);
  const std::wstring wide = widened(text);
  DWORD count = 0;
  for (std::wstring_view rest = wide; !rest.empty(); rest.remove_prefix(count)) {
    if (!succeeded(WriteConsoleW(stream, rest.data(), static_cast<DWORD>(rest.size()), &count, nullptr)))
      return false;
  }
  return true;
}

}  // namespace

// Those of `main` have been cut down to the system's code page.
std::vector<std::string> begin_command(int /*count*/, char** /*arguments*/) {
  int count = 0;
  wchar_t** const wide = CommandLineToArgvW(GetCommandLineW(), &count);
  std::vector<std::string> words;
  for (int i = 1; i < count; ++i) words.push_back(narrowed(wide[i]));
  LocalFree(static_cast<void*>(wide));
  return words;
}

bool read_pieces(const std::optional<std::string>& path, const std::function<void(std::string_view)>& take) {
  const Handle file = path ? opened(*path, GENERIC_READ, OPEN_EXISTING) : nullptr;
  if (path && !file) return false;
  HANDLE stream = path ? file.get() : GetStdHandle(STD_INPUT_HANDLE);
  std::array<char, 65536> buffer{};
  for (DWORD count = 0; succeeded(ReadFile(stream, buffer.data(), buffer.size(), &count, nullptr));
       take({buffer.data(), count})) {
    if (count == 0) return true;
  }
  return last_failure() == ERROR_BROKEN_PIPE;
}

bool write_file(const std::string& path, std::string_view bytes) {
  const Handle file = opened(path, GENERIC_WRITE, CREATE_ALWAYS);
  return file && write_all(file.get(), bytes);
}

bool write_output(std::string_view text) { return write_standard(STD_OUTPUT_HANDLE, text); }

void write_errors(std::string_view text) { write_standard(STD_ERROR_HANDLE, text); }

std::optional<std::size_t> terminal_width() {
  HANDLE console = GetStdHandle(STD_ERROR_HANDLE);
  DWORD mode = 0;
  CONSOLE_SCREEN_BUFFER_INFO screen{};
  if (GetConsoleMode(console, &mode) == FALSE ||
      SetConsoleMode(console, mode | ENABLE_VIRTUAL_TERMINAL_PROCESSING) == FALSE ||
      GetConsoleScreenBufferInfo(console, &screen) == FALSE)
    return std::nullopt;
  return screen.srWindow.Right - screen.srWindow.Left + 1;
}

}  // namespace nninf::platform
