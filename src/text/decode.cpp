module;

#include <fmt/format.h>

#include <algorithm>
#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>

#include "unicode.hpp"

module nninf.text;

import nninf.error;

namespace nninf {
namespace {

using std::string_view_literals::operator""sv;

constexpr std::string_view utf8_mark = "\xEF\xBB\xBF";
/// Where Windows-1252 differs from Unicode.
constexpr std::u32string_view from_0x80 = U"€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8DŽ\x8F\x90‘’“”•–—˜™š›œ\x9DžŸ";

enum class Endian : bool { little, big };

bool are_surrogates(char32_t high, char32_t low) {
  return high >> 10 == 0xD800 >> 10 && low >> 10 == 0xDC00 >> 10;
}
char32_t joined(char32_t high, char32_t low) { return 0x10000 + ((high & 0x3FF) << 10) + (low & 0x3FF); }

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
    if (size == 2 && are_surrogates(code, unit_at(at + 2))) {
      at += 2;
      code = joined(code, unit_at(at));
    }
    if (at + size > bytes.size() || !unicode::is_scalar(code)) {
      throw refusal(
          codes::malformed, "",
          fmt::format("the UTF-{} text is damaged at byte {}; save it again as UTF-8", 8 * size, at));
    }
    unicode::append(text, code);
  }
  return text;
}

/// Line by line, since a row added by another program may be in another encoding than the rest.
std::string from_utf8_or_windows_1252(std::string_view bytes) {
  std::string text;
  text.reserve(bytes.size());
  while (!bytes.empty()) {
    const std::string_view line = bytes.substr(0, std::min(bytes.find('\n'), bytes.size() - 1) + 1);
    bytes.remove_prefix(line.size());
    if (is_utf8(line)) {
      text += line;
      continue;
    }
    for (std::string_view rest = line; !rest.empty();) {
      // These bytes begin UTF-8's Latin letters and punctuation. In Windows-1252 no symbol follows Â, Ã or â.
      const auto byte = static_cast<unsigned char>(rest.front());
      std::optional<char32_t> code;
      if (byte == 0xC2 || byte == 0xC3 || byte == 0xE2) {
        code = unicode::take(rest);
      } else {
        rest.remove_prefix(1);
      }
      unicode::append(text, code.value_or(byte >= 0x80 && byte < 0xA0 ? from_0x80[byte - 0x80] : byte));
    }
  }
  return text;
}

/// The size of a unit in bytes, which is 1 for UTF-8 and Windows-1252, and their order.
std::pair<std::size_t, Endian> units_of(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return {4, Endian::little};
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return {4, Endian::big};
  if (bytes.starts_with("\xFF\xFE")) return {2, Endian::little};
  if (bytes.starts_with("\xFE\xFF")) return {2, Endian::big};
  // Unmarked UTF-16 shows by the zero half of its ASCII characters.
  const std::string_view start = bytes.substr(0, 256);
  const auto zeros = static_cast<std::size_t>(std::count(start.begin(), start.end(), '\0'));
  if (4 * zeros > start.size()) return {2, start.find('\0') % 2 == 0 ? Endian::big : Endian::little};
  return {1, Endian::big};
}

char32_t in_windows_1252(char32_t code) {
  if (code < 0x80 || (code >= 0xA0 && code <= 0xFF)) return code;
  if (const std::size_t at = from_0x80.find(code); at != std::u32string_view::npos)
    return static_cast<char32_t>(0x80 + at);
  std::string letter;
  unicode::append(letter, code);
  throw refusal(
      codes::unsupported, "",
      fmt::format("the file is in Windows-1252, which has no {}; save it as UTF-8", in_quotes(letter)));
}

}  // namespace

bool is_utf8(std::string_view text) {
  while (!text.empty()) {
    if (!unicode::take(text)) return false;
  }
  return true;
}

std::string from_utf16(std::span<const char16_t> units) {
  std::string text;
  for (std::size_t i = 0; i < units.size(); ++i) {
    const bool is_pair = i + 1 < units.size() && are_surrogates(units[i], units[i + 1]);
    const char32_t code = is_pair ? joined(units[i], units[i + 1]) : char32_t{units[i]};
    unicode::append(text, unicode::is_scalar(code) ? code : 0xFFFD);
    i += is_pair ? 1 : 0;
  }
  return text;
}

std::string to_utf8(std::string_view bytes) {
  if (bytes.starts_with("PK\3\4"))
    throw refusal(codes::malformed, "", "this is a workbook or an archive, not text");
  if (bytes.starts_with("\xD0\xCF\x11\xE0")) {
    throw refusal(
        codes::unsupported, "",
        "this is an .xls workbook, or one with a password; save the sheet as .xlsx without one, or as CSV");
  }
  const auto [size, endian] = units_of(bytes);
  std::string text = size > 1 ? from_wide(bytes, size, endian) : from_utf8_or_windows_1252(bytes);
  if (text.find('\0') != std::string::npos)
    throw refusal(codes::malformed, "", "this is not text: it holds a zero byte");
  std::size_t marks = 0;
  while (std::string_view(text).substr(marks).starts_with(utf8_mark)) marks += utf8_mark.size();
  text.erase(0, marks);
  if (text.ends_with('\x1A')) text.pop_back();  // the end-of-file mark of DOS
  return text;
}

std::string encoded_like(std::string_view bytes, std::string_view text) {
  const auto [size, endian] = units_of(bytes);
  if (size == 1 && (is_utf8(bytes) || bytes.starts_with(utf8_mark))) return std::string(text);
  std::string encoded;
  const auto put = [&](char32_t unit) {
    for (std::size_t i = 0; i < size; ++i)
      encoded += static_cast<char>(unit >> 8 * (endian == Endian::little ? i : size - 1 - i));
  };
  while (!text.empty()) {
    const char32_t code = unicode::take(text).value_or(0xFFFD);
    if (size == 2 && code >= 0x10000) {
      put(0xD800 + ((code - 0x10000) >> 10));
      put(0xDC00 + (code & 0x3FF));
    } else {
      put(size == 1 ? in_windows_1252(code) : code);
    }
  }
  return encoded;
}

}  // namespace nninf
