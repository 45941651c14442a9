/// Numbers as spreadsheets write them in any country.
module nninf.table:numbers;

import nninf.standard;

namespace nninf {

/// The decimal marks that some cells show beyond doubt.
struct DecimalMarks {
  bool point = false;
  bool comma = false;

  void learn(std::string_view cell);
  [[nodiscard]] bool any() const { return point || comma; }
};

/// What a cell means under each decimal mark. "1,234" has two meanings, "0,5" one, and "red" none.
struct Readings {
  std::optional<double> with_point;
  std::optional<double> with_comma;

  [[nodiscard]] bool ambiguous() const { return with_point && with_comma && *with_point != *with_comma; }
};

/// Finite numbers only. Thousands may be set apart by the other mark, a space or an apostrophe.
Readings readings_of(std::string_view cell);

}  // namespace nninf
