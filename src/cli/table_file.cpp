module;

#include <fmt/format.h>

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

module nninf.cli;

import nninf.error;
import nninf.report;
import nninf.space;
import nninf.table;
import nninf.text;
import nninf.workbook;
import :append_to_file;
import :io;
import :table_file;

namespace nninf::cli {
namespace {

template <class Work>
auto naming_file(const std::string& path, const Work& work) {
  return locating(path + ": ", "", work);
}

/// As one word of a POSIX shell.
std::string shell_word(std::string_view text) {
  constexpr std::string_view plain = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_-.,:/%";
  if (text.find_first_not_of(plain) == text.npos) return std::string(text);
  std::string word = "'";
  for (const char letter : text) word += letter == '\'' ? std::string(R"('\'')") : std::string(1, letter);
  return word + '\'';
}

/// With the flag that settles it.
std::string for_command_line(const Diagnostic& doubt) {
  if (doubt.code != codes::doubtful_setting && doubt.code != codes::doubtful_omission) return doubt.message;
  return fmt::format("{} with --{}{}{}", doubt.message,
                     doubt.code == codes::doubtful_setting ? "ignore" : "include",
                     doubt.column.starts_with('-') ? '=' : ' ', shell_word(doubt.column));
}

}  // namespace

TableFile::TableFile(std::string path, const std::string& sheet)
    : path_(std::move(path)), bytes_(read_file(path_)), is_workbook_(nninf::is_workbook(bytes_)) {
  if (!sheet.empty()) bytes_ = naming_file(path_, [&] { return sheet_as_csv(bytes_, sheet); });
}

TableFile TableFile::to_create(std::string path, const Space& space) {
  if (folded(path).ends_with(".xlsx"))
    throw Error(fmt::format(
        "cannot create {}: a new table must be a .csv file, which a spreadsheet opens too", path));
  TableFile file;
  file.path_ = std::move(path);
  file.bytes_ = new_table(space);
  file.exists_ = false;
  return file;
}

Table TableFile::read(const Space& space, TableKind kind) const {
  Table table = naming_file(path_, [&] { return read_table(bytes_, space, kind); });
  for (const Diagnostic& warning : table.warnings) warn({warning.message}, path_);
  return table;
}

Space TableFile::draft(const DraftOptions& options) {
  constexpr std::size_t most_settings = 30;  // leave room on the screen for what is left out
  auto [draft, doubts, ties] = naming_file(path_, [&] { return draft_table(bytes_, options); });
  ties_ = std::move(ties);
  note(fmt::format("the space is drafted from {}:", path_));
  const std::size_t settings = draft.space.parameters().size();
  for (std::size_t i = 0; i < draft.notes.size(); ++i) {
    if (i == most_settings && i < settings) note(fmt::format("  and {} more settings", settings - i));
    if (i < most_settings || i >= settings) note("  " + draft.notes[i]);
  }
  for (std::size_t i = 0; i < std::min(doubts.size(), most_settings); ++i)
    warn({for_command_line(doubts[i])}, path_);
  if (doubts.size() > most_settings)
    warn(
        {fmt::format("and {} more doubts; name the settings with --settings", doubts.size() - most_settings)},
        path_);
  return std::move(draft.space);
}

bool TableFile::is_follower(std::string_view column) const {
  return std::ranges::any_of(ties_, [&](const Tie& tie) { return tie.column == column; });
}

void TableFile::append(const Space& space, const std::vector<NewRow>& rows) const {
  const std::string added =
      naming_file(path_, [&] { return rows_to_append(bytes_, space, rows, ties_, is_workbook_); });
  if (is_workbook_) {
    note(fmt::format("{} is a workbook, so it is left alone; paste these rows below its table, in column A",
                     path_));
    print(added);
  } else if (!exists_) {
    create_file(path_, bytes_ + added);
    note(fmt::format("created {} with {}; run them in that order, and fill in the results", path_,
                     counted(rows.size(), "row")));
  } else {
    append_to_file(path_, bytes_, added);
    note(fmt::format("added {} to {}", counted(rows.size(), "row"), path_));
  }
}

}  // namespace nninf::cli
