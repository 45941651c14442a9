// What the Windows units share. For global module fragments.
#pragma once

#define WIN32_LEAN_AND_MEAN
#include <windows.h>

#include <algorithm>
#include <cstddef>
#include <memory>
#include <string>
#include <string_view>

namespace nninf::windows {

/// The system's own may change in any later call, even one that succeeds.
inline DWORD& last_failure() {
  thread_local DWORD code = 0;
  return code;
}

inline bool succeeded(BOOL result) {
  if (result == FALSE) last_failure() = GetLastError();
  return result != FALSE;
}

inline std::wstring widened(std::string_view text) {
  std::wstring wide(text.size(), L'\0');
  const auto size = static_cast<int>(text.size());
  wide.resize(
      static_cast<std::size_t>(MultiByteToWideChar(CP_UTF8, 0, text.data(), size, wide.data(), size)));
  return wide;
}

inline std::string narrowed(std::wstring_view wide) {
  std::string text(3 * wide.size(), '\0');
  const auto size = static_cast<int>(wide.size());
  text.resize(static_cast<std::size_t>(
      WideCharToMultiByte(CP_UTF8, 0, wide.data(), size, text.data(), 3 * size, nullptr, nullptr)));
  return text;
}

/// Absolute, and with the prefix that lifts the limit of 260 characters if it comes near that.
inline std::wstring full_path(const std::string& path) {
  constexpr DWORD longest = 32768;
  std::wstring full(longest, L'\0');
  const DWORD size = GetFullPathNameW(widened(path).c_str(), longest, full.data(), nullptr);
  if (size == 0 || size >= longest) return widened(path);
  full.resize(size);
  if (size < MAX_PATH - 12 || full.starts_with(LR"(\\?\)")) return full;
  return full.starts_with(LR"(\\)") ? LR"(\\?\UNC)" + full.substr(1) : LR"(\\?\)" + full;
}

struct Closer {
  void operator()(HANDLE handle) const { CloseHandle(handle); }
};
using Handle = std::unique_ptr<void, Closer>;

/// Null if it fails. Others may go on reading and writing the file. While it is open to write they cannot
/// delete it, which would take effect only later, and unseen.
inline Handle opened(const std::string& path, DWORD access, DWORD disposition, DWORD flags = 0) {
  HANDLE handle = CreateFileW(
      full_path(path).c_str(), access,
      FILE_SHARE_READ | FILE_SHARE_WRITE | ((access & GENERIC_WRITE) != 0 ? 0 : FILE_SHARE_DELETE), nullptr,
      disposition, flags, nullptr);
  return Handle(succeeded(handle != INVALID_HANDLE_VALUE ? TRUE : FALSE) ? handle : nullptr);
}

/// As much as one call takes.
inline DWORD share_of(std::string_view bytes) {
  return static_cast<DWORD>(std::min<std::size_t>(bytes.size(), 1U << 30U));
}

}  // namespace nninf::windows
