module;

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

module nninf.table;

import nninf.space;
import nninf.text;
import :drafting;
import :units;
import :words;

namespace nninf {
namespace {

/// In lower case, without the unit: "Reaction_time (h)" and "reactionTime" have "reaction" and "time".
Names words_in(const ColumnProfile& column) {
  std::string_view name = column.name;
  while (is_known_unit(split_unit(name).unit) || split_unit(name).unit.size() == 1)  // or a footnote's letter
    name = split_unit(name).name;
  const auto is_small = [](char letter) { return letter >= 'a' && letter <= 'z'; };
  const auto is_capital = [](char letter) { return letter >= 'A' && letter <= 'Z'; };
  Names words{""};
  for (std::size_t i = 0; i < name.size(); ++i) {
    const bool is_letter =
        is_small(name[i]) || is_capital(name[i]) || name[i] == '#' || (name[i] & 0x80) != 0;
    const bool begins_word = i > 1 && is_capital(name[i]) && is_small(name[i - 1]) && is_small(name[i - 2]);
    if ((!is_letter || begins_word) && !words.back().empty()) words.emplace_back();
    if (is_letter) words.back() += name[i];
  }
  if (words.size() > 1 && words.back().empty()) words.pop_back();
  for (std::string& word : words) word = folded(word);
  return words;
}

bool has_word(const ColumnProfile& column, std::string_view among) {
  const Names words = words_in(column);
  return std::any_of(words.begin(), words.end(),
                     [&](const std::string& word) { return is_among(word, among); });
}

constexpr std::string_view percentages =
    "yield|yld|ausbeute|rendement|conversion|conv|selectivity|purity|recovery";

}  // namespace

bool names_bookkeeping(const ColumnProfile& column) {
  constexpr std::string_view remarks =
      "note|notes|comment|comments|remark|remarks|observation|observations|description|notiz|bemerkung|date|"
      "datum|"
      "timestamp|operator|chemist|analyst|author|initials|status|priority|reference|notebook|eln|doi|barcode";
  constexpr std::string_view counted =
      "run|entry|id|index|idx|no|nr|#|number|exp|expt|experiment|versuch|sample|trial|row|well|plate|vial|"
      "name|"
      "order|std|unnamed|rank|seed|rep|replicate";
  // "batch" may be a batch's size, but rounds come in order.
  constexpr std::string_view rounds = "batch|round|iteration|generation|block|lot";
  const Names words = words_in(column);
  if (is_among(words.back(), remarks) || is_among(words.front(), "date|notes|comments")) return true;
  if (!column.unit.empty() && column.is_numeric) return false;
  if (column.is_numeric && !column.is_whole()) return false;
  std::size_t of_rounds = 0;
  for (const std::string& word : words) {
    if (!is_among(word, counted) && !is_among(word, rounds)) return false;
    of_rounds += is_among(word, rounds) ? 1 : 0;
  }
  std::vector<std::size_t> codes = column.codes;
  std::erase(codes, ColumnProfile::blank);
  const bool counts_up =
      std::is_sorted(codes.begin(), codes.end()) &&
      (!column.is_numeric || column.numbers.back() < static_cast<double>(2 * column.distinct()));
  return of_rounds < words.size() || counts_up;
}

bool names_measurement(const ColumnProfile& column) {
  return has_word(column, percentages) ||
         has_word(column,
                  "ee|er|dr|impurity|impurities|ton|tof|sty|cost|price|loss|accuracy|"
                  "score|result|measured|rmse|auc|error|err|"
                  "sd|std|stdev|stderr|mean|average|predicted|expected");
}

bool names_setting(const ColumnProfile& column) {
  return has_word(column,
                  "temp|temperature|temperatur|time|zeit|minutes|hours|pressure|conc|concentration|loading|"
                  "equiv|equivalents|ph|speed|rate|flow|dose|solvent|catalyst|ligand|base|additive|reagent");
}

std::optional<Range> range_by_name(const ColumnProfile& column) {
  if (!column.unit.empty() && column.unit != "%") return std::nullopt;
  const std::string word = words_in(column).back();
  if (word == "ee") return Range{-100, 100};  // the excess may be of the other enantiomer
  return is_among(word, percentages) ? std::optional(Range{0, 100}) : std::nullopt;
}

bool share_a_word(const ColumnProfile& a, const ColumnProfile& b) {
  const Names words = words_in(a);
  return std::any_of(words.begin(), words.end(),
                     [&](const std::string& word) { return word.size() > 2 && has_word(b, word); });
}

}  // namespace nninf
