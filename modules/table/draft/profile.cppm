/// A table as the different values of each column, which is all that drafting looks at.
module nninf.table:profile;

import nninf.space;
import nninf.standard;
import :header;
import :names;
import :words;

namespace nninf {

using RowList = std::vector<std::size_t>;

/// That a column takes a few values again and again, from the top. Rows that were suggested later, between
/// those levels, do not change that it has them.
struct Levels {
  std::size_t count = 0;  ///< as soon as they show; 0 if they never do
  std::size_t since = 0;  ///< the fewest rows in which they do
  std::size_t rows = 0;   ///< the most
};

struct ColumnProfile {
  static constexpr std::size_t blank = std::numeric_limits<std::size_t>::max();

  std::size_t position = 0;
  std::string name;
  std::string unit;
  NameHints hints;
  bool is_numeric = false;
  std::vector<double> numbers;      ///< ascending, if it is numeric
  Names labels;                     ///< as they first appear, if it is not
  std::vector<std::size_t> codes;   ///< for each row, a position among those, or `blank`
  std::vector<std::size_t> counts;  ///< for each of those, its rows
  Levels levels;
  std::size_t broken = 0;  ///< rows that are blank because a formula has no value there

  [[nodiscard]] std::size_t distinct() const { return counts.size(); }
  [[nodiscard]] std::size_t filled() const;
  [[nodiscard]] bool has(std::size_t row) const { return codes[row] != blank; }
  /// Requires a number there.
  [[nodiscard]] double number(std::size_t row) const { return numbers[codes[row]]; }
  [[nodiscard]] double range() const { return numbers.back() - numbers.front(); }
  [[nodiscard]] bool is_whole() const;
  [[nodiscard]] bool is_boolean() const;
  /// Just 0 and 1.
  [[nodiscard]] bool is_switch() const;
  /// As a row of the drafted space would have it.
  [[nodiscard]] Value value(std::size_t code) const;
  /// How many rows it takes to show every label, or both ends of the range. Suggested rows never add to
  /// those, so the rows that a person planned are at least so many.
  [[nodiscard]] std::size_t opening_rows() const;
};

struct Profile {
  std::vector<ColumnProfile> columns;  ///< by position
  std::vector<bool> has_result;        ///< for each row
  Places outcomes;                     ///< with their replicates

  [[nodiscard]] std::size_t rows() const { return has_result.size(); }
  [[nodiscard]] const ColumnProfile& operator[](std::size_t position) const { return columns[position]; }
  [[nodiscard]] std::vector<std::size_t> codes_in(const Places& places, std::size_t row) const;
  /// The first row of each different combination of those columns' values.
  [[nodiscard]] RowList different_rows(const Places& places) const;
};

Profile profile_of(const Header& header);

}  // namespace nninf
