module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <span>
#include <vector>

module nninf.strategy;

import nninf.acquisition;
import nninf.space;
import nninf.tensor_autodiff;

namespace nninf {

double widest_gap(const Encoding& encoding, std::span<const double> a, std::span<const double> b) {
  const std::vector<Coordinate>& coordinates = encoding.coordinates();
  double widest = 0;
  for (std::size_t j = 0; j < a.size(); ++j)
    widest = std::max(widest, std::abs(coordinates[j].gap(a[j], b[j])));
  return widest;
}

std::size_t count_within(const Encoding& encoding, const Tensor& rows, std::span<const double> point,
                         double gap) {
  std::size_t count = 0;
  for (std::size_t i = 0; gap > 0 && i < rows.rows(); ++i) {
    std::size_t j = 0;  // a gap is never less than the difference, which is quicker to rule out
    while (j < point.size() && std::abs(rows(i, j) - point[j]) < gap) ++j;
    if (j == point.size() && widest_gap(encoding, rows.row(i), point) < gap) ++count;
  }
  return count;
}

double batch_spacing(const Dataset& data) {
  constexpr double trials_per_step = 8;  // the spacing grows by `same_setting` for this many
  constexpr double packing = 0.5;        // of a regular grid's spacing, which leaves room to choose
  const auto pending = static_cast<double>(data.pending().rows());
  const double room = packing * std::pow(pending + 1, -1 / static_cast<double>(data.encoding().width()));
  return std::min(same_setting * (1 + (pending / trials_per_step)), room);
}

Exclusion too_close(const Dataset& data, double to_pending, double to_results) {
  return [&data, to_pending, to_results](std::span<const double> point) {
    const Encoding& encoding = data.encoding();
    return data.rules_out(point) || count_within(encoding, data.pending(), point, to_pending) > 0 ||
           count_within(encoding, data.points(), point, to_results) > 0 ||
           count_within(encoding, data.failed(), point, to_results) > 0;
  };
}

}  // namespace nninf
