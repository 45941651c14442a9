/// RFC 4648, which carries a network's weights in JSON.
module;

#include <fmt/core.h>

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

module nninf.study;

import nninf.error;
import :lines;

namespace nninf {
namespace {

constexpr std::string_view digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

}  // namespace

std::string to_base64(std::string_view bytes) {
  std::string text;
  std::uint32_t buffer = 0;
  unsigned held = 0;  // bits
  for (const char byte : bytes) {
    buffer = (buffer << 8U) | static_cast<unsigned char>(byte);
    for (held += 8; held >= 6; held -= 6) text += digits[(buffer >> (held - 6)) & 63U];
  }
  if (held > 0) text += digits[(buffer << (6 - held)) & 63U];
  while (text.size() % 4 != 0) text += '=';
  return text;
}

std::string from_base64(std::string_view text, std::string_view field) {
  while (text.ends_with('=')) text.remove_suffix(1);
  std::string bytes;
  std::uint32_t buffer = 0;
  unsigned held = 0;  // bits
  for (std::size_t i = 0; i < text.size(); ++i) {
    const std::size_t digit = digits.find(text[i]);
    if (digit == std::string_view::npos) {
      throw Error(fmt::format("{}: character {} is not a base64 digit", field, i + 1));
    }
    buffer = (buffer << 6U) | static_cast<std::uint32_t>(digit);
    held += 6;
    if (held < 8) continue;
    held -= 8;
    bytes += static_cast<char>((buffer >> held) & 255U);
  }
  return bytes;
}

}  // namespace nninf
