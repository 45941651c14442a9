/// CSV's syntax: records, cells and quoting.
module nninf.table:records;

import nninf.standard;

namespace nninf {

struct Record {
  std::vector<std::string> cells;  ///< without their quotes, and not trimmed
  std::vector<bool> quoted;        ///< for each cell
  std::size_t line = 0;

  /// Empty past the last one.
  [[nodiscard]] std::string_view cell(std::size_t column) const;
};

/// Reads RFC 4180 with any delimiter and any line ending, and with spaces around quoted cells.
class RecordReader {
 public:
  RecordReader(std::string_view text, char delimiter) : rest_(text), delimiter_(delimiter) {}

  /// False at the end of the text. Throws on broken quoting, and then stands at that line's end.
  bool next(Record& record);
  [[nodiscard]] char delimiter() const { return delimiter_; }

 private:
  void skip_line();
  void take_cell(Record& record);
  std::string take_quoted();
  std::string_view take_plain();

  std::string_view rest_;
  char delimiter_;
  std::size_t line_ = 1;
};

/// Throws if a line is too long to be a record, before any copy is made of it.
void check_line_lengths(std::string_view bytes);

/// Text as a cell: quoted where needed, and behind an apostrophe if a spreadsheet would run it.
std::string text_cell(std::string_view text);
/// The two halves of that.
std::string guarded(std::string_view text);
std::string in_cell_quotes(std::string_view text);
/// Without the apostrophe that `guarded` adds.
std::string_view unguarded(std::string_view cell);

}  // namespace nninf
