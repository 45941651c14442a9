/// As much JSON as the C API needs. It is no part of the wrapper's interface.
#pragma once

#include <cmath>
#include <cstddef>
#include <limits>
#include <locale>
#include <optional>
#include <sstream>
#include <string>
#include <string_view>
#include <vector>

namespace nninf::detail {

inline std::string to_json(std::string_view text) {
  std::string quoted = "\"";
  for (const char letter : text) {
    const auto code = static_cast<unsigned char>(letter);
    if (code < ' ') quoted += std::string("\\u00") + "01"[code / 16] + "0123456789abcdef"[code % 16];
    if (letter == '"' || letter == '\\') quoted += '\\';
    if (code >= ' ') quoted += letter;
  }
  return quoted + '"';
}

inline std::string to_json(double number) {
  std::ostringstream text;
  text.imbue(std::locale::classic());
  text.precision(std::numeric_limits<double>::max_digits10);
  text << number;
  return std::isfinite(number) ? text.str() : "null";
}

/// The items, each as `write` gives it, between the two `brackets`.
template <class Items, class Write>
std::string joined(const char* brackets, const Items& items, Write write) {
  std::string text(1, brackets[0]);
  for (const auto& item : items) text += (text.size() > 1 ? "," : "") + write(item);
  return text + brackets[1];
}

/// A value that the library has written, so it is well formed.
struct Json {
  std::string key;               ///< in its object
  std::optional<double> number;  ///< or a boolean, as 0 or 1
  std::optional<std::string> text;
  std::vector<Json> items;
  bool is_null = true;

  /// Null if there is none.
  const Json& operator[](std::string_view name) const {
    static const Json none;
    for (const Json& item : items) {
      if (item.key == name) return item;
    }
    return none;
  }
  [[nodiscard]] double real() const { return number.value_or(std::numeric_limits<double>::quiet_NaN()); }
  [[nodiscard]] std::size_t whole() const { return static_cast<std::size_t>(number.value_or(0)); }
  [[nodiscard]] std::string string() const { return text.value_or(""); }

  template <class Read>
  [[nodiscard]] auto each(Read read) const {
    std::vector<decltype(read(*this))> all;
    for (const Json& item : items) all.push_back(read(item));
    return all;
  }
};

/// The library escapes only quotes, backslashes and control characters.
inline std::string take_text(std::string_view& rest) {
  std::string text;
  std::size_t at = 1;
  for (; rest[at] != '"'; ++at) {
    if (rest[at] != '\\') {
      text += rest[at];
    } else if (rest[++at] == 'u') {
      text += static_cast<char>(std::stoi(std::string(rest.substr(at + 1, 4)), nullptr, 16));
      at += 4;
    } else {
      const std::size_t named = std::string_view("bfnrt").find(rest[at]);
      text += named == std::string_view::npos ? rest[at] : "\b\f\n\r\t"[named];
    }
  }
  rest.remove_prefix(at + 1);
  return text;
}

/// The library writes no spaces.
inline Json take_json(
    std::string_view& rest) {  // NOLINT(misc-no-recursion): as deep as the library's replies
  Json value;
  const char first = rest.front();
  value.is_null = first == 'n';
  if (first == '"') {
    value.text = take_text(rest);
  } else if (first == '[' || first == '{') {
    for (rest.remove_prefix(1); rest.front() != ']' && rest.front() != '}';) {
      const std::string key = first == '{' ? take_text(rest) : "";
      rest.remove_prefix(first == '{' ? 1 : 0);
      value.items.emplace_back(take_json(rest)).key = key;
      rest.remove_prefix(rest.front() == ',' ? 1 : 0);
    }
    rest.remove_prefix(1);
  } else {
    const std::string word(rest.substr(0, rest.find_first_of(",]}")));
    rest.remove_prefix(word.size());
    std::istringstream digits(word);
    digits.imbue(std::locale::classic());
    if (!value.is_null) value.number = first == 't' ? 1 : 0;
    if (first == '-' || (first >= '0' && first <= '9')) digits >> value.number.emplace();
  }
  return value;
}

inline Json parsed(std::string_view text) { return take_json(text); }

}  // namespace nninf::detail
