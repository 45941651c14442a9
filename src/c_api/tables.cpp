/// Experiments to and from CSV.
#include <mutex>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "boundary.hpp"

import nninf.table;

using namespace nninf;
using namespace nninf::c_api;

namespace {

TableKind kind_of(int kind) {
  if (kind == NNINF_TABLE_CANDIDATES) return TableKind::candidates;
  if (kind == NNINF_TABLE_RESULTS) return TableKind::results;
  if (kind == NNINF_TABLE_EARLIER) return TableKind::earlier;
  throw refusal(codes::invalid_value, "kind",
                "kind: it is " + std::to_string(kind) + ", but must be one of the NNINF_TABLE_ constants");
}

}  // namespace

nninf_error* nninf_read_csv(const char* space_json, const void* bytes, size_t size, int kind, char** json) {
  return replying(json, [&] {
    const Space space = space_of(space_json);
    Table table = read_table(bytes_of(bytes, size, "bytes"), space, kind_of(kind));
    return reply(experiments_of(std::move(table.rows)), table.warnings, space);
  });
}

nninf_error* nninf_add_csv(nninf_optimizer* optimizer, const void* bytes, size_t size, size_t* count) {
  return guarded([&] {
    std::vector<Diagnostic> warnings;
    const ResultsTable table = read_csv(unwrap(optimizer).space(), bytes_of(bytes, size, "bytes"), warnings);
    const size_t added = unwrap(optimizer).add(table.experiments).size();
    const std::scoped_lock lock(optimizer->shared->mutex);
    optimizer->shared->table_warnings.insert(optimizer->shared->table_warnings.end(), warnings.begin(),
                                             warnings.end());
    if (count != nullptr) *count = added;
  });
}

nninf_error* nninf_sheet_as_csv(const void* bytes, size_t size, const char* sheet, char** text) {
  return replying(text,
                  [&] { return sheet_as_csv(bytes_of(bytes, size, "bytes"), text_of(sheet, "sheet")); });
}

nninf_error* nninf_table_columns(const void* bytes, size_t size, char** json) {
  return replying(json, [&] {
    const auto [sheets, columns] = outline_of(bytes_of(bytes, size, "bytes"));
    return R"({"sheets":)" + reply(sheets) + R"(,"columns":)" + reply(columns) + '}';
  });
}

nninf_error* nninf_draft_space(const void* bytes, size_t size, const char* columns_json, char** json) {
  return replying(json, [&] {
    std::vector<Diagnostic> doubts;
    const Draft draft = draft_space(bytes_of(bytes, size, "bytes"),
                                    draft_options_in(text_of(columns_json, "columns_json")), doubts);
    return R"({"space":)" + draft.space.to_json() + R"(,"notes":)" + reply(draft.notes) +
           R"(,"diagnostics":)" + reply(doubts) + '}';
  });
}

nninf_error* nninf_trials_csv(const nninf_optimizer* optimizer, char** text) {
  return replying(text, [&] { return to_csv(unwrap(optimizer)); });
}
