module;

#include <fmt/format.h>

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

module nninf.cli;

import nninf.error;
import nninf.platform;
import nninf.table;
import nninf.text;
import :io;

namespace nninf::cli {
namespace {

[[noreturn]] void fail(std::string_view verb, std::string_view path) {
  throw Error(fmt::format("cannot {} {}: {}", verb, path, platform::last_error()), Error::Kind::storage);
}

}  // namespace

bool is_same_file(const std::string& a, const std::string& b) {
  const auto first = platform::status_at(a);
  const auto second = platform::status_at(b);
  return first && second && first->is_regular && first->identity == second->identity;
}

std::string read_file(const std::string& path) {
  std::string bytes;
  if (const auto status = platform::status_at(path))
    bytes.reserve(std::min<std::size_t>(status->size, max_table_bytes));
  const auto take = [&](std::string_view piece) {
    if (bytes.size() + piece.size() > max_table_bytes)
      throw Error(path + " is larger than the limit of 256 MiB");
    bytes += piece;
  };
  if (!platform::read_pieces(path == "-" ? std::nullopt : std::optional(path), take)) fail("read", path);
  return bytes;
}

void write_file(const std::string& path, std::string_view bytes) {
  if (!platform::write_file(path, bytes)) fail("write", path);
}

void print(std::string_view text) {
  if (!platform::write_output(text)) fail("write", "to standard output");
}

void check_stdout() { print(""); }

void note(std::string_view message) { platform::write_errors(printable(message) + '\n'); }

void warn(const std::vector<std::string>& warnings, std::string_view path) {
  constexpr std::size_t most = 5;
  const std::string start = path.empty() ? "warning: " : fmt::format("warning: {}: ", path);
  for (std::size_t i = 0; i < std::min(warnings.size(), most); ++i) note(start + warnings[i]);
  if (warnings.size() > most) note(fmt::format("{}and {} more", start, warnings.size() - most));
}

std::string printable(std::string_view text) {
  std::string safe(text);
  std::erase(safe, '\r');
  const auto is_control = [](unsigned char byte) {
    return (byte < ' ' && byte != '\n' && byte != '\t') || byte == 0x7F;
  };
  std::replace_if(safe.begin(), safe.end(), is_control, '?');

  // The C1 controls are the bytes 80 to 9F: alone, which is malformed UTF-8, or after C2.
  std::string shown;
  for (const char byte : excerpt(safe, std::string::npos)) {
    if (shown.ends_with('\xC2') && static_cast<unsigned char>(byte) < 0xA0) {
      shown.back() = '?';
    } else {
      shown += byte;
    }
  }
  return shown;
}

}  // namespace nninf::cli
