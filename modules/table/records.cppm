/// CSV's syntax: records, cells and quoting.
module nninf.table:records;

import nninf.standard;

namespace nninf {

struct Record {
  std::vector<std::string> cells;  ///< without their quotes, and not trimmed
  std::size_t line = 0;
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
  std::string take_cell();
  std::string take_quoted();
  std::string_view take_plain();

  std::string_view rest_;
  char delimiter_;
  std::size_t line_ = 1;
};

/// Text as a cell: quoted where needed, and behind an apostrophe if a spreadsheet would run it.
std::string text_cell(std::string_view text);
/// Without the apostrophe that `text_cell` adds.
std::string_view unguarded(std::string_view cell);

}  // namespace nninf
