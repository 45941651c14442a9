module;

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <system_error>
#include <utility>

module nninf.study_file;

import nninf.error;
import :descriptor;
import :lock_holder;
import :locked_file;

namespace nninf {
namespace {

constexpr std::string_view displaced = "another program has changed, moved, replaced or deleted it";

std::string last_error() { return std::generic_category().message(errno); }

const std::string& without_null(const std::string& path) {
  if (path.find('\0') == std::string::npos) return path;
  throw Error(path.substr(0, path.find('\0')) + ": a path cannot hold a null character",
              Error::Kind::storage);
}

/// Without waiting, should the path name a pipe.
int flags_for(LockedFile::Access access) {
  if (access == LockedFile::Access::read) return O_RDONLY | O_NONBLOCK;
  return O_RDWR | O_NONBLOCK | (access == LockedFile::Access::create ? O_CREAT : 0);
}

/// Absolute and free of links. It stays as it is if a folder above cannot be searched.
std::string resolved(const std::string& path) {
  const std::unique_ptr<char, void (*)(void*)> real(::realpath(path.c_str(), nullptr), std::free);
  return real ? real.get() : path;
}

std::int64_t change_time_in(const struct stat& status) {
  return (std::int64_t{status.st_ctim.tv_sec} * 1'000'000'000) + status.st_ctim.tv_nsec;
}

}  // namespace

LockedFile::LockedFile(std::string path, Access access)
    : path_(std::move(path)), descriptor_(without_null(path_), flags_for(access)) {
  struct stat status{};
  if (descriptor_.number() < 0 || ::fstat(descriptor_.number(), &status) != 0) {
    refuse("it cannot be opened: " + last_error());
  }
  if (!S_ISREG(status.st_mode)) refuse("a study must be a regular file");
  if (access != Access::read) lock();
  lasting_path_ = path_.starts_with('/') ? path_ : resolved(".") + '/' + path_;
  if (!is_at_its_path()) lasting_path_ = path_;  // too long, or through a folder that cannot be searched
  change_time_ = change_time_in(status);
  content_ = read();
  kept_ = content_.size();
}

LockedFile::~LockedFile() {
  if (tail_ != Tail::refused) return;
  try {
    check_still_ours();
    static_cast<void>(remove_tail());
  } catch (...) {  // the refusal has said that its text may remain
  }
}

void LockedFile::lock() {
  if (descriptor_.try_lock()) return;
  if (errno != EWOULDBLOCK) refuse("it cannot be locked: " + last_error());
  if (descriptor_.is_locked_in_this_process()) {
    refuse(
        "it is in use by this process, and a study has one writer at a time; go on with the earlier "
        "optimizer, or close it first (in a notebook, call its close() or restart the kernel)");
  }
  refuse("it is in use by " + lock_holder(descriptor_.file()) +
         ", and a study has one writer at a time; close its optimizer, stop it, or wait for it to end");
}

std::string LockedFile::read() const {
  std::string content;
  std::string chunk(std::size_t{1} << 16U, '\0');
  while (true) {
    const auto count =
        ::pread(descriptor_.number(), chunk.data(), chunk.size(), static_cast<off_t>(content.size()));
    if (count == 0) return content;
    if (count < 0 && errno != EINTR) refuse("it cannot be read: " + last_error());
    if (count > 0) content.append(chunk, 0, static_cast<std::size_t>(count));
  }
}

void LockedFile::settle_on(std::string_view content) {
  kept_ = std::min(content_.size(), content.size());
  owed_ = content.substr(kept_);
  tail_ = kept_ < content_.size() ? Tail::torn : Tail::none;
}

bool LockedFile::is_at_its_path() const { return identity_at(lasting_path_) == descriptor_.file(); }

bool LockedFile::has_its_content() const {
  struct stat status{};
  if (::fstat(descriptor_.number(), &status) != 0) refuse("it cannot be read: " + last_error());
  if (static_cast<std::size_t>(status.st_size) != content_.size()) return false;
  return change_time_in(status) == change_time_ || read() == content_;  // a mere `touch` does no harm
}

void LockedFile::note_change_time() {
  struct stat status{};
  if (::fstat(descriptor_.number(), &status) == 0) change_time_ = change_time_in(status);
}

void LockedFile::check_still_ours() const {
  const auto refuse_change = [&](std::string_view cause) {
    refuse(std::string(cause) + ", so the change was not recorded; open the study again to go on");
  };
  if (descriptor_.is_inherited()) refuse_change("only the process that opened it can write it, not a fork");
  if (!descriptor_.is_open()) refuse_change("other code in this process has closed its file descriptor");
  if (!is_at_its_path() || !has_its_content()) refuse_change(displaced);
}

void LockedFile::append(std::string_view text) {
  check_still_ours();
  if (!sync_name() || !remove_tail()) {
    refuse("it cannot be written, so the change was not recorded: " + last_error());
  }
  const bool is_written = write_at_end(owed_ + std::string(text));
  if (is_written && is_at_its_path()) {
    kept_ = content_.size();
    tail_ = Tail::none;
    owed_.clear();
    return;
  }
  const std::string error = last_error();
  const bool is_removed = remove_tail();
  // A copy that took the file's place may have been made while the text was in it.
  if (is_written || !is_at_its_path()) {
    refuse(std::string(displaced) + " during a change, which the file may hold; open the study again to see");
  }
  if (!is_removed) {
    refuse("it cannot be written or restored, so it may hold the refused change until the next: " + error);
  }
  refuse("it cannot be written, so the change was not recorded: " + error);
}

/// Every writer does so once, since the one that created the file may have died first.
bool LockedFile::sync_name() {
  if (name_is_synced_) return true;
  const std::string file = resolved(lasting_path_);
  const Descriptor folder(file.substr(0, file.rfind('/') + 1) + '.', O_RDONLY);
  // Some folders cannot be read, and some file systems cannot sync one.
  name_is_synced_ = (folder.number() >= 0 && ::fsync(folder.number()) == 0) || errno == EACCES ||
                    errno == EPERM || errno == EINVAL || errno == ENOTSUP || errno == ENOSYS ||
                    errno == EBADF;
  return name_is_synced_;
}

/// Synced, or a power cut could bring the tail back, or mix it with the text that is written over it.
bool LockedFile::remove_tail() {
  if (tail_ == Tail::none) return true;
  if (::ftruncate(descriptor_.number(), static_cast<off_t>(kept_)) != 0) return false;
  content_.resize(kept_);
  note_change_time();
  if (::fsync(descriptor_.number()) != 0) return false;
  tail_ = Tail::none;
  return true;
}

bool LockedFile::write_at_end(std::string_view text) {
  content_.reserve(content_.size() + text.size());  // so that nothing throws once the file has changed
  while (!text.empty()) {
    const auto count =
        ::pwrite(descriptor_.number(), text.data(), text.size(), static_cast<off_t>(content_.size()));
    if (count < 0 && errno == EINTR) continue;
    if (count == 0) errno = ENOSPC;
    if (count <= 0) return false;
    tail_ = Tail::refused;  // until `append` accepts it
    content_ += text.substr(0, static_cast<std::size_t>(count));
    text.remove_prefix(static_cast<std::size_t>(count));
  }
  note_change_time();
  return ::fsync(descriptor_.number()) == 0;
}

void LockedFile::refuse(std::string_view reason) const {
  throw Error(path_ + ": " + std::string(reason), Error::Kind::storage);
}

}  // namespace nninf
