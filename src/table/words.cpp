module;

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

module nninf.table;

import nninf.text;
import nninf.workbook;
import :records;
import :words;

namespace nninf {
namespace {

constexpr std::array<std::pair<std::string_view, std::string_view>, 6> flag_words{
    {{"false", "true"}, {"no", "yes"}, {"off", "on"}, {"n", "y"}, {"f", "t"}, {"0", "1"}}};

}  // namespace

std::string word_of(std::string_view cell) { return folded(unguarded(trimmed(cell))); }

bool is_among(std::string_view word, std::string_view words) {
  for (std::size_t begin = 0, end = 0; begin < words.size(); begin = end + 1) {
    end = std::min(words.find('|', begin), words.size());
    if (words.substr(begin, end - begin) == word) return true;
  }
  return false;
}

bool means_pending(std::string_view word) { return word.empty() || word == "pending"; }

bool means_missing(std::string_view word) {
  return is_among(word, "na|n/a|n.a.|#n/a|<na>|null|\\n|none|-|--|?|tbd|running");
}

bool means_failed(std::string_view word) {
  const auto number = parse_number(word);
  return (number && !std::isfinite(*number)) || is_among(word, "failed|fail|error") || is_formula_error(word);
}

bool is_formula_error(std::string_view word) { return is_among(word, "#div/0!|#num!|#value!"); }

bool is_spreadsheet_error(std::string_view word) {
  return is_formula_error(word) || is_among(word, "#ref!|#name?|#null!|#spill!|#calc!") ||
         (word.size() == 7 && word.starts_with("err:5"));
}

std::string_view formula_in(std::string_view cell) {
  cell = trimmed(cell);
  if (cell.starts_with(uncalculated_mark)) return cell.substr(uncalculated_mark.size());
  // `="010"` is text, and "=O" a group of atoms.
  const bool is_formula =
      cell.starts_with('=') && !cell.starts_with("=\"") && cell.find_first_of("(0123456789") != cell.npos;
  return is_formula ? cell : "";
}

bool means_zero(std::string_view word) {
  return is_among(word,
                  "n.d.|n.d|nd|n. d.|not detected|trace|traces|n.r.|nr|no reaction|<lod|< lod|<loq|< loq");
}

bool is_result_word(std::string_view word) {
  return means_pending(word) || means_missing(word) || means_failed(word) || means_zero(word);
}

bool is_ditto(std::string_view cell) {
  return cell.size() <= 6 && is_among(trimmed(cell), "\"|〃|”|″|ditto");
}

bool names_summary(std::string_view word) {
  constexpr std::string_view leads = "total|totals|subtotal|sum|average|mean|median";
  constexpr std::string_view others =
      "grand total|avg|sd|std|stdev|stddev|std dev|st dev|standard "
      "deviation|sem|variance|max|maximum|min|minimum|"
      "count|summe|gesamt|mittelwert|moyenne|promedio";
  if (word.size() > 40) return false;
  std::string plain(word);
  std::erase_if(plain, [](char letter) { return letter == '.' || letter == ':'; });
  const bool is_short = std::count(plain.begin(), plain.end(), ' ') <= 2;
  return is_among(plain, others) || (is_short && is_among(plain.substr(0, plain.find(' ')), leads));
}

std::optional<double> flag_of(std::string_view word) {
  for (const auto& [no, yes] : flag_words) {
    if (word == no || word == yes) return word == yes ? 1 : 0;
  }
  return std::nullopt;
}

std::string flag_like(std::string_view example, bool flag) {
  const std::string word = word_of(example);
  const auto found = std::find_if(flag_words.begin(), flag_words.end(), [&](const auto& pair) {
    return word == pair.first || word == pair.second;
  });
  if (found == flag_words.end()) return flag ? "true" : "false";
  std::string text(flag ? found->second : found->first);
  example = trimmed(example);
  for (std::size_t i = 0; i < text.size(); ++i) {
    const char model = i == 0 ? example.front() : example.back();
    if (model >= 'A' && model <= 'Z') text[i] = static_cast<char>(text[i] - 'a' + 'A');
  }
  return text;
}

std::string loose_name(std::string_view name) {
  std::string key = folded(name);
  std::replace_if(key.begin(), key.end(), [](char letter) { return letter == '_' || letter == '-'; }, ' ');
  return key;
}

std::string_view without_factor_letter(std::string_view name) {
  const std::size_t colon = name.find(':');
  const bool is_lettered = (colon == 1 || (colon == 2 && name[0] == 'R')) && name[0] >= 'A' &&
                           name[0] <= 'Z' && name.size() > colon + 1;
  return is_lettered ? trimmed(name.substr(colon + 1)) : name;
}

std::string bare_label(std::string_view label) {
  std::string letters = folded(label);
  std::erase_if(
      letters, [](char letter) { return std::string_view(" -_.,'").find(letter) != std::string_view::npos; });
  // Within a label these marks have a meaning, as in "1:1". At its ends they have strayed.
  constexpr std::string_view strays = "*?!;:`\"/\\";
  const std::size_t first = letters.find_first_not_of(strays);
  return first == letters.npos ? letters
                               : letters.substr(first, letters.find_last_not_of(strays) + 1 - first);
}

bool is_slip_for(std::string_view a, std::string_view b) {
  constexpr std::size_t least_length = 4;
  if (std::min(a.size(), b.size()) < least_length || a == b) return false;
  for (; !a.empty() && !b.empty() && a.front() == b.front(); a.remove_prefix(1)) b.remove_prefix(1);
  for (; !a.empty() && !b.empty() && a.back() == b.back(); a.remove_suffix(1)) b.remove_suffix(1);
  const bool swapped = a.size() == 2 && b.size() == 2 && a[0] == b[1] && a[1] == b[0];
  const auto is_wordy = [](std::string_view part) { return part.find_first_of("0123456789") == part.npos; };
  return (swapped || (a.size() <= 1 && b.size() <= 1)) && is_wordy(a) && is_wordy(b);
}

}  // namespace nninf
