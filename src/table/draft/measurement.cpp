module;

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <map>
#include <numeric>
#include <string>
#include <string_view>
#include <tuple>
#include <utility>
#include <vector>

module nninf.table;

import :dependence;
import :header;
import :measurement;
import :names;
import :profile;

namespace nninf {
namespace {

// The terms of the log odds, set on made-up designs and on public tables. A term of 2 overturns the prior,
// and one of 5 or more is nearly decisive.
namespace weights {
constexpr double prior = -2;  // most columns are settings
constexpr double named_result = 5;
constexpr double named_reading = 1;
constexpr double named_setting = -2.5;
constexpr double marked_factor = -8;
constexpr double unmarked = 8;  // beside marked factors
constexpr double first = -1.5;
constexpr double after_outcome = 3.5;
constexpr double after_result = 1.5;
constexpr double next_to_results = 1;  // enough for a doubt, and no more
constexpr double known_ahead = -5;
constexpr double known_late = 6;
constexpr double sometimes_blank = 1;
constexpr double mostly_blank = 10;
constexpr double levels = -3.5;
constexpr double many_repeats = -1;
constexpr double uneven_levels = -1.8;  // after the outcome, where grades and counts stand
constexpr double clusters = -2;
constexpr double nearly_constant = 2;
constexpr double outside_design = 1.6;  // twice that, if the design is balanced
constexpr double explained = 1.9;
constexpr double closely_explained = 3;  // on top of that
constexpr double tracks_outcome = 1.3;   // for each of the steps below
constexpr double tracks_at_most = 1.9;   // unless in proportion: the outcome follows a dominant setting too
}  // namespace weights

/// Shares of the outcome's variance that a column leaves unexplained: r = 0.87, 0.95, 0.985 and 0.997.
constexpr std::array tracking_steps{0.25, 0.1, 0.03, 0.006};
constexpr std::size_t least_design_rows = 8;

/// Its values gather at a few levels, as those of a setting do when only the weighed amounts are written
/// down.
bool has_clusters(const ColumnProfile& column) {
  constexpr double least_gap = 0.15;   // of the range, between clusters
  constexpr double most_width = 0.08;  // of the range
  double start = column.numbers.front();
  std::size_t rows = column.counts.front();
  for (std::size_t code = 1; code < column.distinct(); ++code) {
    if (column.numbers[code] - column.numbers[code - 1] >= least_gap * column.range()) {
      if (std::exchange(rows, 0) < 2) return false;
      start = column.numbers[code];
    }
    if (column.numbers[code] - start > most_width * column.range()) return false;
    rows += column.counts[code];
  }
  return rows >= 2;
}

/// In the first rows, each value of the other column meets all of the labels equally often.
bool are_crossed(const ColumnProfile& a, const ColumnProfile& b, std::size_t rows) {
  const auto& [labels, other] = a.is_numeric ? std::tie(b, a) : std::tie(a, b);
  std::map<std::size_t, std::vector<std::size_t>> meetings;
  for (std::size_t row = 0; row < rows; ++row) {
    if (labels.has(row))
      ++meetings.try_emplace(other.codes[row], labels.distinct()).first->second[labels.codes[row]];
  }
  return std::all_of(meetings.begin(), meetings.end(), [](const auto& entry) {
    return std::count(entry.second.begin(), entry.second.end(), entry.second.front()) ==
           std::ssize(entry.second);
  });
}

/// In the first rows, each pair of settings is crossed or uncorrelated, or are parts of a symmetric mixture
/// design.
bool is_balanced(const Profile& profile, const Places& settings, std::size_t count) {
  constexpr double tolerance = 0.02;
  RowList rows(count);
  std::iota(rows.begin(), rows.end(), 0);
  double of_parts = 0;
  for (auto a = settings.begin(); a != settings.end(); ++a) {
    for (auto b = settings.begin(); b != a; ++b) {
      if (!profile[*a].is_numeric || !profile[*b].is_numeric) {
        if (!are_crossed(profile[*a], profile[*b], count)) return false;
        continue;
      }
      const double found = correlation(profile[*a], profile[*b], rows, false);
      if (std::abs(found) < tolerance) continue;
      const double others = -1 / found;  // k parts have a correlation of −1 / (k − 1)
      if (found > 0 || std::abs(others - std::round(others)) > tolerance ||
          others + 1 > static_cast<double>(settings.size()) + tolerance)
        return false;
      if (of_parts != 0 && std::abs(found - of_parts) > tolerance) return false;
      of_parts = found;
    }
  }
  return true;
}

/// The term for how closely the column follows the outcome.
double tracking_of(const ColumnProfile& column, const ColumnProfile& outcome, const RowList& rows) {
  constexpr double least_evidence = 7;  // that a correlation is no accident
  constexpr double tolerance = 0.1;     // of the elasticity
  const double linear = correlation(column, outcome, rows, false);
  const double r = std::max(std::abs(linear), std::abs(correlation(column, outcome, rows, true)) - 0.02);
  // A search that has converged may follow one setting alone, which its first rows do not.
  const RowList first(rows.begin(),
                      rows.begin() + std::min<std::ptrdiff_t>(std::ssize(rows), least_design_rows));
  const double rest =
      std::max(1 - (r * r), (1 - std::pow(correlation(column, outcome, first, false), 2)) / 2);
  const auto points = static_cast<double>(std::min(outcome.distinct(), column.distinct()));
  if (-0.5 * (points - 2) * std::log(std::max(rest, 1e-6)) < least_evidence || points < 3) return 0;
  const auto steps =
      std::count_if(tracking_steps.begin(), tracking_steps.end(), [&](double step) { return rest < step; });
  const double elasticity =
      (column.range() / column.numbers.back()) / (outcome.range() / outcome.numbers.back());
  const double term = weights::tracks_outcome * static_cast<double>(steps);
  return linear > 0 && std::abs(elasticity - 1) < tolerance ? term : std::min(term, weights::tracks_at_most);
}

}  // namespace

void Odds::add(double weight, bool holds, std::string_view clause) {
  if (!holds) return;
  log += weight;
  if (weight <= strongest) return;
  strongest = weight;
  sign = clause;
}

double blank_share(const Profile& profile, const ColumnProfile& column) {
  double blanks = 0;
  double rows = 0;
  for (std::size_t row = 0; row < profile.rows(); ++row) {
    rows += profile.has_result[row] ? 1 : 0;
    blanks += profile.has_result[row] && !column.has(row) ? 1 : 0;
  }
  return std::max(blanks - static_cast<double>(column.broken), 0.0) / std::max(rows, 1.0);
}

MeasurementJudge::MeasurementJudge(const Profile& profile, const Places& candidates)
    : profile_(profile),
      first_candidate_(candidates.empty() ? 0 : candidates.front()),
      first_outcome_(*std::min_element(profile.outcomes.begin(), profile.outcomes.end())),
      first_result_(first_outcome_) {
  for (const std::size_t k : candidates) {
    factors_are_marked_ =
        factors_are_marked_ || (profile[k].hints.factor && profile[k].name.starts_with("B:"));
    if (k > first_candidate_ && profile[k].hints.result && profile[k].levels.rows == 0)
      first_result_ = std::min(first_result_, k);
  }
}

bool MeasurementJudge::stands_after_outcome(const ColumnProfile& column) const {
  return first_candidate_ < first_outcome_ && column.position > first_outcome_;
}

Odds MeasurementJudge::at_sight(const ColumnProfile& column, bool is_conditional) const {
  constexpr std::size_t many_rows = 5;
  constexpr double most_blank = 0.8;  // fewer blanks may be merged cells, which the reader asks about
  const NameHints& hints = column.hints;
  const bool is_after = stands_after_outcome(column);
  std::size_t planned = 0;
  std::size_t known_ahead = 0;
  for (std::size_t row = 0; row < profile_.rows(); ++row) {
    if (profile_.has_result[row] || !profile_[first_candidate_].has(row)) continue;
    ++planned;
    known_ahead += column.has(row) ? 1 : 0;
  }
  const double blanks = is_conditional && !is_after ? 0 : blank_share(profile_, column);
  const auto [rarest, commonest] = std::minmax_element(column.counts.begin(), column.counts.end());
  const bool has_levels = column.levels.rows > 0;
  const bool is_symmetric =
      column.is_numeric && std::equal(column.counts.begin(), column.counts.end(), column.counts.rbegin());
  const bool is_uneven =
      is_after && *commonest > 3 * *rarest && !is_symmetric && !hints.setting && !hints.coded;

  Odds odds{weights::prior};
  odds.add(weights::named_result, hints.result && (column.is_numeric || is_after),
           "it is named like a result");
  odds.add(weights::named_reading, (hints.reading || hints.actual) && column.is_numeric,
           "it is named like a reading");
  odds.add(weights::named_setting, hints.setting);
  // Among marked factors, "C:T" is no ratio.
  odds.add(hints.factor || column.name.find(':') == 1 ? weights::marked_factor : weights::unmarked,
           factors_are_marked_ && column.distinct() > 1, "it has no factor's letter");
  odds.add(weights::first, column.position == first_candidate_);
  odds.add(weights::after_outcome, is_after, "it stands after the outcome");
  odds.add(weights::after_result,
           !is_after && first_candidate_ < first_result_ && column.position > first_result_,
           "it stands among the results");
  odds.add(weights::known_ahead, known_ahead > 0 && !hints.result);
  odds.add(weights::known_late, planned > 0 && known_ahead == 0 && !is_conditional,
           "it is blank in the rows that are still to be run");
  odds.add(blanks > (is_after ? 0 : most_blank) && !(hints.setting && blanks < most_blank)
               ? weights::mostly_blank
               : weights::sometimes_blank,
           blanks > 0, "it is often blank");
  odds.add(is_uneven ? weights::uneven_levels : weights::levels, has_levels);
  odds.add(weights::many_repeats, has_levels && !is_after && *rarest >= many_rows);
  return odds;
}

int MeasurementJudge::design_of(const Places& settings) const {
  constexpr std::size_t most_rows = 200;  // of a design that suggested rows may follow
  std::size_t least = least_design_rows;
  std::size_t most = profile_.rows();
  std::size_t numeric = 0;
  for (const std::size_t k : settings) {
    least = std::max(least, profile_[k].opening_rows());
    most = std::min(most, profile_[k].levels.rows);
    numeric += profile_[k].is_numeric ? 1 : 0;
  }
  // A search that has converged repeats its values too, but not from the start.
  const auto has_late_levels = [&](std::size_t k) {
    return profile_[k].levels.since > std::max(least, 2 * profile_[k].levels.count);
  };
  if (settings.size() < 2 || most < least || std::any_of(settings.begin(), settings.end(), has_late_levels))
    return 0;
  const RowList different = settings.size() == 2 ? profile_.different_rows(settings) : RowList();
  for (std::size_t rows = most; rows >= std::max(least, settings.size() + 1) || rows == most; --rows) {
    // With repeats, two settings are soon balanced by chance, so the later rows must be seen to have left the
    // design.
    const auto leaves_levels = [&](std::size_t k) {
      return profile_[k].distinct() > profile_[k].levels.count + 1;
    };
    const bool may_be_design = rows == profile_.rows() || settings.size() > 2 ||
                               (rows <= different.size() && different[rows - 1] == rows - 1) ||
                               std::any_of(settings.begin(), settings.end(), leaves_levels);
    if (may_be_design && is_balanced(profile_, settings, rows)) return 2;
    if (rows > most_rows) break;
  }
  return numeric >= 2 ? 1 : 0;
}

Odds MeasurementJudge::beside(const ColumnProfile& column, bool is_conditional, const Places& settings,
                              double unexplained, const RowList& rows) const {
  constexpr double most_variation = 0.06;  // a range so narrow beside its size is the scatter of one amount
  constexpr double loosely = 0.25;         // unexplained, which a converged search seldom reaches
  constexpr double closely = 0.03;
  constexpr double half_way = 0.25;      // r = 0.5
  constexpr double beyond_chance = 6.6;  // n r², at 1%
  Odds odds = at_sight(column, is_conditional);
  if (!column.is_numeric || settings.empty() || (column.levels.rows > 0 && !stands_after_outcome(column)))
    return odds;

  double tracking = 0;
  for (const std::size_t k : profile_.outcomes)
    tracking = std::max(tracking, tracking_of(column, profile_[k], rows));
  odds.add(tracking, tracking > 0 && column.position != first_candidate_,
           "it rises and falls with the outcome");
  if (column.levels.rows > 0) return odds;
  odds.add(weights::explained + (unexplained < closely ? weights::closely_explained : 0),
           unexplained < loosely, "the other settings predict it");
  const double r = correlation(column, profile_[first_outcome_], rows, true);
  odds.add(weights::next_to_results,
           column.position + 1 == first_result_ && !column.hints.setting && tracking == 0 &&
               unexplained >= loosely && r * r * static_cast<double>(rows.size()) > beyond_chance &&
               r * r > half_way,
           "it stands next to the results, and tends to move with the outcome");
  odds.add(weights::nearly_constant, column.range() < most_variation * std::abs(column.numbers.back()),
           "it hardly varies");
  if (unexplained >= loosely && has_clusters(column)) {
    odds.add(weights::clusters, true);
  } else if (!is_conditional) {
    const int design = design_of(settings);
    odds.add(weights::outside_design * design, design > 0,
             "it differs from run to run, where the other settings have planned levels");
  }
  return odds;
}

}  // namespace nninf
