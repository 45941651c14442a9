/// One column's cells, read in the light of the rest of the column.
module nninf.table:cells;

import nninf.error;
import nninf.space;
import nninf.standard;
import :notes;
import :numbers;

namespace nninf {

/// What a first pass learns of a column.
struct ColumnSurvey {
  DecimalMarks marks;
  bool has_bare_above_one = false;  ///< a number with no unit that cannot be a fraction
  bool has_bare_fraction = false;
  double largest_percentage = -1;  ///< in size; negative if there is none
  std::string last;                ///< the last cell that is not blank

  void learn(std::string_view cell);
};

struct ColumnStyle {
  std::size_t position = 0;
  std::string name;
  std::string unit;  ///< as the header states it
  ColumnSurvey survey;
  char delimiter = ',';                                   ///< settles what "1,234" means, if the marks do not
  double high = std::numeric_limits<double>::infinity();  ///< the largest value that the space allows
  std::vector<Value> choices{};
};

/// What is wrong with a cell is added to `problems`, and its value is then arbitrary. Whatever is not read at
/// face value is added to `warnings`.
class ColumnReader {
 public:
  struct Cell {
    std::string_view text;
    std::size_t line;
  };

  /// The notes must outlive it.
  ColumnReader(ColumnStyle style, Notes& problems, Notes& warnings);

  /// Nothing if it is refused.
  std::optional<double> number(Cell cell);
  /// The choice that the cell spells, or else the cell's own text or number.
  Value choice(Cell cell);
  /// 1 or 0.
  double flag(Cell cell);
  /// Whether the cell is blank, or a word for "none" that is not one of the labels.
  [[nodiscard]] bool is_blank(std::string_view cell) const;
  /// Nothing for a pending experiment, and NaN for a failed one.
  std::optional<double> result(Cell cell);
  std::optional<double> standard_error(Cell cell);

  /// A number as this column writes it, with its decimal mark and its unit.
  [[nodiscard]] std::string cell_for(double number) const;
  [[nodiscard]] const ColumnStyle& style() const { return style_; }

 private:
  std::optional<double> plain_number(Cell cell, std::string_view digits);
  std::optional<double> measured(Cell cell, std::string_view rule, bool may_be_bound);
  std::optional<double> in_column_unit(Cell cell, double number, std::string_view unit);
  /// Whether 45% is 0.45, since the space has no room for 45.
  [[nodiscard]] bool wants_fractions() const;
  Value unlisted(Cell cell, const std::string& text);
  /// The label of which a spreadsheet has made this time or date, if just one fits.
  std::optional<Value> unmangled(Cell cell, const std::string& text);
  std::nullopt_t refuse(Cell cell, std::string_view rule);
  /// Warnings of one `topic` become one.
  void warn(Cell cell, std::string_view topic, const std::string& reading, std::string_view advice = {},
            codes::Code code = codes::cell_interpreted);

  ColumnStyle style_;
  Notes* problems_;
  Notes* warnings_;
  std::string first_unit_;  // in a cell, if the header states none
  bool has_value_above_ = false;
  // Positions in the choices. Spellings that two choices share are left empty.
  std::unordered_map<std::string, std::size_t> by_label_;
  std::unordered_map<std::string, std::optional<std::size_t>> by_folded_label_;
  std::unordered_map<double, std::optional<std::size_t>> by_number_;
  std::unordered_map<std::string, std::string> by_bare_label_;
  std::set<std::string> unlisted_;
};

}  // namespace nninf
