/// Which column holds what.
module nninf.table:header;

import nninf.space;
import nninf.standard;
import :records;

namespace nninf {

/// The columns that a table must have: each parameter, or `name[0]`, `name[1]`, … for an array, and then
/// each outcome if `with_result`. Throws if two would have one name.
std::vector<std::string> column_names(const Space& space, bool with_result);
/// How many of them a parameter takes.
std::size_t column_count(const Parameter& parameter);
/// The name of an outcome's optional column of standard errors.
std::string standard_error_name(const std::string& outcome);

struct Header {
  Record record;
  RecordReader body;                                   ///< stands at the first record below
  std::vector<std::size_t> columns;                    ///< where each of `column_names` is
  std::map<std::size_t, std::size_t> standard_errors;  ///< from an outcome to its column of those
};

/// Finds the delimiter and the header, below any title rows. Throws if a column is missing or repeated.
Header find_header(std::string_view text, const Space& space, bool with_result);

}  // namespace nninf
