// Without Linux's /proc, it finds nobody.
module;

#include <dirent.h>
#include <fmt/format.h>
#if __has_include(<sys/sysmacros.h>)
#include <sys/sysmacros.h>
#else
#include <sys/types.h>
#endif

#include <fstream>
#include <memory>
#include <optional>
#include <sstream>
#include <string>

module nninf.platform;

import nninf.text;

namespace nninf::platform {
namespace {

bool has_open(const std::string& process, FileIdentity file) {
  const std::string folder = "/proc/" + process + "/fd/";
  const std::unique_ptr<DIR, int (*)(DIR*)> listing(::opendir(folder.c_str()), ::closedir);
  while (const dirent* entry = listing ? ::readdir(listing.get()) : nullptr) {
    const std::optional<FileStatus> status = status_at(folder + entry->d_name);
    if (status && status->identity == file) return true;
  }
  return false;
}

/// A line of /proc/locks is like "1: FLOCK ADVISORY WRITE 12 fe:00:3456 0 EOF", for process 12 and inode
/// 3456.
std::optional<std::string> locking_process(FileIdentity file) {
  const std::string device = fmt::format("{:02x}:{:02x}:", major(file.device), minor(file.device));
  const std::string inode = fmt::format(":{}", file.inode);
  std::ifstream locks("/proc/locks");
  for (std::string line; std::getline(locks, line);) {
    std::string ignored, kind, process, place;
    std::istringstream(line) >> ignored >> kind >> ignored >> ignored >> process >> place;
    if (kind != "FLOCK" || !place.ends_with(inode)) continue;
    // Btrfs and overlays list another device here than `stat` gives.
    if (place.starts_with(device) || has_open(process, file)) return process;
  }
  return std::nullopt;
}

std::string command_of(const std::string& process) {
  std::ifstream words("/proc/" + process + "/cmdline");
  std::string command;
  for (std::string word; std::getline(words, word, '\0');) command += word + ' ';
  return std::string(trimmed(command));
}

}  // namespace

std::string File::lock_holder() const {
  const std::optional<std::string> process = locking_process(identity_);
  const std::string command = process ? command_of(*process) : "";
  if (command.empty()) return "another process";
  return fmt::format("process {} ({})", *process, in_quotes(command));
}

}  // namespace nninf::platform
