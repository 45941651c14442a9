module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <map>
#include <numeric>
#include <set>
#include <string>
#include <variant>
#include <vector>

module nninf.table;

import nninf.space;
import :header;
import :mixtures;
import :parameters;
import :profile;
import :roles;

namespace nninf {
namespace {

/// A screen this large was designed on its levels. A smaller table is a start, to be searched between them.
constexpr std::size_t least_rows_for_screen = 100;

/// The values span decades, and crowd toward the low end as evenly spread ones would not.
bool is_spread_by_ratios(const ColumnProfile& column) {
  constexpr double least_ratio = 30;
  constexpr double highest_mean = 0.37;  // as a share of the range: just above that of 1, 10, 100
  const double low = column.numbers.front();
  const double high = column.numbers.back();
  const double mean = std::accumulate(column.numbers.begin(), column.numbers.end(), 0.0) /
                      static_cast<double>(column.distinct());
  return low > 0 && high >= least_ratio * low && mean - low <= highest_mean * (high - low);
}

/// 65.3, 66.3 and 66.7 between 30 and 110 are readings, not levels.
bool is_well_spaced(const ColumnProfile& column) {
  constexpr double least_gap = 0.02;   // of the range
  constexpr double least_ratio = 1.3;  // for levels that are spread by ratios
  const double range = column.numbers.back() - column.numbers.front();
  const auto are_close = [&](double a, double b) {
    return b - a < least_gap * range && !(a >= 0 && b >= least_ratio * a);
  };
  return std::adjacent_find(column.numbers.begin(), column.numbers.end(), are_close) == column.numbers.end();
}

/// A few values, each used several times.
bool has_levels(const ColumnProfile& column) {
  constexpr std::size_t most_levels = 12;
  constexpr std::size_t least_rows_a_level =
      4;  // in a 3 × 3 design, the values between are still of interest
  if (column.distinct() > most_levels || column.filled() < least_rows_a_level * column.distinct())
    return false;
  if (column.filled() >= least_rows_for_screen) return true;
  // A search that has converged repeats one value of a range, and has tried the others once or twice.
  const auto [rarest, commonest] = std::minmax_element(column.counts.begin(), column.counts.end());
  if (column.distinct() <= 2 || *rarest < least_rows_a_level) return false;
  // It may also repeat a new value, which then first stands further down than a planned level would.
  const std::size_t early =
      std::min(std::max(column.opening_rows(), (2 * column.distinct()) + 2), column.codes.size());
  std::set<std::size_t> seen(column.codes.begin(), column.codes.begin() + static_cast<std::ptrdiff_t>(early));
  seen.erase(ColumnProfile::blank);
  return seen.size() == column.distinct() ? 3 * *rarest >= *commonest : 4 * *rarest >= 3 * *commonest;
}

/// Whether a small table's levels are only where its ranges were sampled. They are if it has a centre point,
/// or if its first rows had used up half of their combinations.
bool samples_ranges(const Profile& profile, const Places& settings) {
  if (profile.rows() >= least_rows_for_screen) return false;
  std::size_t opening = 0;
  for (const std::size_t k : settings) opening = std::max(opening, profile[k].opening_rows());
  std::vector<std::set<std::size_t>> values(settings.size());
  std::set<std::vector<std::size_t>> tried;
  const auto results =
      static_cast<std::size_t>(std::count(profile.has_result.begin(), profile.has_result.end(), true));
  const bool lists_untried = lists_candidates(results, profile.rows() - results);
  for (std::size_t row = 0; row < profile.rows(); ++row) {
    double combinations = 1;
    std::size_t numeric = 0;
    std::size_t central = 0;
    for (std::size_t i = 0; i < settings.size(); ++i) {
      const ColumnProfile& column = profile[settings[i]];
      values[i].insert(column.codes[row]);
      combinations *= static_cast<double>(values[i].size());
      if (!column.is_numeric || !column.has(row) || column.is_switch()) continue;
      ++numeric;
      central +=
          std::abs(column.number(row) - column.numbers.front() - (column.range() / 2)) < 0.01 * column.range()
              ? 1
              : 0;
    }
    tried.insert(profile.codes_in(settings, row));
    if (numeric > 1 && central == numeric) return true;
    if (!lists_untried && row + 1 >= opening && 2 * static_cast<double>(tried.size()) > combinations)
      return true;
  }
  return false;
}

Parameter range_for(const ColumnProfile& column, bool may_be_whole) {
  constexpr double least_span_with_unit = 20;  // 2.5 h is as good a setting as 2 h, and 82.5 °C hardly needed
  const double low = column.numbers.front();
  const double high = column.numbers.back();
  const bool is_physical = !column.unit.empty() || column.hints.setting;
  const bool is_whole =
      may_be_whole && column.is_whole() && (!is_physical || high - low >= least_span_with_unit);
  return {.name = column.name,
          .type = is_whole ? Parameter::Type::integer : Parameter::Type::real,
          .low = low,
          .high = high,
          .log = is_spread_by_ratios(column)};
}

Condition condition_for(const ColumnProfile& parent, const ColumnProfile& child) {
  std::set<std::size_t> codes;
  for (std::size_t row = 0; row < child.codes.size(); ++row) {
    if (child.codes[row] != ColumnProfile::blank && parent.codes[row] != ColumnProfile::blank)
      codes.insert(parent.codes[row]);
  }
  Condition condition{.name = parent.name};
  for (const std::size_t code : codes) {
    if (parent.is_numeric) {
      condition.values.emplace_back(parent.numbers[code]);
    } else if (parent.is_boolean()) {
      condition.values.emplace_back(parent.value(code) == Value(1.0) ? "true" : "false");
    } else {
      condition.values.emplace_back(parent.labels[code]);
    }
  }
  return condition;
}

}  // namespace

std::vector<Parameter> parameters_for(const Profile& profile, const Roles& roles) {
  std::map<std::size_t, bool> parts;  // whether each part of a mixture may be whole
  for (const Mixture& mixture : roles.mixtures) {
    const auto is_whole = [&](std::size_t part) { return profile[part].is_whole(); };
    const bool are_whole =
        mixture.is_exact && std::all_of(mixture.parts.begin(), mixture.parts.end(), is_whole);
    for (const std::size_t k : mixture.parts) parts[k] = are_whole;
  }
  const bool with_levels = !samples_ranges(profile, roles.settings);
  std::vector<Parameter> parameters;
  for (const std::size_t k : roles.settings) {
    const ColumnProfile& column = profile[k];
    if (!column.is_numeric) {
      parameters.push_back(column.is_boolean() ? boolean(column.name) : choice(column.name, column.labels));
    } else if (parts.contains(k)) {
      parameters.push_back(range_for(column, parts.at(k)));
      parameters.back().log = false;
    } else if ((with_levels && has_levels(column) && is_well_spaced(column)) || column.is_switch() ||
               column.distinct() == 1) {
      parameters.push_back(ordinal(column.name, column.numbers));
    } else {
      parameters.push_back(range_for(column, true));
    }
    if (roles.parents.contains(k))
      parameters.back().when = {condition_for(profile[roles.parents.at(k)], column)};
  }
  return parameters;
}

double combinations_of(const std::vector<Parameter>& parameters) {
  double count = 1;
  for (const Parameter& parameter : parameters) {
    if (parameter.type == Parameter::Type::real) return std::numeric_limits<double>::infinity();
    if (parameter.type == Parameter::Type::boolean) count *= 2;
    if (parameter.type == Parameter::Type::integer) count *= parameter.high - parameter.low + 1;
    count *= static_cast<double>(std::max<std::size_t>(parameter.values.size(), 1));
  }
  return count;
}

}  // namespace nninf
