module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

module nninf.optimizer;

import nninf.tensor_autodiff;
import :fit;
import :working_set;

namespace nninf {
namespace {

constexpr std::size_t most_pending = 128;

Rows all_rows(std::size_t count) {
  Rows rows(count);
  std::iota(rows.begin(), rows.end(), std::size_t{0});
  return rows;
}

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

Neighbourhood nearest_rows(const Tensor& points, std::span<const double> centre,
                           std::span<const double> weights, double radius, std::size_t fewest,
                           std::size_t most) {
  Vector squares(points.rows());
  std::size_t within = 0;
  for (std::size_t i = 0; i < squares.size(); ++i) {
    double sum = 0;
    for (std::size_t j = 0; j < centre.size(); ++j) {
      const double difference = weights[j] * (points(i, j) - centre[j]);
      sum += difference * difference;
    }
    squares[i] = sum / static_cast<double>(centre.size());
    if (squares[i] < radius * radius) ++within;
  }
  Neighbourhood result{.rows = lowest_rows(squares, std::min(std::max(within, fewest), most))};
  for (const std::size_t row : result.rows) result.radius = std::max(result.radius, std::sqrt(squares[row]));
  return result;
}

Rows representative_rows(const Tensor& points, std::span<const double> values, std::size_t most,
                         Random& random) {
  const std::size_t count = points.rows();
  if (count <= most) return all_rows(count);

  Rows chosen = lowest_rows(values, most / 8);
  for (std::size_t row = count - (most / 8); row < count; ++row) chosen.push_back(row);
  std::sort(chosen.begin(), chosen.end());
  chosen.erase(std::unique(chosen.begin(), chosen.end()), chosen.end());

  // From a pool, it takes again and again the row furthest from all taken, which thins out clusters.
  Rows pool = count <= 3 * most ? all_rows(count) : Rows();
  for (std::size_t k = pool.size(); count > 3 * most && k < 3 * most; ++k) {
    const std::size_t stratum = count / (3 * most);
    pool.push_back((k * count / (3 * most)) + random.index(stratum));
  }
  Vector gaps(pool.size(), std::numeric_limits<double>::infinity());
  for (std::size_t next = 0; chosen.size() < most; ++next) {
    for (std::size_t k = 0; k < pool.size(); ++k) {
      const double gap = squared_distance(points.row(pool[k]), points.row(chosen[next]));
      gaps[k] = pool[k] == chosen[next] ? -1 : std::min(gaps[k], gap);
    }
    if (next + 1 == chosen.size()) {
      chosen.push_back(
          pool[static_cast<std::size_t>(std::max_element(gaps.begin(), gaps.end()) - gaps.begin())]);
    }
  }
  return chosen;
}

Observations observations_of(const History& history, const Rows& rows, Frame frame) {
  Observations data{
      .frame = std::move(frame), .points = history.points().select_rows(rows), .values = {}, .errors = {}};
  for (const std::size_t row : rows) {
    data.values.push_back(history.values()[row]);
    data.errors.push_back(history.errors()[row]);
  }
  constexpr double frame_edge = 4;  // points beyond it say nothing about the frame's inside
  data.pending = history.pending().select_rows(
      nearest_rows(history.pending(), data.frame.centre, data.frame.scale, frame_edge, 0, most_pending).rows);
  return data;
}

}  // namespace nninf
