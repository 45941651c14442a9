module;

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstring>
#include <filesystem>
#include <string>
#include <string_view>
#include <system_error>
#include <vector>

module nninf.cli;

import nninf.error;
import :append_to_file;
import :io;

namespace nninf::cli {
namespace {

constexpr std::string_view edited = "it was edited meanwhile, so ask again";

class OpenTable {
 public:
  explicit OpenTable(const std::string& path)
      : path_(path), number_(::open(path.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC)) {
    if (number_ < 0) refuse(std::strerror(errno));
  }
  OpenTable(const OpenTable&) = delete;
  ~OpenTable() { ::close(number_); }

  [[noreturn]] void refuse(std::string_view cause, std::string_view state = "it is unchanged") const {
    throw Error(fmt::format("cannot add to {}: {}; {}", path_, cause, state), Error::Kind::storage);
  }

  [[nodiscard]] struct stat status() const {
    struct stat found{};
    if (::fstat(number_, &found) != 0) refuse(std::strerror(errno));
    return found;
  }

  /// Two commands take turns, where the file system has locks.
  void wait_for_turn() const { ::flock(number_, LOCK_EX); }

  /// As a spreadsheet does, also through a file server.
  [[nodiscard]] bool is_locked_by_another() const {
    struct flock lock{};
    lock.l_type = F_WRLCK;
    return ::fcntl(number_, F_GETLK, &lock) == 0 && lock.l_type != F_UNLCK;
  }

  /// All of the bytes, right after the first `size`, or else none.
  void write_after(off_t size, std::string_view bytes) const {
    errno = 0;
    const ssize_t written = write_unstoppably(bytes);
    if (written < 0) refuse(std::strerror(errno));
    const off_t end = ::lseek(number_, 0, SEEK_CUR);
    std::string cause;
    if (static_cast<std::size_t>(written) < bytes.size()) {
      cause = "there is no room for all of the rows";
    } else if (end - written != size) {
      cause = edited;  // and the other's row may lack its line end
    } else if (::fsync(number_) != 0) {
      cause = std::strerror(errno);
    } else {
      return;
    }
    if (status().st_size != end || ::ftruncate(number_, end - written) != 0)
      refuse(cause, "check its last rows");
    refuse(cause);
  }

 private:
  /// A signal that ends the process could otherwise cut a long write short.
  [[nodiscard]] ssize_t write_unstoppably(std::string_view bytes) const {
    std::signal(SIGXFSZ, SIG_IGN);  // a limit on the size of files is then an error like a full disk
    sigset_t all;
    sigset_t usual;
    ::sigfillset(&all);
    ::pthread_sigmask(SIG_BLOCK, &all, &usual);
    const ssize_t written = ::write(number_, bytes.data(), bytes.size());
    ::pthread_sigmask(SIG_SETMASK, &usual, nullptr);
    return written;
  }

  const std::string& path_;
  int number_;
};

/// A spreadsheet that has the file open would save its own copy over the new rows. Excel leaves no sign of an
/// open CSV file, so the advice is given even without one.
void advise_reloading(const std::filesystem::path& file, bool is_locked) {
  const std::string name = file.filename().string();
  std::error_code ignored;
  for (const std::string& sign : {".~lock." + name + '#', "~$" + name})
    is_locked = is_locked || std::filesystem::exists(file.parent_path() / sign, ignored);
  if (is_locked) return warn({name + " seems to be open in a spreadsheet; reload it there before you save"});
  note(fmt::format("if {} is open in a spreadsheet, reload it there before you save", name));
}

}  // namespace

void create_file(const std::string& path, std::string_view bytes) {
  const int number = ::open(path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  if (number < 0)
    throw Error(fmt::format("cannot create {}: {}", path, std::strerror(errno)), Error::Kind::storage);
  ::close(number);
  OpenTable(path).write_after(0, bytes);
}

void append_to_file(const std::string& path, std::string_view before, std::string_view added) {
  std::error_code error;
  const std::filesystem::path target = std::filesystem::canonical(path, error);
  if (error || !std::filesystem::is_regular_file(target, error))
    throw Error(fmt::format("cannot add to {}: it is not a regular file; it is unchanged", path),
                Error::Kind::storage);
  const OpenTable file(path);
  if ((file.status().st_mode & 0222) == 0) file.refuse("it is read-only");
  const bool is_locked = file.is_locked_by_another();
  file.wait_for_turn();
  if (read_file(path) != before) file.refuse(edited);
  file.write_after(static_cast<off_t>(before.size()), added);
  // An editor may have saved its own copy, in place or under the same name.
  if (read_file(path).find(added) == std::string::npos) file.refuse(edited, "it lacks the new rows");
  advise_reloading(target, is_locked);
}

}  // namespace nninf::cli
