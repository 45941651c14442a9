/// Numbers, values and tables as people write them.
export module nninf.report:wording;

import nninf.space;
import nninf.standard;

export namespace nninf {

/// The shortest text that reads back as the same number. Only one that is minute or vast has an exponent.
std::string plain_number(double number);
/// The same, to `digits` significant digits, but to no coarser than a whole number: 2331.7 to three is 2332.
std::string plain_number(double number, int digits);
/// The double nearest to `count` · 10^`exponent`. Requires a whole count.
double decimal(double count, int exponent);
/// The exponent of its first digit. Requires a finite number other than 0.
int magnitude_of(double number);

/// A value for people: to six digits, and an array by its size.
std::string brief(const Value& value);
/// The same, but a number to all its digits.
std::string in_full(const Value& value);
/// A value for a program: exact, and an array's numbers joined by commas.
std::string exact_text(const Value& value);
/// The word "true" or "false" for a boolean's number, and any other value as it is.
Value spelled(const Value& value, const Parameter& parameter);
/// "only when degas is true", or nothing for a parameter that is always active.
std::string conditions_of(const Parameter& parameter, const Space& space);
/// "a, b, c", or the first few "and 7 more".
std::string first_few(const std::vector<std::string>& items);
/// "1 result", "2 results".
std::string counted(std::size_t count, std::string_view noun);

/// With a space for each control character, the two-byte ones of UTF-8 included.
std::string on_one_line(const std::string& text);
/// Its code points.
std::size_t letters_in(std::string_view text);

/// Rows of text, the first of which is the heading.
using Grid = std::vector<std::vector<std::string>>;
/// The rows from `first` on, indented and in columns.
std::string aligned(const Grid& grid, std::size_t first = 0);

}  // namespace nninf
