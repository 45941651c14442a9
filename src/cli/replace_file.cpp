module;

#include <fmt/core.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <filesystem>
#include <memory>
#include <string>
#include <string_view>
#include <system_error>
#include <tuple>
#include <vector>

module nninf.cli;

import nninf.error;
import :io;
import :replace_file;

namespace nninf::cli {
namespace {

using OpenFile = std::unique_ptr<std::FILE, int (*)(std::FILE*)>;

[[noreturn]] void leave_unchanged(const std::string& path, std::string_view cause) {
  throw Error(fmt::format("cannot add to {}: {}; it is unchanged", path, cause), Error::Kind::storage);
}

/// A spreadsheet that has the file open would save its own copy over the new rows.
void warn_if_open(const std::filesystem::path& file) {
  const std::string name = file.filename().string();
  for (const std::string& lock : {".~lock." + name + '#', "~$" + name}) {
    if (std::error_code ignored; std::filesystem::exists(file.parent_path() / lock, ignored))
      warn({name + " seems to be open in a spreadsheet; reload it there before you save"});
  }
}

bool write_like(int descriptor, std::string_view bytes, const struct stat& model) {
  const OpenFile file(::fdopen(descriptor, "wb"), std::fclose);
  // Only root may give a file away, but a member may keep its group.
  if (::fchown(descriptor, model.st_uid, model.st_gid) != 0)
    std::ignore = ::fchown(descriptor, static_cast<uid_t>(-1), model.st_gid);
  return file && std::fwrite(bytes.data(), 1, bytes.size(), file.get()) == bytes.size() &&
         std::fflush(file.get()) == 0 && ::fchmod(descriptor, model.st_mode & 07777) == 0 &&
         ::fsync(descriptor) == 0;
}

}  // namespace

void replace_file(const std::string& path, std::string_view before, std::string_view after) {
  std::error_code error;
  const std::filesystem::path target = std::filesystem::canonical(path, error);
  if (error || !std::filesystem::is_regular_file(target, error))
    leave_unchanged(path, "it is not a regular file");
  const OpenFile file(std::fopen(target.c_str(), "r+b"), std::fclose);
  struct stat status{};
  if (!file || ::fstat(::fileno(file.get()), &status) != 0) leave_unchanged(path, std::strerror(errno));
  if ((status.st_mode & 0222) == 0) leave_unchanged(path, "it is read-only");
  if (status.st_nlink > 1) warn({path + " has other hard links, which will not have the new rows"});
  ::flock(::fileno(file.get()), LOCK_EX);  // two commands take turns, where the file system has locks
  if (read_file(target.string()) != before) leave_unchanged(path, "it was edited meanwhile, so ask again");

  std::string temporary = (target.parent_path() / ".nninf-XXXXXX").string();
  const int descriptor = ::mkstemp(temporary.data());
  if (descriptor < 0)
    leave_unchanged(path, fmt::format("no file can be made beside it ({})", std::strerror(errno)));
  std::signal(SIGXFSZ, SIG_IGN);  // a limit on the size of files is then an error like a full disk
  if (!write_like(descriptor, after, status) || std::rename(temporary.c_str(), target.c_str()) != 0) {
    const std::string cause = std::strerror(errno);
    ::unlink(temporary.c_str());
    leave_unchanged(path, cause);
  }
  warn_if_open(target);
}

}  // namespace nninf::cli
