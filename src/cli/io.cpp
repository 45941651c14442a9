module;

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstddef>
#include <cstdio>
#include <cstring>
#include <filesystem>
#include <memory>
#include <string>
#include <string_view>
#include <system_error>
#include <vector>

module nninf.cli;

import nninf.error;
import nninf.table;
import nninf.text;
import :io;

namespace nninf::cli {
namespace {

using File = std::unique_ptr<std::FILE, int (*)(std::FILE*)>;

[[noreturn]] void fail(std::string_view verb, std::string_view path) {
  throw Error(fmt::format("cannot {} {}: {}", verb, path, std::strerror(errno)), Error::Kind::storage);
}

void write_all(std::FILE* file, std::string_view bytes, std::string_view path) {
  if (file == nullptr || std::fwrite(bytes.data(), 1, bytes.size(), file) < bytes.size() ||
      std::fflush(file) != 0) {
    fail("write", path);
  }
}

}  // namespace

void hold_standard_streams() {
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    if (::fcntl(stream, F_GETFD) >= 0) continue;
    // It gets the lowest free number, which is this one. Opened the wrong way, it fails as a closed one does.
    if (::open("/dev/null", stream == STDOUT_FILENO ? O_RDONLY : O_WRONLY) < 0) fail("open", "/dev/null");
  }
}

std::string read_file(const std::string& path) {
  const File file(path == "-" ? nullptr : std::fopen(path.c_str(), "rb"), std::fclose);
  std::FILE* const stream = path == "-" ? stdin : file.get();
  if (stream == nullptr) fail("read", path);
  std::string bytes;
  std::error_code unknown;  // as of a pipe
  if (const auto size = std::filesystem::file_size(path, unknown); !unknown)
    bytes.reserve(std::min<std::size_t>(size, max_table_bytes));
  std::array<char, 65536> buffer{};
  while (const std::size_t size = std::fread(buffer.data(), 1, buffer.size(), stream)) {
    if (bytes.size() + size > max_table_bytes) throw Error(path + " is larger than the limit of 256 MiB");
    bytes.append(buffer.data(), size);
  }
  if (std::ferror(stream) != 0) fail("read", path);
  return bytes;
}

void write_file(const std::string& path, std::string_view bytes) {
  write_all(File(std::fopen(path.c_str(), "wb"), std::fclose).get(), bytes, path);
}

void print(std::string_view text) { write_all(stdout, text, "to standard output"); }

void check_stdout() {
  if (::write(STDOUT_FILENO, "", 0) < 0) fail("write", "to standard output");
}

void note(std::string_view message) { std::fprintf(stderr, "%s\n", printable(message).c_str()); }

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
