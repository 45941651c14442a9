/// Where a file's table begins, and which column holds what.
module nninf.table:header;

import nninf.error;
import nninf.space;
import nninf.standard;
import :records;
import :words;

namespace nninf {

using Places = std::vector<std::size_t>;

/// The columns that a table must have: each parameter, or `name[0]`, `name[1]`, … for an array, and then
/// each outcome if `with_result`. Throws if two would have one name.
Names column_names(const Space& space, bool with_result);
/// How many of them a parameter takes.
std::size_t column_count(const Parameter& parameter);
/// The name of an outcome's optional column of standard errors.
std::string standard_error_name(const std::string& outcome);

struct Header {
  std::shared_ptr<const std::string> text;  ///< of the file or the sheet, which `body` reads
  Record record;                            ///< it has no cells if the text is blank
  RecordReader body;                        ///< stands at the first record below
  Places settings;                          ///< the column of each name that was sought
  std::vector<Places> results;              ///< for each outcome, its column or those of its replicates
  std::map<std::size_t, std::size_t> standard_errors;  ///< from an outcome to its column of those
  std::vector<Diagnostic> warnings;

  /// As written, but for spaces and a guarding apostrophe.
  [[nodiscard]] std::string_view name(std::size_t column) const;
  /// The settings' and the results'.
  [[nodiscard]] Places columns() const;
};

/// Finds the sheet, the delimiter and the header, below any title rows. With one objective, which comes
/// first, a column "stderr" is its. Throws if a column is missing or repeated.
Header find_header(std::string_view bytes, const Names& settings, const Names& outcomes, bool one_objective);
Header find_header(std::string_view bytes, const Space& space, bool with_result);

/// The columns that the names stand for, as settings' would. Throws unless each has just one.
Places columns_named(const Header& header, const Names& names);

}  // namespace nninf
