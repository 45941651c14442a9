module;

#include <fcntl.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <array>
#include <cstddef>
#include <cstdio>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

module nninf.platform;

import nninf.error;

namespace nninf::platform {
namespace {

using Stream = std::unique_ptr<std::FILE, int (*)(std::FILE*)>;

bool write_all(std::FILE* stream, std::string_view bytes) {
  return stream != nullptr && std::fwrite(bytes.data(), 1, bytes.size(), stream) == bytes.size() &&
         std::fflush(stream) == 0;
}

}  // namespace

std::vector<std::string> begin_command(int count, char** arguments) {
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    if (::fcntl(stream, F_GETFD) >= 0) continue;
    // It gets the lowest free number, which is this one. Opened the wrong way, it fails as a closed one does.
    if (::open("/dev/null", stream == STDOUT_FILENO ? O_RDONLY : O_WRONLY) < 0)
      throw Error("cannot open /dev/null: " + last_error(), Error::Kind::storage);
  }
  return {arguments + 1, arguments + count};
}

bool read_pieces(const std::optional<std::string>& path, const std::function<void(std::string_view)>& take) {
  const Stream file(path ? std::fopen(path->c_str(), "rb") : nullptr, std::fclose);
  std::FILE* const stream = path ? file.get() : stdin;
  if (stream == nullptr) return false;
  std::array<char, 65536> buffer{};
  while (const std::size_t size = std::fread(buffer.data(), 1, buffer.size(), stream))
    take({buffer.data(), size});
  return std::ferror(stream) == 0;
}

bool write_file(const std::string& path, std::string_view bytes) {
  return write_all(Stream(std::fopen(path.c_str(), "wb"), std::fclose).get(), bytes);
}

bool write_output(std::string_view text) {
  return text.empty() ? ::write(STDOUT_FILENO, "", 0) == 0 : write_all(stdout, text);
}

void write_errors(std::string_view text) { write_all(stderr, text); }

std::optional<std::size_t> terminal_width() {
  if (::isatty(STDERR_FILENO) == 0) return std::nullopt;
  winsize size{};
  return ::ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

}  // namespace nninf::platform
