module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <utility>
#include <vector>

module nninf.optimizer;

import nninf.surrogate;
import nninf.tensor_autodiff;

namespace nninf {
namespace {

std::vector<std::size_t> working_rows(const Vector& values, std::size_t capacity) {
  std::vector<std::size_t> rows(values.size());
  std::iota(rows.begin(), rows.end(), std::size_t{0});
  if (rows.size() <= capacity) return rows;
  std::sort(rows.begin(), rows.end(),
            [&](std::size_t a, std::size_t b) { return std::pair(values[a], a) < std::pair(values[b], b); });
  const std::size_t best = capacity / 2;
  const double stride = static_cast<double>(rows.size() - best) / static_cast<double>(capacity - best);
  for (std::size_t k = best; k < capacity; ++k)
    rows[k] = rows[best + static_cast<std::size_t>(static_cast<double>(k - best) * stride)];
  rows.resize(capacity);
  return rows;
}

}  // namespace

TrainingSet TrainingSet::of_results(const History& history, std::size_t capacity) {
  TrainingSet set{.sources = working_rows(history.values(), capacity)};
  set.points = history.points().select_rows(set.sources);
  set.values = select(history.values(), set.sources);
  set.errors = select(history.errors(), set.sources);

  // Values are first brought into [−1, 1], so that no square overflows.
  const auto [low, high] = std::minmax_element(set.values.begin(), set.values.end());
  const double middle = (*low / 2) + (*high / 2);
  const double reach = *high > middle ? *high - middle : 1;
  const auto count = static_cast<double>(set.values.size());
  for (double& value : set.values) value = (value - middle) / reach;
  const double mean = std::accumulate(set.values.begin(), set.values.end(), 0.0) / count;
  for (double& value : set.values) value -= mean;
  const double square = dot(set.values, set.values) / count;
  const double deviation = square > 0 ? std::sqrt(square) : 1;
  for (double& value : set.values) value /= deviation;
  set.centre = middle + (reach * mean);
  set.spread = reach * deviation;
  for (double& error : set.errors) error = std::min(std::pow(error / set.spread, 2), 1e12);
  return set;
}

void TrainingSet::add_stand_ins(const History& history, std::size_t capacity) {
  Vector sorted = values;
  std::sort(sorted.begin(), sorted.end());
  const auto add_latest = [&](const Tensor& rows, double value) {
    for (std::size_t i = rows.rows() - std::min(rows.rows(), capacity / 4); i < rows.rows(); ++i) {
      points.append_row(rows.row(i));
      values.push_back(value);
      errors.push_back(0);
    }
  };
  add_latest(history.failed(), std::max(sorted.back(), 1.0));  // worse than a constant objective too
  add_latest(history.pending(), sorted[sorted.size() / 2]);
}

}  // namespace nninf
