/// From a file's records to a space's values, and back.
module nninf.table:rows;

import nninf.space;
import nninf.standard;
import nninf.table;
import :body;
import :cells;
import :header;
import :notes;
import :records;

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
  Names above_;                                       // by column
};

/// For each of the file's `columns`, its name, unit and survey. One that shows no decimal mark gets the
/// others'.
std::vector<ColumnStyle> styles_of(const Header& header, const Body& body, const Places& columns);

}  // namespace nninf
