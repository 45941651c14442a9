module;

#include <fmt/format.h>

#include <array>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

module nninf.text;

import nninf.error;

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
  std::array<int, 256> values{};
  values.fill(-1);
  for (std::size_t k = 0; k < digits.size(); ++k)
    values[static_cast<unsigned char>(digits[k])] = static_cast<int>(k);
  std::string bytes;
  std::uint32_t buffer = 0;
  unsigned held = 0;  // bits
  for (std::size_t i = 0; i < text.size(); ++i) {
    const int digit = values[static_cast<unsigned char>(text[i])];
    if (digit < 0) {
      throw refusal(codes::malformed, path_in(field),
                    fmt::format("{}: character {} is not a base64 digit", field, i + 1));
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
