module;

#include <fmt/format.h>

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

module nninf.cli;

import nninf.error;
import nninf.platform;
import :append_to_file;
import :io;

namespace nninf::cli {
namespace {

constexpr std::string_view edited = "it was edited meanwhile, so ask again";

using platform::File;
using platform::last_error;

[[noreturn]] void refuse_rows(const std::string& path, std::string_view cause,
                              std::string_view state = "it is unchanged") {
  throw Error(fmt::format("cannot add to {}: {}; {}", path, cause, state), Error::Kind::storage);
}

/// All of the bytes, right after the first `size`, or else none.
void write_after(const File& file, const std::string& path, std::uint64_t size, std::string_view bytes) {
  const std::optional<File::Appended> appended = file.append(bytes);
  if (!appended) refuse_rows(path, last_error());
  const auto [count, end] = *appended;
  std::string cause;
  if (count < bytes.size()) {
    cause = "there is no room for all of the rows";
  } else if (end - count != size) {
    cause = edited;  // and the other's row may lack its line end
  } else if (!file.sync()) {
    cause = last_error();
  } else {
    return;
  }
  if (const auto status = file.status(); !status || status->size != end || !file.truncate(end - count))
    refuse_rows(path, cause, "check its last rows");
  refuse_rows(path, cause);
}

/// A spreadsheet that has the file open would save its own copy over the new rows. Excel leaves no sign of an
/// open CSV file, so the advice is given even without one.
void advise_reloading(const std::string& path, bool is_locked) {
  const std::string file = platform::resolved_path(path);
  const std::string folder = file.substr(0, file.rfind('/') + 1);
  const std::string name = file.substr(folder.size());
  for (const std::string& sign : {".~lock." + name + '#', "~$" + name})
    is_locked = is_locked || platform::status_at(folder + sign);
  if (is_locked) return warn({name + " seems to be open in a spreadsheet; reload it there before you save"});
  note(fmt::format("if {} is open in a spreadsheet, reload it there before you save", name));
}

}  // namespace

void create_file(const std::string& path, std::string_view bytes) {
  const File file(path, File::Mode::create_to_append);
  if (!file.was_opened())
    throw Error(fmt::format("cannot create {}: {}", path, last_error()), Error::Kind::storage);
  write_after(file, path, 0, bytes);
}

void append_to_file(const std::string& path, std::string_view before, std::string_view added) {
  const std::optional<platform::FileStatus> status = platform::status_at(path);
  if (!status || !status->is_regular) refuse_rows(path, "it is not a regular file");
  if (status->is_read_only) refuse_rows(path, "it is read-only");
  File file(path, File::Mode::append);
  if (!file.was_opened()) refuse_rows(path, last_error());
  const bool is_locked = file.has_record_lock();
  file.wait_for_lock();  // two commands take turns
  if (read_file(path) != before) refuse_rows(path, edited);
  write_after(file, path, before.size(), added);
  // An editor may have saved its own copy, in place or under the same name.
  if (read_file(path).find(added) == std::string::npos) refuse_rows(path, edited, "it lacks the new rows");
  advise_reloading(path, is_locked);
}

}  // namespace nninf::cli
