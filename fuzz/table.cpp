/// A table is refused with an `Error`, or what was read survives writing and reading again.
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <string>
#include <string_view>
#include <vector>

import nninf.error;
import nninf.space;
import nninf.table;

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using nninf::TableKind;
  static const nninf::Space space{nninf::real("x", -1e4, 1e4),
                                  nninf::choice("c", {"a", "A", "=b", "1", "é", ""})};
  for (const TableKind kind : {TableKind::results, TableKind::candidates, TableKind::earlier}) {
    std::string written;
    try {
      written =
          write_table(read_table({reinterpret_cast<const char*>(data), size}, space, kind).rows, space, kind);
    } catch (const nninf::Error&) {
      continue;
    }
    if (write_table(read_table(written, space, kind).rows, space, kind) != written) std::abort();
  }
  return 0;
}
