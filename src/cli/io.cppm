/// Files and the terminal.
module nninf.cli:io;

import nninf.space;
import nninf.standard;

namespace nninf::cli {

/// The bytes of a file, or of stdin for "-". Throws if it is longer than `max_table_bytes`.
std::string read_file(const std::string& path);
void write_file(const std::string& path, std::string_view bytes);
/// Writes to stdout at once. Throws if it cannot.
void print(std::string_view text);
/// Throws as `print` would if stdout is closed, but writes nothing.
void check_stdout();

/// Writes a line to stderr.
void note(std::string_view message);
/// Notes the first few, and counts the rest.
void warn(const std::vector<std::string>& warnings, std::string_view path = "");
/// Valid UTF-8 with `?` for each control character but the line feed and the tab, so that it cannot steer a
/// terminal.
std::string printable(std::string_view text);

/// A value for people: to six digits, and an array by its size.
std::string brief(const Value& value);
/// A value in full, and an array's numbers joined by commas.
std::string exact_text(const Value& value);
/// The word "true" or "false" for a boolean's number, and any other value as it is.
Value spelled(const Value& value, const Parameter& parameter);
/// "only when degas is true", or nothing for a parameter that is always active.
std::string conditions_of(const Parameter& parameter, const Space& space);
/// "a, b, c", or the first few "and 7 more".
std::string first_few(const std::vector<std::string>& items);
/// "1 result", "2 results".
std::string counted(std::size_t count, std::string_view noun);

/// Rows of text, the first of which is the heading.
using Grid = std::vector<std::vector<std::string>>;
/// The rows from `first` on, indented and in columns.
std::string aligned(const Grid& grid, std::size_t first = 0);

}  // namespace nninf::cli
