module;

#include <fmt/format.h>
#include <boost/beast/zlib/inflate_stream.hpp>
#include <boost/crc.hpp>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

module nninf.workbook;

import nninf.error;
import nninf.text;
import :archive;

namespace nninf {
namespace {

constexpr std::uint64_t max_unpacked_bytes = 64 << 20;
constexpr std::uint64_t see_zip64 = 0xFFFFFFFF;  // in the place of a size or an offset
constexpr std::uint64_t stored = 0;
constexpr std::uint64_t deflated = 8;

std::string_view slice(std::string_view bytes, std::uint64_t at, std::uint64_t size) {
  if (at > bytes.size() || size > bytes.size() - at) refuse_as_damaged("it is cut short");
  return bytes.substr(static_cast<std::size_t>(at), static_cast<std::size_t>(size));
}

std::string_view from(std::string_view bytes, std::uint64_t at) {
  return slice(bytes, at, bytes.size() - at);
}

std::uint64_t little_endian(std::string_view bytes, std::uint64_t at, std::size_t size) {
  const std::string_view field = slice(bytes, at, size);
  std::uint64_t number = 0;
  for (std::size_t i = size; i-- > 0;) number = (number << 8) | static_cast<unsigned char>(field[i]);
  return number;
}

std::string key_of(std::string_view path) {
  std::string key = folded(excerpt(path, std::string::npos));
  std::replace(key.begin(), key.end(), '\\', '/');
  return key;
}

std::string_view central_directory(std::string_view bytes) {
  const std::size_t end = bytes.rfind("PK\5\6");
  if (end == std::string_view::npos) refuse_as_damaged("it is cut short");
  const std::uint64_t start = little_endian(bytes, end + 16, 4);
  if (start != see_zip64) return from(bytes, start);
  const std::string_view zip64_end = from(bytes, little_endian(bytes, std::uint64_t{end} - 12, 8));
  return from(bytes, little_endian(zip64_end, 48, 8));
}

/// The eight-byte numbers among an entry's extra fields.
std::string_view zip64_numbers(std::string_view extras) {
  while (extras.size() >= 4) {
    const std::string_view field = slice(extras, 4, little_endian(extras, 2, 2));
    if (little_endian(extras, 0, 2) == 1) return field;
    extras.remove_prefix(4 + field.size());
  }
  return {};
}

/// At most `size` bytes. The checksum shows whether they are the right ones.
std::string inflated(std::string_view packed, std::size_t size) {
  namespace zlib = boost::beast::zlib;
  std::string bytes(size, '\0');
  zlib::z_params flow;
  flow.next_in = packed.data();
  flow.avail_in = packed.size();
  flow.next_out = bytes.data();
  flow.avail_out = size;
  boost::beast::error_code ignored;
  zlib::inflate_stream().write(flow, zlib::Flush::finish, ignored);
  bytes.resize(flow.total_out);
  return bytes;
}

}  // namespace

void refuse_as_damaged(std::string_view cause) {
  throw refusal(codes::malformed, "",
                fmt::format("the workbook is damaged: {}; save it again, or save the sheet as CSV", cause));
}

Archive::Archive(std::string_view bytes) : bytes_(bytes) {
  constexpr std::size_t fixed_size = 46;  // of an entry, before its path, extra fields and comment
  for (std::string_view rest = central_directory(bytes); rest.starts_with("PK\1\2");) {
    const std::string_view path = slice(rest, fixed_size, little_endian(rest, 28, 2));
    const std::string_view extras = slice(rest, fixed_size + path.size(), little_endian(rest, 30, 2));
    std::size_t taken = 0;
    const auto wide = [&](std::size_t at) {
      const std::uint64_t narrow = little_endian(rest, at, 4);
      return narrow == see_zip64 ? little_endian(zip64_numbers(extras), 8 * taken++, 8) : narrow;
    };
    const std::uint64_t size = wide(24);
    wide(20);  // the packed size
    entries_.emplace(key_of(path),
                     Entry{little_endian(rest, 10, 2), little_endian(rest, 16, 4), size, wide(42)});
    rest = from(rest, fixed_size + path.size() + extras.size() + little_endian(rest, 32, 2));
  }
}

bool Archive::contains(std::string_view path) const { return entries_.contains(key_of(path)); }

std::string Archive::unpack(std::string_view path) {
  if (!contains(path)) refuse_as_damaged("it lacks the part " + in_quotes(path));
  const auto [method, checksum, size, offset] = entries_.at(key_of(path));
  if (size > max_unpacked_bytes - unpacked_) {
    throw refusal(
        codes::too_large, "",
        fmt::format("the workbook's part {} unpacks to {} bytes, but all that is read must fit in 64 MiB; "
                    "name one sheet, "
                    "or save it as CSV",
                    in_quotes(path), size));
  }
  unpacked_ += size;
  const std::string_view header = from(bytes_, offset);
  const std::string_view packed =
      from(header, 30 + little_endian(header, 26, 2) + little_endian(header, 28, 2));
  if (method != stored && method != deflated)
    refuse_as_damaged(in_quotes(path) + " is packed in an unknown way");
  std::string bytes = method == stored ? std::string(slice(packed, 0, size))
                                       : inflated(packed, static_cast<std::size_t>(size));
  boost::crc_32_type crc;
  crc.process_bytes(bytes.data(), bytes.size());
  if (bytes.size() != size || crc.checksum() != checksum)
    refuse_as_damaged(in_quotes(path) + " fails its checksum");
  return bytes;
}

}  // namespace nninf
