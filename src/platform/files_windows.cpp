// A lock here bars others from the bytes that it covers, so it covers one far beyond the end of any file.
module;

#include <cstddef>
#include <cstdint>
#include <mutex>
#include <optional>
#include <set>
#include <string>
#include <string_view>

#include "windows.hpp"

module nninf.platform;

namespace nninf::platform {
namespace {

using namespace windows;

constexpr std::uint64_t locked_byte = std::uint64_t{1} << 62U;
constexpr std::uint64_t very_end = ~std::uint64_t{0};

HANDLE handle_of(std::int64_t number) { return reinterpret_cast<HANDLE>(number); }

std::uint64_t joined(DWORD high, DWORD low) { return (std::uint64_t{high} << 32U) | low; }

OVERLAPPED at(std::uint64_t offset) {
  OVERLAPPED place{};
  place.Offset = static_cast<DWORD>(offset);
  place.OffsetHigh = static_cast<DWORD>(offset >> 32U);
  return place;
}

std::optional<FileStatus> status_of(HANDLE file) {
  if (GetFileType(file) == FILE_TYPE_CHAR || GetFileType(file) == FILE_TYPE_PIPE) return FileStatus{};
  BY_HANDLE_FILE_INFORMATION about{};
  FILE_BASIC_INFO times{};
  if (!succeeded(GetFileInformationByHandle(file, &about)) ||
      !succeeded(GetFileInformationByHandleEx(file, FileBasicInfo, &times, sizeof times)))
    return std::nullopt;
  return FileStatus{
      .identity = {about.dwVolumeSerialNumber, joined(about.nFileIndexHigh, about.nFileIndexLow)},
      .is_regular = (about.dwFileAttributes & FILE_ATTRIBUTE_DIRECTORY) == 0,
      .is_read_only = (about.dwFileAttributes & FILE_ATTRIBUTE_READONLY) != 0,
      .size = joined(about.nFileSizeHigh, about.nFileSizeLow),
      .change_time =
          times.ChangeTime.QuadPart ^ (times.LastWriteTime.QuadPart / 2)};  // FAT has only the latter
}

Handle opened_to_inspect(const std::string& path) {
  return opened(path, FILE_READ_ATTRIBUTES, OPEN_EXISTING, FILE_FLAG_BACKUP_SEMANTICS);
}

bool is_not_found(DWORD code) { return code == ERROR_FILE_NOT_FOUND || code == ERROR_PATH_NOT_FOUND; }

bool take_lock(HANDLE file, DWORD flags) {
  OVERLAPPED place = at(locked_byte);
  return succeeded(LockFileEx(file, LOCKFILE_EXCLUSIVE_LOCK | flags, 0, 1, 0, &place));
}

}  // namespace

std::string last_error() {
  const DWORD code = last_failure();
  if (is_not_found(code)) return "No such file or directory";
  if (code == ERROR_SHARING_VIOLATION || code == ERROR_LOCK_VIOLATION)
    return "another program, such as Excel, has it open; close it there, and try again";
  std::wstring text(1024, L'\0');
  text.resize(FormatMessageW(FORMAT_MESSAGE_FROM_SYSTEM | FORMAT_MESSAGE_IGNORE_INSERTS, nullptr, code, 0,
                             text.data(), static_cast<DWORD>(text.size()), nullptr));
  text.erase(text.find_last_not_of(L". \r\n") + 1);
  return text.empty() ? "error " + std::to_string(code) : narrowed(text);
}

std::optional<FileStatus> status_at(const std::string& path) {
  const Handle file = opened_to_inspect(path);
  return file ? status_of(file.get()) : std::nullopt;
}

bool is_absent(const std::string& path) { return !opened_to_inspect(path) && is_not_found(last_failure()); }

std::string lasting_path(const std::string& path) { return narrowed(full_path(path)); }

std::string resolved_path(const std::string& path) {
  std::string full = lasting_path(path);
  if (const Handle file = opened_to_inspect(path)) {
    std::wstring real(32768, L'\0');
    const DWORD size = GetFinalPathNameByHandleW(file.get(), real.data(), static_cast<DWORD>(real.size()), 0);
    if (size > 0 && size < real.size()) full = narrowed(real.substr(0, size));
  }
  std::replace(full.begin(), full.end(), '\\', '/');
  return full;
}

// NTFS stores the name when the file itself is synced.
bool sync_name(const std::string& /*path*/) { return true; }

/// The files that this process has locked.
struct File::Registry {
  std::mutex mutex;
  std::set<const File*> lockers;
};

File::Registry& File::registry() {
  static auto* const only = new Registry;  // never destroyed, since a study may be a static object too
  return *only;
}

File::File(const std::string& path, Mode mode) : process_(GetCurrentProcessId()) {
  const DWORD creation = mode == Mode::update_or_create ? OPEN_ALWAYS : OPEN_EXISTING;
  Handle file = opened(path, mode == Mode::read ? GENERIC_READ : GENERIC_READ | GENERIC_WRITE,
                       mode == Mode::create_to_append ? CREATE_NEW : creation,
                       mode == Mode::read ? FILE_FLAG_BACKUP_SEMANTICS : 0);
  if (!file) return;
  handle_ = reinterpret_cast<std::int64_t>(file.release());
  identity_ = status().value_or(FileStatus{}).identity;
}

File::~File() {
  const std::scoped_lock lock(registry().mutex);
  registry().lockers.erase(this);
  if (!is_open()) return;
  OVERLAPPED place = at(locked_byte);
  if (has_lock_) UnlockFileEx(handle_of(handle_), 0, 1, 0, &place);  // closing ends it only in a while
  CloseHandle(handle_of(handle_));
}

bool File::is_inherited() const { return process_ != GetCurrentProcessId(); }

bool File::still_has_its_file() const {
  const std::optional<FileStatus> now = status();
  return now && now->identity == identity_;
}

bool File::is_open() const { return was_opened() && still_has_its_file(); }

std::optional<FileStatus> File::status() const { return status_of(handle_of(handle_)); }

std::optional<std::string> File::read() const {
  std::string content;
  std::string chunk(std::size_t{1} << 16U, '\0');
  while (true) {
    OVERLAPPED place = at(content.size());
    DWORD count = 0;
    if (!succeeded(ReadFile(handle_of(handle_), chunk.data(), share_of(chunk), &count, &place)) &&
        last_failure() != ERROR_HANDLE_EOF)
      return std::nullopt;
    if (count == 0) return content;
    content.append(chunk, 0, count);
  }
}

std::size_t File::write_at(std::uint64_t offset, std::string_view bytes) const {
  OVERLAPPED place = at(offset);
  DWORD count = 0;
  last_failure() = ERROR_DISK_FULL;
  succeeded(WriteFile(handle_of(handle_), bytes.data(), share_of(bytes), &count, &place));
  return count;
}

std::optional<File::Appended> File::append(std::string_view bytes) const {
  const std::size_t count = write_at(very_end, bytes);
  LARGE_INTEGER end{};
  if ((count == 0 && !bytes.empty()) ||
      !succeeded(SetFilePointerEx(handle_of(handle_), {}, &end, FILE_CURRENT)))
    return std::nullopt;
  return Appended{count, static_cast<std::uint64_t>(end.QuadPart)};
}

bool File::truncate(std::uint64_t size) const {
  FILE_END_OF_FILE_INFO end{};
  end.EndOfFile.QuadPart = static_cast<LONGLONG>(size);
  return succeeded(SetFileInformationByHandle(handle_of(handle_), FileEndOfFileInfo, &end, sizeof end));
}

bool File::sync() const { return succeeded(FlushFileBuffers(handle_of(handle_))); }

File::Lock File::try_lock() {
  const std::scoped_lock lock(registry().mutex);
  std::set<const File*>& lockers = registry().lockers;
  if (std::any_of(lockers.begin(), lockers.end(),
                  [&](const File* other) { return other->identity_ == identity_; }))
    return Lock::held_in_this_process;
  has_lock_ = take_lock(handle_of(handle_), LOCKFILE_FAIL_IMMEDIATELY);
  if (!has_lock_) return last_failure() == ERROR_LOCK_VIOLATION ? Lock::held_elsewhere : Lock::failed;
  lockers.insert(this);
  return Lock::taken;
}

void File::wait_for_lock() { has_lock_ = take_lock(handle_of(handle_), 0); }

std::string File::lock_holder() const { return "another process"; }

// A spreadsheet here keeps others from opening its file to write.
bool File::has_record_lock() const { return false; }

}  // namespace nninf::platform
