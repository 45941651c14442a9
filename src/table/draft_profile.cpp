module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <utility>
#include <vector>

module nninf.table;

import nninf.space;
import nninf.text;
import :body;
import :cells;
import :drafting;
import :header;
import :notes;
import :records;
import :rows;
import :units;
import :words;

namespace nninf {
namespace {

constexpr std::size_t most_levels = 12;
constexpr std::size_t least_rows_a_level = 4;  // in a 3 × 3 design, the values between are still of interest

/// A column whose labels are all of its spellings.
void add_cell(ColumnProfile& column, std::unordered_map<std::string, std::size_t>& codes,
              std::string_view cell) {
  std::size_t code = ColumnProfile::blank;
  if (is_ditto(cell) && !column.codes.empty()) {
    code = column.codes.back();
  } else if (const std::string_view text = unguarded(trimmed(cell)); !trimmed(text).empty()) {
    code = codes.try_emplace(std::string(text), codes.size()).first->second;
    if (code == column.labels.size()) column.labels.emplace_back(text);
  }
  column.codes.push_back(code);
}

/// `codes` gives the new code of each old one.
void recode(ColumnProfile& column, const std::vector<std::size_t>& codes, std::size_t distinct) {
  column.counts.assign(distinct, 0);
  for (std::size_t& code : column.codes) {
    if (code != ColumnProfile::blank) code = codes[code];
    if (code != ColumnProfile::blank) ++column.counts[code];
  }
}

/// Numbers, perhaps with slips that the reader will refuse. A few values with a word that recurs, such as
/// "rt, 40, 60", are labels.
bool holds_numbers(const ColumnProfile& column, const std::vector<std::optional<double>>& numbers) {
  std::size_t numeric = 0;
  std::size_t wordy = 0;
  bool word_recurs = false;
  for (std::size_t code = 0; code < numbers.size(); ++code) {
    const std::string word = numbers[code] ? "" : word_of(column.labels[code]);
    if (numbers[code] || quantity_of(column.labels[code])) {
      numeric += column.counts[code];
    } else if (!is_result_word(word) || word == "none") {
      wordy += column.counts[code];
      word_recurs = word_recurs || column.counts[code] > 1;
    }
  }
  return numeric > wordy && !(word_recurs && column.distinct() <= most_levels);
}

void make_numeric(ColumnProfile& column, const std::vector<std::optional<double>>& numbers) {
  for (const std::optional<double>& number : numbers) {
    if (number) column.numbers.push_back(*number);
  }
  std::sort(column.numbers.begin(), column.numbers.end());
  column.numbers.erase(std::unique(column.numbers.begin(), column.numbers.end()), column.numbers.end());
  std::vector<std::size_t> codes;
  for (const std::optional<double>& number : numbers) {
    const auto at = std::lower_bound(column.numbers.begin(), column.numbers.end(), number.value_or(0));
    codes.push_back(number ? static_cast<std::size_t>(at - column.numbers.begin()) : ColumnProfile::blank);
  }
  recode(column, codes, column.numbers.size());
  column.labels.clear();
  column.is_numeric = true;
}

/// "thf" among many "THF" is one label, but "Co" and "CO" may well be two, so the rarer must be much rarer.
void merge_spellings(ColumnProfile& column) {
  std::unordered_map<std::string, std::size_t> commonest;
  for (std::size_t code = 0; code < column.distinct(); ++code) {
    std::size_t& usual = commonest.try_emplace(folded(column.labels[code]), code).first->second;
    if (column.counts[code] > column.counts[usual]) usual = code;
  }
  Names labels;
  std::vector<std::size_t> codes(column.distinct(), ColumnProfile::blank);
  for (std::size_t code = 0; code < column.distinct(); ++code) {
    const std::size_t usual = commonest.at(folded(column.labels[code]));
    const bool is_stray = column.counts[code] == 1 ? column.labels[code].size() > 2
                                                   : 3 * column.counts[code] <= column.counts[usual];
    const std::size_t kept = is_stray ? usual : code;
    if (codes[kept] == ColumnProfile::blank) {
      codes[kept] = labels.size();
      labels.push_back(column.labels[kept]);
    }
    codes[code] = codes[kept];
  }
  recode(column, codes, labels.size());
  column.labels = std::move(labels);
}

void interpret(ColumnProfile& column, ColumnStyle style, bool is_result) {
  std::vector<std::size_t> same(column.labels.size());
  std::iota(same.begin(), same.end(), 0);
  recode(column, same, same.size());
  Notes unheard;  // the reader gives them, with their lines
  ColumnReader reader(std::move(style), unheard, unheard);
  std::vector<std::optional<double>> numbers;
  for (const std::string& label : column.labels) {
    const std::optional<double> number = is_result ? reader.result({label, 0}) : reader.number({label, 0});
    numbers.push_back(number && std::isfinite(*number) ? number : std::nullopt);
    if (const auto quantity = column.unit.empty() ? quantity_of(label) : std::nullopt)
      column.unit = quantity->unit;
  }
  is_result || holds_numbers(column, numbers) ? make_numeric(column, numbers) : merge_spellings(column);
}

}  // namespace

std::size_t ColumnProfile::filled() const {
  return std::accumulate(counts.begin(), counts.end(), std::size_t{0});
}

bool ColumnProfile::is_whole() const {
  const auto is_integer = [](double number) {
    return number == std::trunc(number) && std::abs(number) < 1e15;
  };
  return is_numeric && std::all_of(numbers.begin(), numbers.end(), is_integer);
}

bool ColumnProfile::has_levels() const {
  return distinct() <= most_levels && filled() >= least_rows_a_level * distinct();
}

Profile profile_of(const Header& header) {
  Places all(header.record.cells.size());
  std::iota(all.begin(), all.end(), 0);
  Notes problems;
  const Body body(header, all, {}, problems);
  problems.refuse();
  const Places results = header.columns();
  Profile profile{.columns = std::vector<ColumnProfile>(all.size())};
  std::vector<std::unordered_map<std::string, std::size_t>> codes(all.size());
  body.for_each([&](const Record& record) {
    for (const std::size_t k : all) add_cell(profile.columns[k], codes[k], record.cell(k));
    profile.has_result.push_back(std::any_of(results.begin(), results.end(), [&](std::size_t k) {
      const std::string word = word_of(record.cell(k));
      return !means_pending(word) && !means_missing(word);
    }));
  });
  std::vector<ColumnStyle> styles = styles_of(header, body, all);
  for (const std::size_t k : all) {
    ColumnProfile& column = profile.columns[k];
    column.position = k;
    column.name = styles[k].name;
    column.unit = styles[k].unit;
    interpret(column, std::move(styles[k]), std::count(results.begin(), results.end(), k) > 0);
  }
  return profile;
}

}  // namespace nninf
