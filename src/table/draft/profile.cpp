module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <unordered_map>
#include <utility>
#include <variant>
#include <vector>

module nninf.table;

import nninf.space;
import nninf.text;
import :body;
import :cells;
import :dates;
import :header;
import :names;
import :notes;
import :profile;
import :records;
import :rows;
import :units;
import :words;

namespace nninf {
namespace {

constexpr std::size_t most_levels = 12;

/// A column whose labels are all of its spellings.
void add_cell(ColumnProfile& column, std::unordered_map<std::string, std::size_t>& codes,
              std::string_view cell) {
  std::size_t code = ColumnProfile::blank;
  if (is_ditto(cell) && !column.codes.empty()) {
    code = column.codes.back();
  } else if (!formula_in(cell).empty() ||
             (trimmed(cell).starts_with('#') && is_spreadsheet_error(word_of(cell)))) {
    ++column.broken;
  } else if (const std::string_view text = unguarded(trimmed(cell));
             !trimmed(text).empty() && text != "#N/A") {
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

/// The label of which a spreadsheet has made the time or date with this code. Failing that, the code itself.
std::size_t unmangled(const ColumnProfile& column, std::size_t code) {
  const std::string& label = column.labels[code];
  if (column.distinct() > most_levels * 2 || !(looks_like_time(label) || looks_like_date(label))) return code;
  const auto found = std::find_if(column.labels.begin(), column.labels.end(),
                                  [&](const std::string& other) { return may_have_become(other, label); });
  return found == column.labels.end() ? code : static_cast<std::size_t>(found - column.labels.begin());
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
    const std::size_t kept = is_stray && usual != code ? usual : unmangled(column, code);
    if (codes[kept] == ColumnProfile::blank) {
      codes[kept] = labels.size();
      labels.push_back(column.labels[kept]);
    }
    codes[code] = codes[kept];
  }
  recode(column, codes, labels.size());
  column.labels = std::move(labels);
}

Levels levels_of(const ColumnProfile& column) {
  std::vector<std::size_t> counts(column.distinct());
  std::size_t seen = 0;
  std::size_t recurring = 0;
  std::size_t filled = 0;
  Levels levels;
  const std::size_t opening = column.opening_rows();
  for (std::size_t row = 0; row < column.codes.size(); ++row) {
    if (!column.has(row)) continue;
    ++filled;
    const std::size_t count = ++counts[column.codes[row]];
    seen += count == 1 ? 1 : 0;
    recurring += count == 2 ? 1 : 0;
    const bool are_few = seen <= most_levels || recurring == seen || !column.is_numeric;
    // A composite design has its two axial levels only once.
    if (row + 1 >= opening && are_few && 2 * recurring >= seen && 3 * seen <= 2 * filled)
      levels =
          levels.count > 0 ? Levels{levels.count, levels.since, row + 1} : Levels{seen, row + 1, row + 1};
  }
  // A campaign's first results may well be alike.
  return column.hints.result && 2 * levels.rows < column.codes.size() ? Levels{} : levels;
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

bool ColumnProfile::is_boolean() const {
  if (labels.size() != 2) return false;
  const std::optional<double> first = flag_of(word_of(labels[0]));
  const std::optional<double> second = flag_of(word_of(labels[1]));
  return first && second && first != second;
}

bool ColumnProfile::is_switch() const { return numbers == std::vector<double>{0, 1}; }

Value ColumnProfile::value(std::size_t code) const {
  if (is_numeric) return numbers[code];
  if (is_boolean()) return flag_of(word_of(labels[code])).value_or(0);
  return labels[code];
}

std::size_t ColumnProfile::opening_rows() const {
  std::vector<bool> seen(distinct());
  std::size_t rows = 0;
  for (std::size_t row = 0; row < codes.size(); ++row) {
    if (!has(row) || seen[codes[row]]) continue;
    seen[codes[row]] = true;
    if (!is_numeric || codes[row] == 0 || codes[row] + 1 == distinct()) rows = row + 1;
  }
  return rows;
}

std::vector<std::size_t> Profile::codes_in(const Places& places, std::size_t row) const {
  std::vector<std::size_t> codes;
  for (const std::size_t k : places) codes.push_back(columns[k].codes[row]);
  return codes;
}

RowList Profile::different_rows(const Places& places) const {
  std::set<std::vector<std::size_t>> seen{std::vector(places.size(), ColumnProfile::blank)};
  RowList found;
  for (std::size_t row = 0; row < rows(); ++row) {
    if (seen.insert(codes_in(places, row)).second) found.push_back(row);
  }
  return found;
}

Profile profile_of(const Header& header) {
  Places all(header.record.cells.size());
  std::iota(all.begin(), all.end(), 0);
  Places named = all;  // a note or a sum in the margin makes no experiment
  std::erase_if(named, [&](std::size_t k) { return header.name(k).empty(); });
  Notes problems;
  const Body body(header, named, {}, problems);
  problems.refuse();
  const Places results = header.columns();
  Profile profile{.columns = std::vector<ColumnProfile>(all.size()), .outcomes = results};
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
    column.hints = hints_in(column.name);
    interpret(column, std::move(styles[k]), std::count(results.begin(), results.end(), k) > 0);
    column.levels = levels_of(column);
  }
  return profile;
}

}  // namespace nninf
