module nninf.table:cells;

import nninf.space;
import nninf.standard;
import :numbers;

namespace nninf {

/// Reads the cells of one column. Errors name the column and the cell; the caller adds the line.
class ColumnReader {
 public:
  /// `marks` settle what "1,234" means, and failing them the delimiter.
  ColumnReader(std::string name, DecimalMarks marks, char delimiter, std::vector<Value> choices);

  double number(std::string_view cell);
  /// The choice that the cell spells, or else the cell's own text or number.
  Value choice(std::string_view cell);
  /// 1 or 0, for true or false, yes or no, on or off.
  double flag(std::string_view cell);
  /// Whether the cell is blank, or a word for "none" that is not one of the labels.
  [[nodiscard]] bool is_blank(std::string_view cell) const;
  /// Nothing for a pending experiment, and NaN for a failed one.
  std::optional<double> result(std::string_view cell);
  std::optional<double> standard_error(std::string_view cell);

  /// A warning about the cell just read. Each column gives only its first.
  std::optional<std::string> take_warning();

 private:
  std::optional<double> find_number(std::string_view cell);
  /// Throws if a label differs from `text` only in its punctuation: a misspelling, not a label that was
  /// dropped.
  void refuse_near_match(std::string_view text) const;
  [[noreturn]] void refuse(std::string_view cell, std::string_view rule) const;
  void warn(std::string_view cell, std::string_view reading);

  std::string name_;
  DecimalMarks marks_;
  char usual_mark_;  // with this delimiter
  std::vector<Value> choices_;
  // Positions in `choices_`. Spellings that two choices share are left empty.
  std::unordered_map<std::string, std::size_t> by_label_;
  std::unordered_map<std::string, std::optional<std::size_t>> by_folded_label_;
  std::unordered_map<double, std::optional<std::size_t>> by_number_;
  std::optional<std::string> warning_;
  bool warned_ = false;
};

}  // namespace nninf
