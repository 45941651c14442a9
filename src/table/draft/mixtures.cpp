module;

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <utility>
#include <vector>

module nninf.table;

import nninf.text;
import :header;
import :mixtures;
import :profile;

namespace nninf {
namespace {

constexpr double sum_tolerance = 0.01;  // of the total
/// Of the narrowest part's range, which could otherwise hide in the rounding.
constexpr double part_tolerance = 0.1;

double amount(const ColumnProfile& part, std::size_t row) { return part.has(row) ? part.number(row) : 0; }

/// A few rows' sums, which rule out most sets of columns at little cost.
class Glance {
 public:
  explicit Glance(const RowList& rows)
      : rows_(rows.begin(), rows.begin() + std::min<std::ptrdiff_t>(std::ssize(rows), 5)),
        sums_(rows_.size()) {}

  void add(const ColumnProfile& part) {
    for (std::size_t i = 0; i < rows_.size(); ++i) sums_[i] += amount(part, rows_[i]);
  }

  /// All but one of them.
  [[nodiscard]] bool sums_agree() const {
    const auto agrees_with_rest = [&](double sum) {
      const auto is_far = [&](double other) { return std::abs(other - sum) > 2 * sum_tolerance * sum; };
      return std::count_if(sums_.begin(), sums_.end(), is_far) <= 1;
    };
    return sums_.size() > 1 && (agrees_with_rest(sums_[0]) || agrees_with_rest(sums_[1]));
  }

 private:
  RowList rows_;
  std::vector<double> sums_;
};

std::optional<Mixture> as_mixture(const Profile& profile, const Places& parts, bool are_neighbours) {
  std::vector<double> sums;
  for (const std::size_t row : profile.different_rows(parts)) {
    double& sum = sums.emplace_back();
    for (const std::size_t k : parts) sum += amount(profile[k], row);
  }
  std::sort(sums.begin(), sums.end());
  const double median = sums[sums.size() / 2];
  double room = sum_tolerance * median;
  for (const std::size_t k : parts) room = std::min(room, part_tolerance * profile[k].range());
  const auto strays =
      std::count_if(sums.begin(), sums.end(), [&](double sum) { return std::abs(sum - median) > room; });
  if (median <= 0 || 20 * static_cast<std::size_t>(strays) > sums.size()) return std::nullopt;
  Mixture mixture{.parts = parts, .is_exact = sums.front() == sums.back()};
  // The roundest number that the rows allow.
  const double spread = std::max(std::min(room, sums.back() - sums.front()), 1e-12 * median);
  for (int digits = 1; std::abs(mixture.total - median) > spread; ++digits)
    mixture.total = parse_number(fmt::format("{:.{}g}", median, digits)).value_or(median);
  if (sums.size() >= parts.size() + 2) return mixture;

  // With few blends, the sum must be exact but for rounding, and be a whole or else that of neighbours.
  const bool is_whole = mixture.total == 1 || mixture.total == 100;
  const bool is_close = sums.back() - sums.front() <= (is_whole ? 0.002 : 1e-12) * median;
  mixture.is_doubtful = !is_whole || sums.size() < 3;
  return is_close && (is_whole || (are_neighbours && sums.size() >= 3)) ? std::optional(mixture)
                                                                        : std::nullopt;
}

/// Neighbours, from the one at `first` on.
std::optional<Mixture> mixture_from(const Profile& profile, std::span<const std::size_t> columns,
                                    const RowList& rows) {
  constexpr std::size_t most_parts = 50;
  Glance glance(rows);
  for (std::size_t size = 1; size <= std::min(columns.size(), most_parts); ++size) {
    glance.add(profile[columns[size - 1]]);
    if (size == 1 || !glance.sums_agree()) continue;
    if (auto found =
            as_mixture(profile, {columns.begin(), columns.begin() + static_cast<std::ptrdiff_t>(size)}, true))
      return found;
  }
  return std::nullopt;
}

std::optional<Mixture> mixture_in_any_subset(const Profile& profile, const Places& columns,
                                             const RowList& rows) {
  constexpr std::size_t most_columns = 10;
  for (unsigned set = 1; columns.size() <= most_columns && set < 1U << columns.size(); ++set) {
    Places parts;
    Glance glance(rows);
    for (std::size_t k = 0; k < columns.size(); ++k) {
      if ((set >> k & 1) == 0) continue;
      parts.push_back(columns[k]);
      glance.add(profile[columns[k]]);
    }
    if (auto found =
            parts.size() > 1 && glance.sums_agree() ? as_mixture(profile, parts, false) : std::nullopt)
      return found;
  }
  return std::nullopt;
}

}  // namespace

std::vector<Mixture> mixtures_among(const Profile& profile, const Places& columns) {
  Places amounts = columns;
  std::erase_if(amounts, [&](std::size_t k) {
    return !profile[k].is_numeric || profile[k].distinct() < 2 || profile[k].numbers.front() < 0;
  });
  const RowList rows = profile.different_rows(amounts);
  std::vector<Mixture> mixtures;
  Places rest;
  for (std::span<const std::size_t> ahead = amounts; !ahead.empty();) {
    std::optional<Mixture> found = mixture_from(profile, ahead, rows);
    if (!found) rest.push_back(ahead.front());
    ahead = ahead.subspan(found ? found->parts.size() : 1);
    if (found) mixtures.push_back(std::move(*found));
  }
  while (std::optional<Mixture> found = mixture_in_any_subset(profile, rest, rows)) {
    for (const std::size_t k : found->parts) std::erase(rest, k);
    mixtures.push_back(std::move(*found));
  }
  return mixtures;
}

}  // namespace nninf
