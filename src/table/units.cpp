module;

#include <algorithm>
#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

module nninf.table;

import nninf.text;
import :numbers;
import :records;
import :units;
import :words;

namespace nninf {
namespace {

/// Removes the first of `marks`, which stand between bars, with which `text` begins or ends.
bool take_mark(std::string_view& text, std::string_view marks, bool at_end = false) {
  for (std::size_t begin = 0, end = 0; begin < marks.size(); begin = end + 1) {
    end = std::min(marks.find('|', begin), marks.size());
    const std::string_view mark = marks.substr(begin, end - begin);
    if (!(at_end ? text.ends_with(mark) : text.starts_with(mark))) continue;
    text = text.substr(at_end ? 0 : mark.size(), text.size() - mark.size());
    return true;
  }
  return false;
}

/// Removes and returns all that may belong to a number, up to its last digit.
std::string_view take_digits(std::string_view& text) {
  const auto is_digit = [](std::string_view rest) {
    return !rest.empty() && rest[0] >= '0' && rest[0] <= '9';
  };
  std::size_t size = 0;
  std::string_view rest = text;
  take_mark(rest, "+|-|−|–");
  do {
    for (; is_digit(rest); size = text.size() - rest.size()) rest.remove_prefix(1);
  } while (take_mark(rest, ".|,|'|’| |\u00A0|\u202F|e-|e+|e|E-|E+|E") && is_digit(rest));
  const std::string_view digits = text.substr(0, size);
  text = trimmed(text.substr(size));
  return digits;
}

/// A unit as a multiple of its base.
struct Measure {
  std::string_view base;
  double size = 1;
};

std::optional<Measure> measure_of(std::string_view unit) {
  static constexpr std::array<std::pair<std::string_view, Measure>, 10> spellings{{
      {"sec|secs|second|seconds", {"s"}},
      {"min|mins|minute|minutes", {"s", 60}},
      {"h|hr|hrs|hour|hours", {"s", 3600}},
      {"d|day|days", {"s", 86400}},
      {"°c|° c|ºc|˚c|℃|degc|deg c|oc|celsius", {"°C"}},
      {"°f|ºf|degf", {"°F"}},
      {"eq|equiv|equivs|equivalents", {"eq"}},
      {"mol%|mol %|mol-%", {"mol%"}},
      {"wt%|wt %|wt.%|wt-%", {"wt%"}},
      {"%|percent|pct", {"%"}},
  }};
  static constexpr std::array<std::pair<std::string_view, double>, 8> prefixes{
      {{"", 1}, {"n", 1e-9}, {"u|µ|μ", 1e-6}, {"m", 1e-3}, {"c", 1e-2}, {"k", 1e3}, {"M", 1e6}, {"G", 1e9}}};
  if (unit.size() > 1 && unit.ends_with('.')) unit.remove_suffix(1);
  const std::string word = folded(unit);
  for (const auto& [words, measure] : spellings) {
    if (is_among(word, words)) return measure;
  }
  if (unit == "C") return Measure{"°C"};
  if (is_among(word, "rpm|psi|atm|torr|ppm|ppb|sccm|vol%|°|deg|$|€|£|¥|usd|eur") || unit == "K")
    return Measure{unit};
  for (const auto& [prefix, size] : prefixes) {
    std::string_view base = unit;
    if (!prefix.empty() && !take_mark(base, prefix)) continue;
    if (is_among(base, "s|g|l|L|m|M|mol|Pa|bar|V|A|W|J|N|S|Hz|B"))
      return Measure{base == "l" ? "L" : base, size};
  }
  return std::nullopt;
}

}  // namespace

std::optional<Quantity> quantity_of(std::string_view cell, std::string_view stated) {
  const auto is_number = [](std::string_view digits) {
    const Readings readings = readings_of(digits);
    return readings.with_point || readings.with_comma;
  };
  cell = trimmed(cell);
  if (is_number(cell)) return Quantity{.digits = cell};
  cell = unguarded(cell);
  Quantity quantity;
  quantity.is_bound = take_mark(cell, "<=|>=|<|>|≤|≥|⩽|⩾|＜|＞");
  quantity.is_hedged = take_mark(cell, "~|∼|≈|ca.|approx.|about|circa");
  while (take_mark(cell, "*|†|‡|ᵃ|ᵇ|ᶜ|[a]|[b]|[c]|[d]", true)) quantity.is_hedged = true;
  cell = trimmed(cell);
  if (const std::string_view before = cell; take_mark(cell, "$|€|£|¥"))
    quantity.unit = before.substr(0, before.size() - cell.size());
  cell = trimmed(cell);
  quantity.digits = take_digits(cell);
  if (take_mark(cell, "±|+/-|+-")) {
    cell = trimmed(cell);
    if (!is_number(take_digits(cell))) return std::nullopt;
    quantity.is_hedged = true;
  }
  if (!is_number(quantity.digits)) return std::nullopt;
  if (cell.empty()) return quantity;
  if (!quantity.unit.empty() || (cell != stated && !is_known_unit(cell))) return std::nullopt;
  quantity.unit = cell;
  return quantity;
}

bool is_known_unit(std::string_view unit) {
  const std::size_t slash = unit.find('/');
  return measure_of(unit.substr(0, slash)) && (slash == unit.npos || measure_of(unit.substr(slash + 1)));
}

std::optional<double> unit_ratio(std::string_view from, std::string_view to) {
  if (from == to) return 1;
  const std::optional<Measure> a = measure_of(from);
  const std::optional<Measure> b = measure_of(to);
  if (a && b && a->base == b->base) return a->size / b->size;
  const bool are_percentages = from.find('%') != from.npos && to.find('%') != to.npos;
  return are_percentages && (from == "%" || to == "%") ? std::optional(1.0) : std::nullopt;
}

NameAndUnit split_unit(std::string_view header) {
  header = trimmed(header);
  const auto split_at = [&](std::size_t at, std::size_t before, std::size_t after) {
    return NameAndUnit{trimmed(header.substr(0, at)),
                       trimmed(header.substr(at + before, header.size() - at - before - after))};
  };
  if (const std::size_t at = header.rfind("（"); at != header.npos && at > 0 && header.ends_with("）"))
    return split_at(at, 3, 3);
  if (header.ends_with(')') || header.ends_with(']')) {
    const std::size_t at = header.rfind(header.ends_with(')') ? '(' : '[');
    if (at == header.npos || at == 0) return {header};
    const NameAndUnit split = split_at(at, 1, 1);
    if (!parse_number(split.unit)) return split;  // "x[2]" is an array's element
    return {header};
  }
  for (const char mark : {'/', ',', '_', ' '}) {
    const std::size_t at = mark == '/' ? header.find(mark) : header.rfind(mark);
    if (at == header.npos || at == 0) continue;
    const NameAndUnit split = split_at(at, 1, 0);
    // "solvent A" and "catalyst_B" are names.
    const bool may_be_name =
        split.unit.size() == 1 && !is_among(split.unit, "h|%") && (mark == '_' || mark == ' ');
    if (!may_be_name && is_known_unit(split.unit)) return split;
  }
  return header.size() > 1 && header.ends_with('%') ? split_at(header.size() - 1, 0, 0) : NameAndUnit{header};
}

}  // namespace nninf
