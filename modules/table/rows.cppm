/// From a file's records to a space's values, and back.
module nninf.table:rows;

import nninf.space;
import nninf.standard;
import :body;
import :cells;
import :header;
import :notes;
import :records;
import :table;

namespace nninf {

class RowReader {
 public:
  /// `header` must outlive it.
  RowReader(const Header& header, const Space& space, TableKind kind);
  RowReader(const RowReader&) = delete;

  /// Throws all of the file's problems at once.
  Table read();
  /// A cell for each of the file's columns: the settings as the file writes them, unquoted, and the rest
  /// blank.
  [[nodiscard]] Names cells_for(const Params& params) const;
  [[nodiscard]] const Body& body() const { return body_; }

 private:
  ColumnReader& reader(std::size_t column);
  /// With the value above in the place of a ditto mark.
  ColumnReader::Cell setting_cell(const Record& record, std::size_t column);
  [[nodiscard]] bool may_be_blank(const Parameter& parameter) const;
  /// The column of a setting that is always needed, and that the record leaves blank.
  [[nodiscard]] std::optional<std::size_t> blank_setting(const Record& record) const;
  /// Whether the cells beyond the header are a note, and not the end of a row that a stray delimiter has
  /// shifted.
  [[nodiscard]] bool overflow_is_note(const Record& record) const;
  /// False, with a problem, if its cells may be in the wrong columns.
  bool check_margin(const Record& record);
  void leave_out(const Record& record, std::string_view setting);
  Params settings_in(const Record& record);
  /// A row for each replicate that has a result, or one that is pending.
  void add_results(const Record& record, TableRow row, std::vector<TableRow>& rows);

  const Header& header_;
  Encoding encoding_;
  TableKind kind_;
  Notes problems_;
  Notes warnings_;
  Body body_;
  std::vector<std::optional<ColumnReader>> readers_;  // by column
  std::size_t margin_ = 0;                            // the first of the unnamed columns at the right
  std::map<std::string, std::size_t>
      last_cells_;  // counts of the last column's cells, with "0" for any number
  Names above_;     // by column
};

/// For each of the file's `columns`, its name, unit and survey. One that shows no decimal mark gets the
/// others'.
std::vector<ColumnStyle> styles_of(const Header& header, const Body& body, const Places& columns);

}  // namespace nninf
