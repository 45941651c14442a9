/// A workbook is read, or refused with an `Error`. An archive's checksums would stop nearly every mutation,
/// so other input is packed as a workbook's sheet, styles and shared texts, with a zero byte between them.
#include <boost/crc.hpp>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

import nninf.error;
import nninf.workbook;

namespace {

std::string little_endian(std::size_t number, std::size_t size) {
  std::string bytes;
  for (std::size_t i = 0; i < size; ++i) bytes += static_cast<char>(number >> 8 * i);
  return bytes;
}

/// With no compression, and zero in each field that the reader passes over.
std::string archive_of(const std::vector<std::pair<std::string, std::string>>& parts) {
  std::string bytes;
  std::string directory;
  for (const auto& [path, content] : parts) {
    boost::crc_32_type crc;
    crc.process_bytes(content.data(), content.size());
    directory += "PK\1\2" + std::string(12, '\0') + little_endian(crc.checksum(), 4) + std::string(4, '\0') +
                 little_endian(content.size(), 4) + little_endian(path.size(), 2) + std::string(12, '\0') +
                 little_endian(bytes.size(), 4) + path;
    bytes += "PK\3\4" + std::string(26, '\0') + content;
  }
  return bytes + directory + "PK\5\6" + std::string(12, '\0') + little_endian(bytes.size(), 6);
}

std::string workbook_of(std::string_view input) {
  const auto take = [&] {
    const std::string part(input.substr(0, input.find('\0')));
    input.remove_prefix(part.size() + (part.size() < input.size() ? 1 : 0));
    return part;
  };
  return archive_of({{"_rels/.rels", R"(<a><Relationship Type="officeDocument" Target="b.xml"/></a>)"},
                     {"b.xml", R"(<a><sheets><sheet name="s" id="1"/></sheets></a>)"},
                     {"_rels/b.xml.rels", R"(<a><Relationship Id="1" Target="1"/>
                        <Relationship Type="styles" Target="2"/><Relationship Type="sharedStrings" Target="3"/></a>)"},
                     {"1", take()},
                     {"2", take()},
                     {"3", take()}});
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string_view input(reinterpret_cast<const char*>(data), size);
  try {
    nninf::read_workbook(nninf::is_workbook(input) ? std::string(input) : workbook_of(input));
  } catch (const nninf::Error&) {
    return 0;
  }
  return 0;
}
