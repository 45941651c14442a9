module;

#include <fmt/core.h>

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

module nninf.cli;

import nninf.error;
import nninf.report;
import nninf.space;
import nninf.table;
import nninf.text;
import nninf.workbook;
import :io;
import :replace_file;
import :table_file;

namespace nninf::cli {
namespace {

template <class Work>
auto naming_file(const std::string& path, const Work& work) {
  try {
    return work();
  } catch (const Error& error) {
    throw Error(fmt::format("{}: {}", path, error.what()), error.kind());
  }
}

}  // namespace

TableFile::TableFile(std::string path, const std::string& sheet)
    : path_(std::move(path)), bytes_(read_file(path_)), is_workbook_(nninf::is_workbook(bytes_)) {
  if (!sheet.empty()) bytes_ = naming_file(path_, [&] { return sheet_as_csv(bytes_, sheet); });
}

Table TableFile::read(const Space& space, TableKind kind) const {
  Table table = naming_file(path_, [&] { return read_table(bytes_, space, kind); });
  for (const std::string& warning : table.warnings) warn({warning}, path_);
  return table;
}

Space TableFile::draft(const DraftOptions& options) {
  constexpr std::size_t most_settings = 30;  // leave room on the screen for what is left out
  Draft draft = naming_file(path_, [&] { return draft_table(bytes_, options, followers_); });
  note(fmt::format("the space is drafted from {}:", path_));
  const std::size_t settings = draft.space.parameters().size();
  for (std::size_t i = 0; i < draft.notes.size(); ++i) {
    if (i == most_settings && i < settings) note(fmt::format("  and {} more settings", settings - i));
    if (i < most_settings || i >= settings) note("  " + draft.notes[i]);
  }
  return std::move(draft.space);
}

bool TableFile::is_follower(std::string_view column) const {
  return std::ranges::any_of(followers_, [&](const auto& follower) { return follower.first == column; });
}

void TableFile::append(const Space& space, const std::vector<NewRow>& rows) const {
  const std::string added =
      naming_file(path_, [&] { return rows_to_append(bytes_, space, rows, followers_, is_workbook_); });
  if (is_workbook_) {
    note(fmt::format("{} is a workbook, so it is left alone; paste these rows below its table, in column A",
                     path_));
    print(added);
  } else {
    replace_file(path_, bytes_, bytes_ + added);
    note(fmt::format("added {} to {}", counted(rows.size(), "row"), path_));
  }
}

}  // namespace nninf::cli
