module;

#include <fast_float/fast_float.h>
#include <fmt/format.h>

#include <optional>
#include <string>
#include <string_view>
#include <system_error>

module nninf.text;

namespace nninf {

std::string number_text(double number) { return fmt::format("{}", number == 0 ? 0.0 : number); }

std::optional<double> parse_number(std::string_view text) {
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  double number = 0;
  const char* const end = text.data() + text.size();
  // NOLINTNEXTLINE(bugprone-suspicious-stringview-data-usage): `end` bounds it
  const auto [stop, error] = fast_float::from_chars(text.data(), end, number);
  if (error == std::errc::invalid_argument || stop != end) return std::nullopt;
  return number;
}

}  // namespace nninf
