module;

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstddef>
#include <string>
#include <string_view>
#include <system_error>
#include <utility>

module nninf.study_file;

import nninf.error;
import :locked_file;

namespace nninf {
namespace {

std::string last_error() { return std::generic_category().message(errno); }

}  // namespace

LockedFile::LockedFile(std::string path, Access access) : path_(std::move(path)) {
  const std::string problem = problem_with_opening(access);
  if (problem.empty()) return;
  if (descriptor_ >= 0) ::close(descriptor_);
  refuse(problem);
}

LockedFile::~LockedFile() {
  // A forked child shares the lock, and must neither prolong nor end it.
  if (locking_process_ == ::getpid()) ::flock(descriptor_, LOCK_UN);
  ::close(descriptor_);
}

std::string LockedFile::problem_with_opening(Access access) {
  if (path_.find('\0') != std::string::npos) return "a path cannot hold a null character";
  const int mode = access == Access::read ? O_RDONLY : O_RDWR;
  const int creation = access == Access::create ? O_CREAT : 0;
  descriptor_ = ::open(path_.c_str(), mode | creation | O_CLOEXEC | O_NONBLOCK, 0666);
  struct stat status{};
  if (descriptor_ < 0 || ::fstat(descriptor_, &status) != 0) return "it cannot be opened: " + last_error();
  if (!S_ISREG(status.st_mode)) return "a study must be a regular file";
  if (access == Access::read) return {};
  if (::flock(descriptor_, LOCK_EX | LOCK_NB) != 0) {
    return errno == EWOULDBLOCK ? "it is in use, and a study has one writer at a time"
                                : "it cannot be locked: " + last_error();
  }
  locking_process_ = ::getpid();
  return {};
}

std::string LockedFile::read() {
  std::string content;
  std::string chunk(std::size_t{1} << 16U, '\0');
  while (true) {
    const auto count = ::pread(descriptor_, chunk.data(), chunk.size(), static_cast<off_t>(content.size()));
    if (count == 0) break;
    if (count < 0 && errno != EINTR) refuse("it cannot be read: " + last_error());
    if (count > 0) content.append(chunk, 0, static_cast<std::size_t>(count));
  }
  size_ = kept_ = content.size();
  return content;
}

void LockedFile::settle_on(std::string_view content) {
  kept_ = std::min(size_, content.size());
  owed_ = content.substr(kept_);
}

void LockedFile::append(std::string_view text) {
  struct stat status{};
  if (::fstat(descriptor_, &status) != 0 || status.st_nlink == 0 ||
      static_cast<std::size_t>(status.st_size) != size_) {
    refuse("another program has changed, replaced or deleted it, so nothing more can be recorded there");
  }
  if (!write_at_end(owed_ + std::string(text))) {
    const std::string reason = last_error();
    if (::ftruncate(descriptor_, static_cast<off_t>(kept_)) == 0) size_ = kept_;
    refuse("it cannot be written, so the change was not recorded: " + reason);
  }
  kept_ = size_;
  owed_.clear();
}

bool LockedFile::write_at_end(std::string_view text) {
  if (size_ > kept_ && ::ftruncate(descriptor_, static_cast<off_t>(kept_)) != 0) return false;
  size_ = kept_;
  while (!text.empty()) {
    const auto count = ::pwrite(descriptor_, text.data(), text.size(), static_cast<off_t>(size_));
    if (count < 0 && errno == EINTR) continue;
    if (count <= 0) return false;
    size_ += static_cast<std::size_t>(count);
    text.remove_prefix(static_cast<std::size_t>(count));
  }
  return ::fsync(descriptor_) == 0;
}

void LockedFile::sync_folder() const {
  const std::string folder = path_.substr(0, path_.rfind('/') + 1) + '.';
  const int descriptor = ::open(folder.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) return;  // some file systems cannot sync a folder
  ::fsync(descriptor);
  ::close(descriptor);
}

void LockedFile::refuse(std::string_view reason) const {
  throw Error(path_ + ": " + std::string(reason), Error::Kind::storage);
}

}  // namespace nninf
