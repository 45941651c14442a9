/// Units and other marks around a number, or after a column's name.
module nninf.table:units;

import nninf.standard;

namespace nninf {

/// A cell such as "≥ 90 %*", taken apart.
struct Quantity {
  std::string_view digits;  ///< for `readings_of`
  std::string_view unit;    ///< empty if it has none
  bool is_bound = false;    ///< it begins with <, >, ≤ or ≥
  bool is_hedged = false;   ///< it has a ~, a ± or the mark of a footnote
};

/// Nothing unless the cell is a number, alone or with a known unit or the `stated` one.
std::optional<Quantity> quantity_of(std::string_view cell, std::string_view stated = {});

bool is_known_unit(std::string_view unit);
/// How many of `to` make one `from`: 1 for "hr" and "h", and 60 for "h" and "min". Nothing if they measure
/// different things.
std::optional<double> unit_ratio(std::string_view from, std::string_view to);

struct NameAndUnit {
  std::string_view name;
  std::string_view unit;
};

/// Splits "Temp (°C)", "time [h]", "time / h", "time_min" and "yield %". Any other name has no unit.
NameAndUnit split_unit(std::string_view header);

}  // namespace nninf
