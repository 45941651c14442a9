module;

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cstddef>
#include <string>
#include <string_view>

#include "unicode.hpp"

module nninf.text;

namespace nninf {
namespace {

constexpr char32_t replacement = 0xFFFD;

bool is_one_of(char32_t code, std::u32string_view set) { return set.find(code) != std::u32string_view::npos; }
bool is_invisible(char32_t code) { return is_one_of(code, U"\u00AD\u200B\u200E\u200F\u2060\uFEFF"); }
bool is_space(char32_t code) {
  if (code < 0x80) return code == ' ' || (code >= '\t' && code <= '\r');
  return (code >= 0x2000 && code <= 0x200A) || is_one_of(code, U"\u00A0\u202F\u3000") || is_invisible(code);
}

/// For the Latin-1, Greek and Cyrillic alphabets.
char32_t lower_case(char32_t code) {
  const bool capital = (code >= 'A' && code <= 'Z') || (code >= U'À' && code <= U'Þ' && code != U'×') ||
                       (code >= U'Α' && code <= U'Ω') || (code >= U'А' && code <= U'Я');
  return capital ? code + 0x20 : code;
}

char32_t plain_form(char32_t code) {
  if (code < 0x80) return code;
  if (code >= U'！' && code <= U'～') return code - U'！' + '!';
  if (is_one_of(code, U"‘’")) return '\'';
  if (is_one_of(code, U"“”")) return '"';
  if (is_one_of(code, U"‐‑–—−")) return '-';
  return code == U'\u00B5' ? U'\u03BC' : code;  // the micro sign is a mu
}

/// Writes an accented Latin-1 letter as its base and a combining accent.
void append_decomposed(std::string& key, char32_t code) {
  constexpr std::u32string_view letters = U"àáâãäåçèéêëìíîïñòóôõöùúûüýÿ";
  constexpr std::string_view bases = "aaaaaaceeeeiiiinooooouuuuyy";
  constexpr std::array<char32_t, letters.size()> accents{0, 1, 2, 3, 8, 10, 39, 0, 1, 2, 8, 0, 1, 2,
                                                         8, 3, 0, 1, 2, 3,  8,  0, 1, 2, 8, 1, 8};
  if (const std::size_t at = code < 0x80 ? std::string::npos : letters.find(code); at != std::string::npos) {
    key += bases[at];
    code = 0x300 + accents[at];
  }
  unicode::append(key, code);
}

}  // namespace

std::string_view trimmed(std::string_view text) {
  std::size_t begin = text.size();
  std::size_t end = text.size();
  for (std::string_view rest = text; !rest.empty();) {
    const std::size_t at = text.size() - rest.size();
    if (is_space(unicode::take(rest).value_or(replacement))) continue;
    begin = std::min(begin, at);
    end = text.size() - rest.size();
  }
  return text.substr(begin, end - begin);
}

std::string folded(std::string_view text) {
  std::string key;
  for (text = trimmed(text); !text.empty();) {
    const char32_t code = unicode::take(text).value_or(replacement);
    if (!is_space(code)) {
      append_decomposed(key, lower_case(plain_form(code)));
    } else if (!is_invisible(code) && !key.ends_with(' ')) {
      key += ' ';
    }
  }
  return key;
}

std::string in_quotes(std::string_view text) {
  constexpr std::size_t longest = 120;
  std::string shown;
  while (!text.empty() && shown.size() < longest) {
    const char32_t code = unicode::take(text).value_or(replacement);
    if (code < ' ' || (code >= 0x7F && code < 0xA0)) {
      shown += fmt::format("\\x{:02x}", static_cast<unsigned>(code));
    } else {
      unicode::append(shown, code);
    }
  }
  return '"' + shown + (text.empty() ? "\"" : "…\"");
}

std::string excerpt(std::string_view bytes, std::size_t most_bytes) {
  constexpr std::string_view ellipsis = "…";
  std::string text;
  std::size_t cut = 0;  // the last place that leaves room for the ellipsis
  while (!bytes.empty()) {
    const char32_t code = unicode::take(bytes).value_or(0);
    unicode::append(text, code == 0 ? replacement : code);
    if (text.size() > most_bytes) return text.substr(0, cut).append(ellipsis);
    if (text.size() + ellipsis.size() <= most_bytes) cut = text.size();
  }
  return text;
}

}  // namespace nninf
