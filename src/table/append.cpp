module;

#include <algorithm>
#include <cstddef>
#include <map>
#include <set>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

module nninf.table;

import nninf.error;
import nninf.space;
import nninf.text;
import :body;
import :header;
import :numbers;
import :records;
import :rows;
import :words;

namespace nninf {
namespace {

/// The file's first line ending.
std::string line_end_of(std::string_view text) {
  const std::size_t at = text.find_first_of("\r\n");
  if (at == std::string_view::npos || text[at] == '\n') return "\n";
  return text.substr(at).starts_with("\r\n") || text.substr(at).starts_with("\r\r\n") ? "\r\n" : "\r";
}

/// Quotes a cell where it needs that, or where the `model` has quotes that it does not need.
std::string record_text(const Names& cells, char delimiter, const Record& model) {
  const auto needs_quotes = [&](std::string_view cell) {
    return cell.find(delimiter) != cell.npos || cell.find_first_of("\"\r\n\x1A") != cell.npos ||
           trimmed(cell) != cell;
  };
  std::string text;
  for (std::size_t i = 0; i < cells.size(); ++i) {
    const bool is_habit = i < model.cells.size() && model.quoted[i] && !needs_quotes(model.cells[i]);
    if (i > 0) text += delimiter;
    text += needs_quotes(cells[i]) || is_habit ? in_cell_quotes(cells[i]) : cells[i];
  }
  return text;
}

/// As a cell of another table: a number stays one, and other text never becomes a formula.
std::string copied(std::string_view cell) {
  return trimmed(cell).empty() || readings_of(cell).with_point || readings_of(cell).with_comma
             ? std::string(trimmed(cell))
             : guarded(unguarded(cell));
}

/// Fills each follower from an earlier row with the same leader.
void fill_followers(const Header& header, const RowReader& reader, const Table& table,
                    const std::vector<NewRow>& rows, const Followers& followers, std::vector<Names>& cells) {
  if (followers.empty()) return;
  const auto agree = [](const Params& a, const Params& b, const std::string& name) {
    return name.empty() || (a.contains(name) && b.contains(name) && a.at(name) == b.at(name));
  };
  Places columns;
  for (const auto& [follower, leader] : followers) columns.push_back(column_named(header, follower));
  auto earlier = table.rows.begin();
  reader.body().for_each([&](const Record& record) {
    while (earlier->line < record.line) ++earlier;
    for (std::size_t k = 0; k < columns.size(); ++k) {
      for (std::size_t i = 0; i < rows.size(); ++i) {
        std::string& cell = cells[i][columns[k]];
        if (cell.empty() && agree(earlier->params, rows[i].params, followers[k].second))
          cell = copied(record.cell(columns[k]));
      }
    }
  });
}

/// The file must read as it did, and then as the new rows.
void check_reading(std::string_view bytes, const Space& space, const Table& before,
                   const std::vector<NewRow>& rows) {
  const std::vector<TableRow> after = read_table(bytes, space).rows;
  bool same = after.size() == before.rows.size() + rows.size();
  for (std::size_t i = 0; same && i < after.size(); ++i) {
    same = after[i].params ==
           (i < before.rows.size() ? before.rows[i].params : rows[i - before.rows.size()].params);
  }
  if (!same) throw Error("the new rows would not read back as they were written, so they were not added");
}

}  // namespace

std::string rows_to_append(std::string_view bytes, const Space& space, const std::vector<NewRow>& rows,
                           const Followers& followers, bool for_pasting) {
  const Header header = find_header(bytes, space, true);
  if (header.record.cells.empty()) {
    std::vector<TableRow> pending;
    for (const NewRow& row : rows) pending.push_back({.params = row.params});
    return encoded_like(for_pasting ? "" : bytes, write_table(pending, space));
  }
  RowReader reader(header, space, TableKind::results);
  const Table table = reader.read();
  const Places taken = header.columns();
  std::vector<Names> cells;
  for (const NewRow& row : rows) {
    cells.push_back(reader.cells_for(row.params));
    for (const auto& [name, cell] : row.others) {
      for (std::size_t column = 0; column < header.record.cells.size(); ++column) {
        if (loose_name(header.name(column)) == loose_name(name) &&
            std::count(taken.begin(), taken.end(), column) == 0)
          cells.back()[column] = copied(cell);
      }
    }
  }
  fill_followers(header, reader, table, rows, followers, cells);

  std::string text;
  if (for_pasting) {
    for (const Names& row : cells) text += record_text(row, '\t', {}) + '\n';
    return text;
  }
  Record last;
  reader.body().for_each([&](const Record& record) { last = record; });
  const std::string line_end = line_end_of(*header.text);
  if (!header.text->ends_with('\n') && !header.text->ends_with('\r')) text = line_end;
  for (const Names& row : cells) text += record_text(row, header.body.delimiter(), last) + line_end;
  text = encoded_like(bytes, text);
  check_reading(std::string(bytes) + text, space, table, rows);
  return text;
}

std::map<std::size_t, NamedCells> other_cells(std::string_view bytes, const Space& space, TableKind kind,
                                              const std::set<std::size_t>& lines) {
  const Header header = find_header(bytes, space, kind != TableKind::candidates);
  Places taken = header.columns();
  for (const auto& [outcome, column] : header.standard_errors) taken.push_back(column);
  std::map<std::size_t, NamedCells> found;
  RecordReader reader = header.body;
  for (Record record; reader.next(record);) {
    if (!lines.contains(record.line)) continue;
    NamedCells& cells = found[record.line];
    for (std::size_t column = 0; column < header.record.cells.size(); ++column) {
      if (!header.name(column).empty() && std::count(taken.begin(), taken.end(), column) == 0)
        cells.emplace_back(header.name(column), unguarded(trimmed(record.cell(column))));
    }
  }
  return found;
}

}  // namespace nninf
