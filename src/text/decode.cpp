module;

#include <fmt/core.h>

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>

#include "unicode.hpp"

module nninf.text;

import nninf.error;

namespace nninf {
namespace {

using std::string_view_literals::operator""sv;

constexpr std::string_view utf8_mark = "\xEF\xBB\xBF";

enum class Endian : bool { little, big };

/// UTF-16 or UTF-32, by the size of a unit in bytes.
std::string from_wide(std::string_view bytes, std::size_t size, Endian endian) {
  const auto unit_at = [&](std::size_t at) {
    char32_t unit = 0;
    for (std::size_t i = 0; i < size && at + size <= bytes.size(); ++i) {
      unit = (unit << 8) | static_cast<unsigned char>(bytes[at + (endian == Endian::big ? i : size - 1 - i)]);
    }
    return unit;
  };
  std::string text;
  for (std::size_t at = 0; at < bytes.size(); at += size) {
    char32_t code = unit_at(at);
    if (size == 2 && code >> 10 == 0xD800 >> 10 && unit_at(at + 2) >> 10 == 0xDC00 >> 10) {
      at += 2;
      code = 0x10000 + ((code & 0x3FF) << 10) + (unit_at(at) & 0x3FF);
    }
    if (at + size > bytes.size() || !unicode::is_scalar(code)) {
      throw Error(fmt::format("the UTF-{} text is damaged at byte {}; save it again as UTF-8", 8 * size, at));
    }
    unicode::append(text, code);
  }
  return text;
}

/// Line by line, since a row added by another program may be in another encoding than the rest.
std::string from_utf8_or_windows_1252(std::string_view bytes) {
  constexpr std::u32string_view from_0x80 = U"€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8DŽ\x8F\x90‘’“”•–—˜™š›œ\x9DžŸ";
  std::string text;
  while (!bytes.empty()) {
    const std::string_view line = bytes.substr(0, std::min(bytes.find('\n'), bytes.size() - 1) + 1);
    bytes.remove_prefix(line.size());
    if (is_utf8(line)) {
      text += line;
      continue;
    }
    for (const unsigned char byte : line) {
      unicode::append(text, byte >= 0x80 && byte < 0xA0 ? from_0x80[byte - 0x80] : byte);
    }
  }
  return text;
}

std::string decoded(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return from_wide(bytes, 4, Endian::little);
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return from_wide(bytes, 4, Endian::big);
  if (bytes.starts_with("\xFF\xFE")) return from_wide(bytes, 2, Endian::little);
  if (bytes.starts_with("\xFE\xFF")) return from_wide(bytes, 2, Endian::big);
  // Unmarked UTF-16 shows by the zero half of its ASCII characters.
  const std::string_view start = bytes.substr(0, 256);
  const auto zeros = static_cast<std::size_t>(std::count(start.begin(), start.end(), '\0'));
  if (4 * zeros > start.size()) {
    return from_wide(bytes, 2, start.find('\0') % 2 == 0 ? Endian::big : Endian::little);
  }
  return from_utf8_or_windows_1252(bytes);
}

}  // namespace

bool is_utf8(std::string_view text) {
  while (!text.empty()) {
    if (!unicode::take(text)) return false;
  }
  return true;
}

std::string to_utf8(std::string_view bytes) {
  if (bytes.starts_with("PK\3\4") || bytes.starts_with("\xD0\xCF\x11\xE0")) {
    throw Error("this is a workbook or an archive, not text; save the sheet as CSV");
  }
  const std::string text = decoded(bytes);
  if (text.find('\0') != std::string::npos) throw Error("this is not text: it holds a zero byte");
  std::string_view body = text;
  while (body.starts_with(utf8_mark)) body.remove_prefix(utf8_mark.size());
  if (body.ends_with('\x1A')) body.remove_suffix(1);  // the end-of-file mark of DOS
  return std::string(body);
}

}  // namespace nninf
