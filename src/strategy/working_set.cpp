module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <iterator>
#include <limits>
#include <numeric>
#include <span>
#include <vector>

module nninf.strategy;

import nninf.influence;
import nninf.space;
import nninf.tensor_autodiff;

namespace nninf {
namespace {

/// The `count` rows with the lowest keys, in row order. Earlier rows win ties. O(n).
Rows lowest_rows(std::span<const double> keys, std::size_t count) {
  if (count >= keys.size()) return all_rows(keys.size());
  Vector sorted(keys.begin(), keys.end());
  const auto cut = sorted.begin() + static_cast<std::ptrdiff_t>(count);
  std::nth_element(sorted.begin(), cut, sorted.end());
  auto ties = std::count(sorted.begin(), cut, *cut);
  Rows rows;
  for (std::size_t i = 0; i < keys.size(); ++i) {
    if (keys[i] < *cut || (keys[i] == *cut && ties-- > 0)) rows.push_back(i);
  }
  return rows;
}

}  // namespace

Rows all_rows(std::size_t count) {
  Rows rows(count);
  std::iota(rows.begin(), rows.end(), std::size_t{0});
  return rows;
}

Rows by_distinct_points(const Dataset& data, const Rows& rows, bool merges,
                        const std::function<Rows(const Tensor& points, const Vector& standings)>& choose) {
  const bool is_merged = merges && data.has_repeats();
  if (!is_merged && rows.size() == data.size()) return choose(data.points(), data.standings());
  const Tensor points = data.points().select_rows(rows);
  std::vector<Rows> groups;
  if (is_merged) groups = rows_by_point(points);
  for (std::size_t i = 0; !is_merged && i < rows.size(); ++i) groups.push_back({i});
  Rows firsts;
  Vector standings;
  for (const Rows& group : groups) {
    firsts.push_back(group.front());
    standings.push_back(0);
    for (const std::size_t i : group)
      standings.back() += data.standings()[rows[i]] / static_cast<double>(group.size());
  }
  Rows chosen;
  for (const std::size_t k : choose(points.select_rows(firsts), standings)) {
    for (const std::size_t i : groups[k]) chosen.push_back(rows[i]);
  }
  return chosen;
}

Neighbourhood nearest_rows(const Encoding& encoding, const Tensor& points, const Ball& ball,
                           std::size_t fewest, std::size_t most) {
  const std::vector<Coordinate>& coordinates = encoding.coordinates();
  Vector squares(points.rows());
  std::size_t within = 0;
  for (std::size_t i = 0; i < squares.size(); ++i) {
    double sum = 0;
    for (std::size_t j = 0; j < coordinates.size(); ++j) {
      const double gap = ball.weights[j] * coordinates[j].gap(points(i, j), ball.centre[j]);
      sum += gap * gap;
    }
    squares[i] = sum / static_cast<double>(coordinates.size());
    if (squares[i] < ball.radius * ball.radius) ++within;
  }
  Neighbourhood result{.rows = lowest_rows(squares, std::min(std::max(within, fewest), most))};
  for (const std::size_t row : result.rows) result.radius = std::max(result.radius, std::sqrt(squares[row]));
  return result;
}

Rows representative_rows(const Encoding& encoding, const Tensor& points, std::span<const double> values,
                         std::size_t most, Random& random) {
  constexpr std::size_t kept_part = 8;       // an eighth are the best, and another the latest
  constexpr std::size_t pool_factor = 3;     // rows looked at for each one taken
  constexpr std::size_t max_thinned = 2000;  // thinning costs the square of the rows taken
  const std::size_t count = points.rows();
  if (count <= most) return all_rows(count);

  Rows chosen = lowest_rows(values, most / kept_part);
  for (std::size_t row = count - (most / kept_part); row < count; ++row) chosen.push_back(row);
  std::sort(chosen.begin(), chosen.end());
  chosen.erase(std::unique(chosen.begin(), chosen.end()), chosen.end());

  // One row from each of equally long stretches of the study.
  Rows pool(most > max_thinned ? most - chosen.size() : std::min(pool_factor * most, count));
  for (std::size_t k = 0; k < pool.size(); ++k) {
    pool[k] =
        static_cast<std::size_t>(std::uint64_t{k} * count / pool.size()) + random.index(count / pool.size());
  }
  if (most > max_thinned) {
    Rows both;
    std::set_union(chosen.begin(), chosen.end(), pool.begin(), pool.end(), std::back_inserter(both));
    return both;
  }

  // It takes again and again the row furthest from all taken, which thins out clusters.
  Vector gaps(pool.size(), std::numeric_limits<double>::infinity());
  for (std::size_t next = 0; chosen.size() < most; ++next) {
    for (std::size_t k = 0; k < pool.size(); ++k) {
      const double gap = encoding.squared_distance(points.row(pool[k]), points.row(chosen[next]));
      gaps[k] = pool[k] == chosen[next] ? -1 : std::min(gaps[k], gap);
    }
    if (next + 1 == chosen.size()) {
      chosen.push_back(
          pool[static_cast<std::size_t>(std::max_element(gaps.begin(), gaps.end()) - gaps.begin())]);
    }
  }
  return chosen;
}

Rows representative_rows(const Dataset& data, const Rows& rows, bool merges, std::size_t most,
                         Random& random) {
  return by_distinct_points(data, rows, merges, [&](const Tensor& points, const Vector& standings) {
    return representative_rows(data.encoding(), points, standings, most, random);
  });
}

TrainingSet training_set(const Dataset& data, std::size_t outcome, const Rows& rows) {
  const Column& column = data.columns()[outcome];
  Rows told;
  Rows lacking;
  for (const std::size_t row : rows) (column.has(row) ? told : lacking).push_back(row);
  for (std::size_t row = data.size(); row-- > 0 && told.size() < lacking.size();) {
    if (column.has(row) && std::find(told.begin(), told.end(), row) == told.end()) told.push_back(row);
  }
  const auto missing = std::count_if(column.values.begin(), column.values.end(),
                                     [](double value) { return std::isnan(value); });
  return {.points = data.points().select_rows(told),
          .values = select(column.values, told),
          .errors = select(column.errors, told),
          .pending = data.points().select_rows(lacking),
          .noisy = data.noisy(outcome),
          .study_size = data.size() - static_cast<std::size_t>(missing),
          .blockings = blockings_of(data.blocks(), told, data.encoding().space()),
          .lenders = column.lenders};
}

}  // namespace nninf
