module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <map>
#include <numeric>
#include <optional>
#include <utility>
#include <vector>

module nninf.table;

import :dependence;
import :header;
import :profile;

namespace nninf {
namespace {

using Numbers = std::vector<double>;

double dot(const Numbers& a, const Numbers& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

void subtract(Numbers& from, double times, const Numbers& other) {
  for (std::size_t i = 0; i < from.size(); ++i) from[i] -= times * other[i];
}

/// Σ (v − mean)², without its largest term, since one far value would make any two columns look alike.
double spread_of(const Numbers& values) {
  const double mean = std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
  double sum = 0;
  double largest = 0;
  for (const double value : values) {
    sum += (value - mean) * (value - mean);
    largest = std::max(largest, (value - mean) * (value - mean));
  }
  return sum - largest;
}

/// The variance of rounding to the column's finest step. No fit can be known to be closer.
double rounding_variance(const ColumnProfile& column) {
  double step = column.range();
  for (std::size_t i = 1; i < column.distinct(); ++i)
    step = std::min(step, column.numbers[i] - column.numbers[i - 1]);
  return step * step / 12;
}

/// Forward selection. Each chosen term is projected out of the follower and of the other candidates.
class Regression {
 public:
  Regression(const Profile& profile, const ColumnProfile& follower, Formula::Form form, RowList rows)
      : profile_(profile), follower_(follower), form_(form), rows_(std::move(rows)) {}

  /// With `fixed`, it takes all of the candidates.
  Formula fit(const Places& candidates, bool fixed) {
    constexpr std::size_t most_terms = 10;
    const Numbers y = values(follower_, form_.log_y);
    const double spread = spread_of(y);
    Numbers residual = centred(y);
    std::vector<Direction> open;
    for (const std::size_t k : candidates) {
      Numbers x = centred(values(profile_[k], form_.log_x));
      const double size = dot(x, x);
      if (std::isfinite(size)) open.push_back({k, std::move(x), size});
    }
    const auto groups = static_cast<double>(form_.labels ? profile_[*form_.labels].distinct() : 1);
    const auto rows = static_cast<double>(rows_.size());
    const double closest = rounding_variance(follower_) * rows / spread_of(values(follower_, false));
    Formula formula{form_};
    Places terms;
    Numbers slopes;
    double most = -1;
    while (true) {
      const auto count = static_cast<double>(terms.size());
      const double unexplained = dot(residual, residual) / spread;
      const double worth = (-0.5 * (rows - groups - count) * std::log(std::max(unexplained, closest))) -
                           (count * std::log(static_cast<double>(candidates.size()) + 1));
      if (fixed || worth > most) {
        most = worth;
        formula = {form_, terms, slopes, {}, unexplained};
      }
      if (terms.size() == most_terms || (!fixed && count + groups + 2 > rows) ||
          !take_best(open, residual, terms, slopes))
        break;
    }
    set_offsets(formula, y);
    return formula;
  }

 private:
  /// A candidate, less `parts` of the chosen terms.
  struct Direction {
    std::size_t column;
    Numbers rest;
    double size;
    Numbers parts{};
  };

  static bool take_best(std::vector<Direction>& open, Numbers& residual, Places& terms, Numbers& slopes) {
    constexpr double least_rest = 1e-4;  // of its size; less is the rounding of a mixture's last part
    auto best = open.end();
    double most = 0;
    for (auto each = open.begin(); each != open.end(); ++each) {
      const double rest = dot(each->rest, each->rest);
      const double gain = rest > least_rest * each->size ? std::pow(dot(each->rest, residual), 2) / rest : 0;
      if (gain > most) best = each;
      most = std::max(most, gain);
    }
    if (best == open.end()) return false;
    const Direction chosen = std::move(*best);
    open.erase(best);
    const double size = dot(chosen.rest, chosen.rest);
    const auto project = [&](Numbers& target, Numbers& parts) {
      const double share = dot(chosen.rest, target) / size;
      subtract(target, share, chosen.rest);
      subtract(parts, share, chosen.parts);
      parts.push_back(share);
    };
    project(residual, slopes);
    for (Direction& other : open) project(other.rest, other.parts);
    terms.push_back(chosen.column);
    return true;
  }

  [[nodiscard]] Numbers values(const ColumnProfile& column, bool log) const {
    Numbers found;
    for (const std::size_t row : rows_)
      found.push_back(log ? std::log(column.number(row)) : column.number(row));
    return found;
  }

  [[nodiscard]] std::size_t group_of(std::size_t i) const {
    return form_.labels ? profile_[*form_.labels].codes[rows_[i]] : 0;
  }

  /// NaN for a label that no row has.
  [[nodiscard]] Numbers means_of(const Numbers& values) const {
    Numbers sums(form_.labels ? profile_[*form_.labels].distinct() : 1);
    Numbers counts(sums.size());
    for (std::size_t i = 0; i < values.size(); ++i) {
      sums[group_of(i)] += values[i];
      ++counts[group_of(i)];
    }
    std::transform(sums.begin(), sums.end(), counts.begin(), sums.begin(), std::divides());
    return sums;
  }

  [[nodiscard]] Numbers centred(Numbers values) const {
    const Numbers means = means_of(values);
    for (std::size_t i = 0; i < values.size(); ++i) values[i] -= means[group_of(i)];
    return values;
  }

  void set_offsets(Formula& formula, Numbers y) const {
    for (std::size_t j = 0; j < formula.terms.size(); ++j)
      subtract(y, formula.slopes[j], values(profile_[formula.terms[j]], form_.log_x));
    formula.offsets = means_of(y);
  }

  const Profile& profile_;
  const ColumnProfile& follower_;
  Formula::Form form_;
  RowList rows_;
};

/// A term that was chosen early may have been made needless by later ones.
Places needed_terms(const Profile& profile, const ColumnProfile& follower, const Formula& formula) {
  constexpr double least_share = 0.02;  // of the follower's range
  const auto range_of = [](const ColumnProfile& column, bool log) {
    const auto positive = std::upper_bound(column.numbers.begin(), column.numbers.end() - 1, 0.0);
    return log ? std::log(column.numbers.back() / *positive) : column.range();
  };
  Places terms;
  for (std::size_t j = 0; j < formula.terms.size(); ++j) {
    if (std::abs(formula.slopes[j]) * range_of(profile[formula.terms[j]], formula.form.log_x) >=
        least_share * range_of(follower, formula.form.log_y))
      terms.push_back(formula.terms[j]);
  }
  return terms;
}

/// Judges it in the follower's own units too, where rows with a 0 count, and by the rows that differ.
void weigh(Formula& formula, const Profile& profile, const ColumnProfile& follower, const RowList& rows) {
  Places columns = formula.leaders();
  columns.push_back(follower.position);
  std::vector<std::vector<std::size_t>> points;
  Numbers y;
  Numbers x(formula.terms.size());
  double squares = 0;
  double opening_squares = 0;
  const std::size_t opening = std::max<std::size_t>(rows.size() / 4, std::min<std::size_t>(rows.size(), 8));
  for (const std::size_t row : rows) {
    for (std::size_t j = 0; j < x.size(); ++j) x[j] = profile[formula.terms[j]].number(row);
    y.push_back(follower.number(row));
    squares += std::pow(
        y.back() - formula.at(formula.form.labels ? profile[*formula.form.labels].codes[row] : 0, x), 2);
    if (y.size() == opening) opening_squares = squares;
    points.push_back(profile.codes_in(columns, row));
  }
  std::sort(points.begin(), points.end());
  const auto freedom = static_cast<double>(std::unique(points.begin(), points.end()) - points.begin()) -
                       static_cast<double>(formula.offsets.size() + formula.terms.size());
  const double spread = spread_of(y);
  // The rows of a search that has converged make any columns look related, but its first rows do not.
  squares =
      std::max(squares, opening_squares * static_cast<double>(rows.size()) / static_cast<double>(opening));
  formula.unexplained = std::isfinite(squares) ? std::max(formula.unexplained, squares / spread) : 1;
  const double closest = rounding_variance(follower) * static_cast<double>(rows.size()) / spread;
  formula.evidence =
      std::max(0.0, -0.5 * std::max(freedom, 0.0) * std::log(std::max(formula.unexplained, closest)));
}

}  // namespace

std::optional<double> lookup_evidence(const Profile& profile, const ColumnProfile& follower,
                                      const Places& leaders, const RowList& rows) {
  struct Group {
    std::size_t code;
    std::size_t rows = 0;
  };
  std::map<std::vector<std::size_t>, Group> groups;
  std::size_t count = 0;
  for (const std::size_t row : rows) {
    std::vector<std::size_t> key = profile.codes_in(leaders, row);
    if (!follower.has(row) || std::count(key.begin(), key.end(), ColumnProfile::blank) > 0) continue;
    Group& group = groups.try_emplace(std::move(key), Group{follower.codes[row]}).first->second;
    if (group.code != follower.codes[row]) return std::nullopt;
    ++group.rows;
    ++count;
  }
  // Each repeat of a group would have had its value by chance with that value's share. A search that has
  // converged repeats one value in any column, so the best attested counts no more than the next.
  std::map<std::size_t, std::pair<double, double>> by_value;  // its rows, and its repeats
  for (const auto& [key, group] : groups) {
    by_value[group.code].first += static_cast<double>(group.rows);
    by_value[group.code].second += static_cast<double>(group.rows - 1);
  }
  Numbers repeats{0, 0};
  for (const auto& [code, tally] : by_value) repeats.push_back(tally.second);
  std::partial_sort(repeats.begin(), repeats.begin() + 2, repeats.end(), std::greater());
  double evidence = 0;
  for (const auto& [code, tally] : by_value)
    evidence -= std::min(tally.second, repeats[1]) * std::log(tally.first / static_cast<double>(count));
  return evidence;
}

Places Formula::leaders() const {
  Places all = terms;
  if (form.labels) all.push_back(*form.labels);
  std::sort(all.begin(), all.end());
  return all;
}

double Formula::at(std::size_t label, const std::vector<double>& x) const {
  double sum = offsets[label];
  for (std::size_t j = 0; j < x.size(); ++j) sum += slopes[j] * (form.log_x ? std::log(x[j]) : x[j]);
  return form.log_y ? std::exp(sum) : sum;
}

std::optional<Formula> fit_formula(const Profile& profile, const ColumnProfile& follower,
                                   const Places& candidates, Formula::Form form, const RowList& rows) {
  constexpr std::size_t least_rows = 3;
  constexpr double most_unexplained = 0.5;  // a looser fit tells nothing, so it is not worth weighing
  RowList whole = rows;
  std::erase_if(whole, [&](std::size_t row) {
    const auto has = [&](std::size_t k) { return profile[k].has(row); };
    return !follower.has(row) || (form.labels && !has(*form.labels)) ||
           !std::all_of(candidates.begin(), candidates.end(), has);
  });
  RowList usable = whole;
  if (form.log_y) std::erase_if(usable, [&](std::size_t row) { return follower.number(row) <= 0; });
  if (usable.size() < least_rows) return std::nullopt;
  Regression regression(profile, follower, form, std::move(usable));
  Formula formula = regression.fit(candidates, candidates.size() <= 1);
  if (!(formula.unexplained >= 0 && formula.unexplained < most_unexplained)) return std::nullopt;
  if (const Places needed = needed_terms(profile, follower, formula); needed != formula.terms)
    formula = regression.fit(needed, true);
  if (formula.leaders().empty()) return std::nullopt;
  weigh(formula, profile, follower, whole);
  return formula;
}

double correlation(const ColumnProfile& a, const ColumnProfile& b, const RowList& rows, bool by_rank) {
  double count = 0;
  double mean_a = 0;
  double mean_b = 0;
  double aa = 0;
  double ab = 0;
  double bb = 0;
  for (const std::size_t row : rows) {  // Welford's update
    if (!a.has(row) || !b.has(row)) continue;
    const double from_a = (by_rank ? static_cast<double>(a.codes[row]) : a.number(row)) - mean_a;
    const double from_b = (by_rank ? static_cast<double>(b.codes[row]) : b.number(row)) - mean_b;
    const double weight = count / (count + 1);
    ++count;
    mean_a += from_a / count;
    mean_b += from_b / count;
    aa += weight * from_a * from_a;
    ab += weight * from_a * from_b;
    bb += weight * from_b * from_b;
  }
  const double found = ab / std::sqrt(aa * bb);
  return std::isfinite(found) ? found : 0;
}

}  // namespace nninf
