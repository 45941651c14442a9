/// A table is refused with an `Error`, or what was read survives writing and reading again. Descriptors,
/// drafting and appending end in nothing worse than an `Error`.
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
  const std::string_view bytes(reinterpret_cast<const char*>(data), size);
  try {
    const nninf::Space described = nninf::with_descriptors(space, "c", bytes, size % 2 == 0).space;
    if (nninf::Space::from_json(described.to_json()) != described) std::abort();
  } catch (const nninf::Error&) {  // NOLINT(bugprone-empty-catch): a refusal is a sound answer
  }
  try {
    const auto [draft, doubts, ties] = nninf::draft_table(bytes, {.maximize = {"value"}});
    const std::vector<nninf::TableRow> rows = read_table(bytes, draft.space).rows;
    if (!rows.empty()) rows_to_append(bytes, draft.space, {{rows.front().params}}, ties, false);
  } catch (const nninf::Error&) {
    return 0;
  }
  return 0;
}
