module;

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

module nninf.study_file;

import nninf.error;
import nninf.platform;
import :locked_file;

namespace nninf {
namespace {

constexpr std::string_view displaced = "another program has changed, moved, replaced or deleted it";

using platform::File;
using platform::last_error;

const std::string& without_null(const std::string& path) {
  if (path.find('\0') == std::string::npos) return path;
  throw Error(path.substr(0, path.find('\0')) + ": a path cannot hold a null character",
              Error::Kind::storage);
}

File::Mode mode_for(LockedFile::Access access) {
  if (access == LockedFile::Access::read) return File::Mode::read;
  return access == LockedFile::Access::create ? File::Mode::update_or_create : File::Mode::update;
}

}  // namespace

LockedFile::LockedFile(std::string path, Access access)
    : path_(std::move(path)), file_(without_null(path_), mode_for(access)) {
  const auto status = file_.was_opened() ? file_.status() : std::nullopt;
  if (!status) refuse("it cannot be opened: " + last_error());
  if (!status->is_regular) refuse("a study must be a regular file");
  if (access != Access::read) lock();
  lasting_path_ = platform::lasting_path(path_);
  if (!is_at_its_path()) lasting_path_ = path_;  // too long, or through a folder that cannot be searched
  change_time_ = status->change_time;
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
  const File::Lock lock = file_.try_lock();
  if (lock == File::Lock::taken) return;
  if (lock == File::Lock::failed) refuse("it cannot be locked: " + last_error());
  if (lock == File::Lock::held_in_this_process) {
    refuse(
        "it is in use by this process, and a study has one writer at a time; go on with the earlier "
        "optimizer, or close it first (in a notebook, call its close() or restart the kernel)");
  }
  refuse("it is in use by " + file_.lock_holder() +
         ", and a study has one writer at a time; close its optimizer, stop it, or wait for it to end");
}

std::string LockedFile::read() const {
  std::optional<std::string> content = file_.read();
  if (!content) refuse("it cannot be read: " + last_error());
  return std::move(*content);
}

void LockedFile::settle_on(std::string_view content) {
  kept_ = std::min(content_.size(), content.size());
  owed_ = content.substr(kept_);
  tail_ = kept_ < content_.size() ? Tail::torn : Tail::none;
}

bool LockedFile::is_at_its_path() const {
  const auto status = platform::status_at(lasting_path_);
  return status && status->identity == file_.identity();
}

bool LockedFile::has_its_content() const {
  const auto status = file_.status();
  if (!status) refuse("it cannot be read: " + last_error());
  if (status->size != content_.size()) return false;
  return status->change_time == change_time_ || read() == content_;  // a mere `touch` does no harm
}

void LockedFile::note_change_time() {
  if (const auto status = file_.status()) change_time_ = status->change_time;
}

void LockedFile::check_still_ours() const {
  const auto refuse_change = [&](std::string_view cause) {
    refuse(std::string(cause) + ", so the change was not recorded; open the study again to go on");
  };
  if (file_.is_inherited()) refuse_change("only the process that opened it can write it, not a fork");
  if (!file_.is_open()) refuse_change("other code in this process has closed its file descriptor");
  if (!is_at_its_path() || !has_its_content()) refuse_change(displaced);
}

void LockedFile::append(std::string_view text) {
  check_still_ours();
  // Every writer syncs the name once, since the one that created the file may have died first.
  name_is_synced_ = name_is_synced_ || platform::sync_name(lasting_path_);
  if (!name_is_synced_ || !remove_tail()) {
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

/// Synced, or a power cut could bring the tail back, or mix it with the text that is written over it.
bool LockedFile::remove_tail() {
  if (tail_ == Tail::none) return true;
  if (!file_.truncate(kept_)) return false;
  content_.resize(kept_);
  note_change_time();
  if (!file_.sync()) return false;
  tail_ = Tail::none;
  return true;
}

bool LockedFile::write_at_end(std::string_view text) {
  content_.reserve(content_.size() + text.size());  // so that nothing throws once the file has changed
  while (!text.empty()) {
    const std::size_t count = file_.write_at(content_.size(), text);
    if (count == 0) return false;
    tail_ = Tail::refused;  // until `append` accepts it
    content_ += text.substr(0, count);
    text.remove_prefix(count);
  }
  note_change_time();
  return file_.sync();
}

void LockedFile::refuse(std::string_view reason) const {
  throw Error(path_ + ": " + std::string(reason), Error::Kind::storage);
}

}  // namespace nninf
