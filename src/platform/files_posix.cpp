// The lock is flock's. A POSIX record lock would end whenever any code in the process closed the file, as
// after reading or copying it. But forked children share an flock, so each closes its copy as it begins.
module;

#include <fcntl.h>
#include <pthread.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <csignal>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <map>
#include <memory>
#include <mutex>
#include <new>
#include <optional>
#include <string>
#include <string_view>
#include <system_error>
#include <vector>

module nninf.platform;

namespace nninf::platform {
namespace {

#ifdef O_PATH
constexpr int placeholder_flags = O_PATH;  // which needs no right to read the folder
#else
constexpr int placeholder_flags = O_RDONLY;
#endif

int number_of(std::int64_t handle) { return static_cast<int>(handle); }

FileStatus status_in(const struct stat& status) {
#ifdef __APPLE__
  const timespec changed = status.st_ctimespec;
#else
  const timespec changed = status.st_ctim;
#endif
  return {.identity = {static_cast<std::uint64_t>(status.st_dev), status.st_ino},
          .is_regular = S_ISREG(status.st_mode),
          .is_read_only = (status.st_mode & 0222) == 0,
          .size = static_cast<std::uint64_t>(status.st_size),
          .change_time = (std::int64_t{changed.tv_sec} * 1'000'000'000) + changed.tv_nsec};
}

int flags_for(File::Mode mode) {
  using Mode = File::Mode;
  if (mode == Mode::read) return O_RDONLY;
  if (mode == Mode::append) return O_WRONLY | O_APPEND;
  if (mode == Mode::create_to_append) return O_WRONLY | O_APPEND | O_CREAT | O_EXCL;
  return O_RDWR | (mode == Mode::update_or_create ? O_CREAT : 0);
}

bool is_unsupported(int error) {
  return error == EINVAL || error == ENOTSUP || error == ENOSYS || error == ENOTTY;
}

/// Holds the numbers of closed standard streams meanwhile. Moving the file to a higher number afterwards
/// would leave a moment in which another thread could print into it.
int open_above_standard_streams(const std::string& path, int flags) {
  std::vector<int> placeholders;
  do {
    placeholders.push_back(::open("/", placeholder_flags | O_CLOEXEC));
  } while (placeholders.back() >= 0 && placeholders.back() < STDERR_FILENO);
  const int number = placeholders.back() < 0 ? -1 : ::open(path.c_str(), flags | O_CLOEXEC, 0666);
  const int error = errno;
  for (const int placeholder : placeholders) {
    if (placeholder >= 0) ::close(placeholder);
  }
  errno = error;
  return number;
}

}  // namespace

std::string last_error() { return std::generic_category().message(errno); }

std::optional<FileStatus> status_at(const std::string& path) {
  struct stat status{};
  return ::stat(path.c_str(), &status) == 0 ? std::optional(status_in(status)) : std::nullopt;
}

bool is_absent(const std::string& path) { return !status_at(path) && (errno == ENOENT || errno == ENOTDIR); }

std::string resolved_path(const std::string& path) {
  const std::unique_ptr<char, void (*)(void*)> real(::realpath(path.c_str(), nullptr), std::free);
  return real ? real.get() : path;
}

std::string lasting_path(const std::string& path) {
  return path.starts_with('/') ? path : resolved_path(".") + '/' + path;
}

bool sync_name(const std::string& path) {
  const std::string file = resolved_path(path);
  const File folder(file.substr(0, file.rfind('/') + 1) + '.', File::Mode::read);
  // Some folders cannot be read, and some file systems cannot sync one.
  return (folder.was_opened() && folder.sync()) || errno == EACCES || errno == EPERM || errno == EBADF ||
         is_unsupported(errno);
}

/// The descriptors of this process. A fork waits for the mutex, so the child finds them all listed.
struct File::Registry {
  std::mutex mutex;
  std::map<std::int64_t, const File*> owners;

  [[nodiscard]] bool lists(const File& file) const {
    const auto found = owners.find(file.handle_);
    return found != owners.end() && found->second == &file;
  }

  static void before_fork() { registry().mutex.lock(); }
  static void in_parent() { registry().mutex.unlock(); }
  static void in_child() {
    for (const auto& [number, owner] : registry().owners) {
      if (owner->still_has_its_file()) ::close(number_of(number));
    }
    registry().owners.clear();
    registry().mutex.unlock();
  }
};

File::Registry& File::registry() {
  // Never destroyed, since a study may be a static object too.
  static Registry* const only = [] {
    if (::pthread_atfork(Registry::before_fork, Registry::in_parent, Registry::in_child) != 0) {
      throw std::bad_alloc();
    }
    return new Registry;
  }();
  return *only;
}

File::File(const std::string& path, Mode mode) : process_(::getpid()) {
  const std::scoped_lock lock(registry().mutex);
  handle_ = open_above_standard_streams(path, flags_for(mode) | O_NONBLOCK);
  if (!was_opened()) return;
  identity_ = status().value_or(FileStatus{}).identity;
  registry().owners[handle_] = this;
}

File::~File() {
  const std::scoped_lock lock(registry().mutex);
  if (!registry().lists(*this)) return;
  registry().owners.erase(handle_);
  if (!still_has_its_file()) return;
  // A child forked a moment ago may not have closed its copy yet.
  if (has_lock_ && !is_inherited()) ::flock(number_of(handle_), LOCK_UN);
  ::close(number_of(handle_));
}

bool File::is_inherited() const { return process_ != ::getpid(); }

bool File::still_has_its_file() const {
  const std::optional<FileStatus> now = status();
  return now && now->identity == identity_;
}

bool File::is_open() const {
  const std::scoped_lock lock(registry().mutex);
  return registry().lists(*this) && still_has_its_file();
}

std::optional<FileStatus> File::status() const {
  struct stat status{};
  return ::fstat(number_of(handle_), &status) == 0 ? std::optional(status_in(status)) : std::nullopt;
}

std::optional<std::string> File::read() const {
  std::string content;
  std::string chunk(std::size_t{1} << 16U, '\0');
  while (true) {
    const auto count =
        ::pread(number_of(handle_), chunk.data(), chunk.size(), static_cast<off_t>(content.size()));
    if (count == 0) return content;
    if (count < 0 && errno != EINTR) return std::nullopt;
    if (count > 0) content.append(chunk, 0, static_cast<std::size_t>(count));
  }
}

std::size_t File::write_at(std::uint64_t offset, std::string_view bytes) const {
  while (true) {
    const auto count = ::pwrite(number_of(handle_), bytes.data(), bytes.size(), static_cast<off_t>(offset));
    if (count == 0) errno = ENOSPC;
    if (count >= 0 || errno != EINTR) return count > 0 ? static_cast<std::size_t>(count) : 0;
  }
}

std::optional<File::Appended> File::append(std::string_view bytes) const {
  std::signal(SIGXFSZ, SIG_IGN);  // a limit on the size of files is then an error like a full disk
  sigset_t all;
  sigset_t usual;
  sigfillset(&all);
  ::pthread_sigmask(SIG_BLOCK, &all, &usual);
  const auto count = ::write(number_of(handle_), bytes.data(), bytes.size());
  ::pthread_sigmask(SIG_SETMASK, &usual, nullptr);
  if (count < 0) return std::nullopt;
  return Appended{static_cast<std::size_t>(count),
                  static_cast<std::uint64_t>(::lseek(number_of(handle_), 0, SEEK_CUR))};
}

bool File::truncate(std::uint64_t size) const {
  return ::ftruncate(number_of(handle_), static_cast<off_t>(size)) == 0;
}

bool File::sync() const {
#ifdef F_FULLFSYNC  // macOS's fsync leaves the content in the drive's cache
  if (::fcntl(number_of(handle_), F_FULLFSYNC) == 0) return true;
  if (!is_unsupported(errno)) return false;
#endif
  return ::fsync(number_of(handle_)) == 0;
}

File::Lock File::try_lock() {
  const std::scoped_lock lock(registry().mutex);
  has_lock_ = ::flock(number_of(handle_), LOCK_EX | LOCK_NB) == 0;
  if (has_lock_ || errno != EWOULDBLOCK) return has_lock_ ? Lock::taken : Lock::failed;
  const bool is_here =
      std::any_of(registry().owners.begin(), registry().owners.end(), [&](const auto& entry) {
        const File& other = *entry.second;
        return other.has_lock_ && other.identity_ == identity_ && other.still_has_its_file();
      });
  return is_here ? Lock::held_in_this_process : Lock::held_elsewhere;
}

void File::wait_for_lock() { has_lock_ = ::flock(number_of(handle_), LOCK_EX) == 0; }

bool File::has_record_lock() const {
  struct flock lock{};
  lock.l_type = F_WRLCK;
  return ::fcntl(number_of(handle_), F_GETLK, &lock) == 0 && lock.l_type != F_UNLCK;
}

}  // namespace nninf::platform
