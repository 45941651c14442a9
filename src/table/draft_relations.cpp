module;

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <utility>
#include <vector>

module nninf.table;

import nninf.text;
import :drafting;
import :header;

namespace nninf {
namespace {

std::vector<std::size_t> codes_in(const Profile& profile, const Places& columns, std::size_t row) {
  std::vector<std::size_t> codes;
  for (const std::size_t k : columns) codes.push_back(profile.columns[k].codes[row]);
  return codes;
}

/// For each of the leader's values, the follower's. Nothing if some value has two.
std::optional<std::vector<std::size_t>> mapping(const ColumnProfile& leader, const ColumnProfile& follower,
                                                const std::vector<std::size_t>& rows, std::size_t& repeats) {
  std::vector<std::size_t> image(leader.distinct(), ColumnProfile::blank);
  for (const std::size_t row : rows) {
    if (leader.codes[row] == ColumnProfile::blank || follower.codes[row] == ColumnProfile::blank) continue;
    std::size_t& known = image[leader.codes[row]];
    if (known != ColumnProfile::blank && known != follower.codes[row]) return std::nullopt;
    repeats += known == ColumnProfile::blank ? 0 : 1;
    known = follower.codes[row];
  }
  std::erase(image, ColumnProfile::blank);
  return image;
}

/// That two rows have the same value.
double chance_of_match(const ColumnProfile& column) {
  double squares = 0;
  for (const std::size_t count : column.counts)
    squares += static_cast<double>(count) * static_cast<double>(count);
  return squares / std::pow(static_cast<double>(column.filled()), 2);
}

/// Published blends are rounded, and one row in twenty may hold a slip.
std::optional<Mixture> as_mixture(const Profile& profile, const Places& parts,
                                  const std::vector<std::size_t>& rows) {
  constexpr double tolerance = 0.01;  // of the total
  constexpr double part_tolerance =
      0.1;  // of the narrowest part's range, which could otherwise hide in the rounding
  if (rows.size() < parts.size() + 2) return std::nullopt;
  std::vector<double> sums;
  const auto sum_rows = [&](std::size_t count) {
    sums.clear();
    for (const std::size_t row : std::span(rows).first(count)) {
      double sum = 0;
      for (const std::size_t k : parts) {
        const ColumnProfile& part = profile.columns[k];
        sum += part.codes[row] == ColumnProfile::blank ? 0 : part.numbers[part.codes[row]];
      }
      sums.push_back(sum);
    }
    std::sort(sums.begin(), sums.end());
  };
  sum_rows(4);  // a quick look rules out most
  if (sums[2] - sums[1] > 2 * tolerance * sums[2]) return std::nullopt;
  sum_rows(rows.size());
  const double median = sums[sums.size() / 2];
  double room = tolerance * median;
  for (const std::size_t k : parts)
    room = std::min(
        room, part_tolerance * (profile.columns[k].numbers.back() - profile.columns[k].numbers.front()));
  const auto strays =
      std::count_if(sums.begin(), sums.end(), [&](double sum) { return std::abs(sum - median) > room; });
  if (median <= 0 || 20 * static_cast<std::size_t>(strays) > sums.size()) return std::nullopt;
  Mixture mixture{.parts = parts, .is_exact = sums.front() == sums.back()};
  // The roundest number that the rows allow.
  const double spread = std::max(std::min(room, sums.back() - sums.front()), 1e-12 * median);
  for (int digits = 1; std::abs(mixture.total - median) > spread; ++digits)
    mixture.total = parse_number(fmt::format("{:.{}g}", median, digits)).value_or(median);
  return mixture;
}

/// Any subset of a few columns, and among more only neighbours.
std::optional<Mixture> first_mixture(const Profile& profile, const Places& columns,
                                     const std::vector<std::size_t>& rows) {
  constexpr std::size_t most_for_subsets = 10;
  constexpr std::size_t most_parts = 50;
  for (std::size_t size = 2; size <= std::min(columns.size(), most_parts); ++size) {
    for (auto first = columns.begin(); columns.end() - first >= static_cast<std::ptrdiff_t>(size); ++first) {
      if (auto found = as_mixture(profile, {first, first + static_cast<std::ptrdiff_t>(size)}, rows))
        return found;
    }
  }
  for (unsigned set = 1; columns.size() <= most_for_subsets && set < 1U << columns.size(); ++set) {
    Places parts;
    for (std::size_t k = 0; k < columns.size(); ++k) {
      if ((set >> k & 1) != 0) parts.push_back(columns[k]);
    }
    if (auto found = parts.size() > 1 ? as_mixture(profile, parts, rows) : std::nullopt) return found;
  }
  return std::nullopt;
}

}  // namespace

std::vector<std::size_t> different_rows(const Profile& profile, const Places& columns) {
  std::set<std::vector<std::size_t>> seen;
  std::vector<std::size_t> rows;
  for (std::size_t row = 0; row < profile.has_result.size(); ++row) {
    std::vector<std::size_t> codes = codes_in(profile, columns, row);
    const bool is_blank = static_cast<std::size_t>(
                              std::count(codes.begin(), codes.end(), ColumnProfile::blank)) == codes.size();
    if (!is_blank && seen.insert(std::move(codes)).second) rows.push_back(row);
  }
  return rows;
}

bool replicates_differ(const Profile& profile, const Places& columns, const ColumnProfile& outcome) {
  std::map<std::vector<std::size_t>, std::size_t> results;
  for (std::size_t row = 0; row < outcome.codes.size(); ++row) {
    const std::size_t result = outcome.codes[row];
    if (result != ColumnProfile::blank &&
        results.emplace(codes_in(profile, columns, row), result).first->second != result)
      return true;
  }
  return false;
}

bool follows(const ColumnProfile& follower, const ColumnProfile& leader, const std::vector<std::size_t>& rows,
             std::size_t rivals) {
  constexpr double most_chance = 0.01;
  constexpr std::size_t least_in_order = 8;  // 2 of 8! orders rise or fall throughout
  constexpr std::size_t least_kin_in_order = 3;
  std::size_t repeats = 0;
  const std::optional<std::vector<std::size_t>> image = mapping(leader, follower, rows, repeats);
  if (!image) return false;
  const bool is_monotone =
      leader.is_numeric && follower.is_numeric &&
      (std::is_sorted(image->begin(), image->end()) || std::is_sorted(image->rbegin(), image->rend()));
  const bool is_beyond_chance =
      std::pow(chance_of_match(follower), static_cast<double>(repeats)) * static_cast<double>(rivals) <
          most_chance ||
      (is_monotone && follower.distinct() >= least_in_order);
  const bool is_plausible =
      (repeats > 0 && !leader.is_numeric) || (is_monotone && follower.distinct() >= least_kin_in_order);
  if (!is_beyond_chance && !is_plausible) return false;
  // "Base" and "Base SMILES" are kin. A time that has so far risen with the temperature is still a setting.
  if (share_a_word(follower, leader)) return true;
  return is_beyond_chance && !(names_setting(follower) && names_setting(leader));
}

bool decides_blanks(const ColumnProfile& parent, const ColumnProfile& child,
                    const std::vector<bool>& has_result) {
  std::map<std::size_t, bool> blank_with{{ColumnProfile::blank, true}};
  std::size_t rows = 0;
  for (std::size_t row = 0; row < has_result.size(); ++row) {
    const bool is_blank = child.codes[row] == ColumnProfile::blank;
    if (!has_result[row]) continue;
    if (blank_with.try_emplace(parent.codes[row], is_blank).first->second != is_blank) return false;
    ++rows;
  }
  return rows >= 2 * parent.distinct() && child.filled() > 0;
}

std::vector<Mixture> mixtures_among(const Profile& profile, const Places& columns) {
  Places parts = columns;
  std::erase_if(parts, [&](std::size_t k) {
    const ColumnProfile& column = profile.columns[k];
    return !column.is_numeric || column.distinct() < 2 || column.numbers.front() < 0;
  });
  const std::vector<std::size_t> rows = different_rows(profile, parts);
  std::vector<Mixture> mixtures;
  while (std::optional<Mixture> found = first_mixture(profile, parts, rows)) {
    for (const std::size_t k : found->parts) std::erase(parts, k);
    mixtures.push_back(std::move(*found));
  }
  return mixtures;
}

}  // namespace nninf
