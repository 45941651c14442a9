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
#include <map>
#include <mutex>
#include <new>
#include <optional>
#include <string>
#include <vector>

module nninf.study_file;

import :descriptor;

namespace nninf {
namespace {

std::optional<FileIdentity> identity_of(int descriptor) {
  struct stat status{};
  if (::fstat(descriptor, &status) != 0) return std::nullopt;
  return FileIdentity{.device = status.st_dev, .inode = status.st_ino};
}

/// Holds the numbers of closed standard streams meanwhile. Moving the file to a higher number afterwards
/// would leave a moment in which another thread could print into it.
int open_above_standard_streams(const std::string& path, int flags) {
  std::vector<int> placeholders;
  do {
    placeholders.push_back(::open("/", O_PATH | O_CLOEXEC));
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

std::optional<FileIdentity> identity_at(const std::string& path) {
  struct stat status{};
  if (::stat(path.c_str(), &status) != 0) return std::nullopt;
  return FileIdentity{.device = status.st_dev, .inode = status.st_ino};
}

/// The descriptors of this process. A fork waits for the mutex, so the child finds them all listed.
struct Descriptor::Registry {
  std::mutex mutex;
  std::map<int, const Descriptor*> owners;

  [[nodiscard]] bool lists(const Descriptor& descriptor) const {
    const auto found = owners.find(descriptor.number_);
    return found != owners.end() && found->second == &descriptor;
  }

  static void before_fork() { registry().mutex.lock(); }
  static void in_parent() { registry().mutex.unlock(); }
  static void in_child() {
    for (const auto& [number, owner] : registry().owners) {
      if (owner->still_has_its_file()) ::close(number);
    }
    registry().owners.clear();
    registry().mutex.unlock();
  }
};

Descriptor::Registry& Descriptor::registry() {
  // Never destroyed, since a study may be a static object too.
  static Registry* const only = [] {
    if (::pthread_atfork(Registry::before_fork, Registry::in_parent, Registry::in_child) != 0) {
      throw std::bad_alloc();
    }
    return new Registry;
  }();
  return *only;
}

Descriptor::Descriptor(const std::string& path, int flags) : process_(::getpid()) {
  const std::scoped_lock lock(registry().mutex);
  number_ = open_above_standard_streams(path, flags);
  if (number_ < 0) return;
  file_ = identity_of(number_).value_or(FileIdentity{});
  registry().owners[number_] = this;
}

Descriptor::~Descriptor() {
  const std::scoped_lock lock(registry().mutex);
  if (!registry().lists(*this)) return;
  registry().owners.erase(number_);
  if (!still_has_its_file()) return;
  // A child forked a moment ago may not have closed its copy yet.
  if (has_lock_ && !is_inherited()) ::flock(number_, LOCK_UN);
  ::close(number_);
}

bool Descriptor::is_inherited() const { return process_ != ::getpid(); }

bool Descriptor::still_has_its_file() const { return identity_of(number_) == file_; }

bool Descriptor::is_open() const {
  const std::scoped_lock lock(registry().mutex);
  return registry().lists(*this) && still_has_its_file();
}

bool Descriptor::try_lock() {
  const std::scoped_lock lock(registry().mutex);
  has_lock_ = ::flock(number_, LOCK_EX | LOCK_NB) == 0;
  return has_lock_;
}

bool Descriptor::is_locked_in_this_process() const {
  const std::scoped_lock lock(registry().mutex);
  return std::any_of(registry().owners.begin(), registry().owners.end(), [&](const auto& entry) {
    const Descriptor& other = *entry.second;
    return other.has_lock_ && other.file_ == file_ && other.still_has_its_file();
  });
}

}  // namespace nninf
