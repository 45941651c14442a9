module;

#include <algorithm>
#include <cstddef>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

module nninf.table;

import nninf.error;
import nninf.space;
import nninf.text;
import :body;
import :cells;
import :header;
import :notes;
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

/// Fills the tied columns of new rows.
class TieFiller {
 public:
  /// All must outlive it.
  TieFiller(const Header& header, const RowReader& reader, const Table& table, const std::vector<Tie>& ties)
      : ties_(ties), known_(ties.size()) {
    for (const Tie& tie : ties) columns_.push_back(tie.position);
    for (ColumnStyle& style : styles_of(header, reader.body(), columns_))
      writers_.emplace_back(std::move(style), unheard_, unheard_);
    auto row = table.rows.begin();
    reader.body().for_each([&](const Record& record) {
      while (row != table.rows.end() && row->line < record.line) ++row;
      if (row == table.rows.end() || row->line != record.line) return;
      for (std::size_t k = 0; k < ties.size(); ++k) {
        const std::string_view cell = record.cell(columns_[k]);
        const auto key = key_of(ties[k], row->params);
        if (ties[k].repeats && key && !trimmed(cell).empty() && formula_in(cell).empty() && !is_ditto(cell))
          known_[k].try_emplace(*key, copied(cell));
      }
    });
  }

  void fill(Params params, Names& cells) {
    for (std::size_t k = 0; k < ties_.size(); ++k) {
      const Tie& tie = ties_[k];
      const auto key = key_of(tie, params);
      if (!key) continue;
      const std::optional<double> number = tie.formula ? tie.formula(params) : std::nullopt;
      std::string& cell = cells[columns_[k]];
      if (cell.empty() && known_[k].contains(*key)) cell = known_[k].at(*key);
      if (cell.empty() && number) cell = writers_[k].cell_for(*number);
      if (cell.empty() && tie.new_code) cell = known_[k][*key] = copied(tie.new_code(new_codes_[k]++));
      if (!number) continue;
      std::vector<Params::Entry> entries = params.entries();  // a later tie may follow from this one
      entries.emplace_back(tie.column, *number);
      params = Params(std::move(entries));
    }
  }

 private:
  using Key = std::vector<Value>;

  /// The leaders' values, unless one is inactive.
  static std::optional<Key> key_of(const Tie& tie, const Params& params) {
    Key key;
    for (const std::string& leader : tie.leaders) {
      if (!params.contains(leader)) return std::nullopt;
      key.push_back(params.at(leader));
    }
    return key;
  }

  const std::vector<Tie>& ties_;
  Notes unheard_;
  // By tie.
  Places columns_;
  std::vector<ColumnReader> writers_;
  std::vector<std::map<Key, std::string>> known_;
  std::map<std::size_t, std::size_t> new_codes_;
};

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
                           const std::vector<Tie>& ties, bool for_pasting) {
  const Header header = find_header(bytes, space, true);
  if (header.record.cells.empty()) {
    std::vector<TableRow> pending;
    for (const NewRow& row : rows) pending.push_back({.params = row.params});
    return encoded_like(for_pasting ? "" : bytes, write_table(pending, space));
  }
  RowReader reader(header, space, TableKind::results);
  const Table table = reader.read();
  const Places taken = header.columns();
  TieFiller filler(header, reader, table, ties);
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
    filler.fill(row.params, cells.back());
  }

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
