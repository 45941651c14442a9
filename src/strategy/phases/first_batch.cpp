module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>
#include <utility>
#include <vector>

module nninf.strategy;

import nninf.space;
import nninf.tensor_autodiff;
import :first_batch;

namespace nninf {
namespace {

/// A column of the design matrix: a number's coordinate, or whether a choice has one label.
struct DesignColumn {
  std::size_t coordinate = 0;
  double label = -1;  ///< none for a number
};

std::vector<DesignColumn> design_columns(const Encoding& encoding, std::size_t runs) {
  std::vector<DesignColumn> columns;
  for (std::size_t j = 0; j < encoding.width(); ++j) {
    const Coordinate& coordinate = encoding.coordinates()[j];
    if (coordinate.fixed || coordinate.levels < 2) continue;
    if (coordinate.ordered) columns.push_back({j});
    if (coordinate.ordered || 2 * coordinate.levels > static_cast<double>(runs)) continue;
    for (std::size_t label = coordinate.levels == 2 ? 1 : 0;
         label < static_cast<std::size_t>(coordinate.levels); ++label)
      columns.push_back({j, static_cast<double>(label)});
  }
  return columns;
}

/// Points, with the sums that rate them. The first few count twice, since they are to be repeated.
class Design {
 public:
  Design(const Encoding& encoding, std::vector<DesignColumn> columns, const Tensor& points,
         std::size_t repeated)
      : encoding_(encoding),
        columns_(std::move(columns)),
        repeated_(repeated),
        products_(Tensor::zeros(columns_.size() + 1, columns_.size() + 1)) {
    for (std::size_t i = 0; i < points.rows(); ++i) {
      points_.append_row(points.row(i));
      count(i, 1);
    }
  }

  [[nodiscard]] const Tensor& points() const { return points_; }

  void replace(std::size_t row, const Vector& point) {
    count(row, -1);
    std::copy(point.begin(), point.end(), points_.row(row).begin());
    count(row, 1);
  }

  /// The root mean square correlation between settings, plus the logarithm of how crowded the points are.
  [[nodiscard]] double cost() const {
    constexpr double weight_of_crowding =
        0.15;  // correlations then end under 0.1, and more spreads no better
    const std::size_t ones = columns_.size();
    const auto covariance = [&](std::size_t a, std::size_t b) {
      return products_(a, b) - (products_(a, ones) * products_(b, ones) / products_(ones, ones));
    };
    double squares = 0;
    double pairs = 1;
    for (std::size_t a = 0; a < ones; ++a) {
      for (std::size_t b = 0; b < a && columns_[b].coordinate != columns_[a].coordinate; ++b, ++pairs) {
        const double variances = covariance(a, a) * covariance(b, b);
        squares += variances > 1e-12 ? std::pow(covariance(a, b), 2) / variances : 1;
      }
    }
    return std::sqrt(squares / pairs) + (weight_of_crowding * std::log(crowding_));
  }

 private:
  void count(std::size_t row, double sign) {
    constexpr double softening = 1e-3;  // so that two equal points cost much, but not everything
    Vector entries;
    for (const auto& [j, label] : columns_) {
      const double at = points_(row, j);
      entries.push_back(
          label < 0 ? at : static_cast<double>(std::round(encoding_.coordinates()[j].label_at(at)) == label));
    }
    entries.push_back(1);
    for (std::size_t a = 0; a < entries.size(); ++a)
      add_scaled(products_.row(a), sign * entries[a] * (row < repeated_ ? 2 : 1), entries);
    for (std::size_t i = 0; i < points_.rows(); ++i) {
      if (i != row)
        crowding_ +=
            sign / std::pow(softening + encoding_.squared_distance(points_.row(i), points_.row(row)), 2);
    }
  }

  const Encoding& encoding_;
  std::vector<DesignColumn> columns_;
  std::size_t repeated_;
  Tensor points_;
  Tensor products_;  // of the columns, and of one of ones
  double crowding_ = 0;
};

Tensor latin_hypercube(const Encoding& encoding, std::size_t count, Random& random) {
  Tensor uniforms = Tensor::zeros(count, encoding.width());
  for (std::size_t j = 0; j < encoding.width(); ++j) {
    const Rows strata = random.choose(count, count);
    for (std::size_t i = 0; i < count; ++i)
      uniforms(i, j) = (static_cast<double>(strata[i]) + random.uniform()) / static_cast<double>(count);
  }
  Tensor points;
  for (std::size_t i = 0; i < count; ++i) points.append_row(encoding.place(copy_of(uniforms.row(i)), random));
  return points;
}

/// Swaps one setting between two runs, if that is valid and better. Where rules forbid the swap, as a
/// mixture's always does, it tries a fresh point instead.
void try_exchange(Design& design, const Encoding& encoding, Random& random) {
  const Rows rows = random.choose(2, design.points().rows());
  const std::vector<Vector> before{copy_of(design.points().row(rows[0])),
                                   copy_of(design.points().row(rows[1]))};
  std::vector<Vector> after = before;
  const std::size_t j = random.index(encoding.width());
  std::swap(after[0][j], after[1][j]);
  const auto is_valid = [&](const Vector& point) {
    Vector projected = point;
    return encoding.project(projected) && projected == point;
  };
  if (!is_valid(after[0]) || !is_valid(after[1])) {
    constexpr double share_of_fresh_draws = 0.1;  // more would push every run to a corner
    if (random.uniform() > share_of_fresh_draws) return;
    after = {encoding.sample(random), before[1]};
  }
  const double cost = design.cost();
  for (std::size_t k = 0; k < 2; ++k) design.replace(rows[k], after[k]);
  if (design.cost() < cost) return;
  for (std::size_t k = 0; k < 2; ++k) design.replace(rows[k], before[k]);
}

}  // namespace

Tensor first_batch(const Encoding& encoding, std::size_t runs, bool replicates, Random& random) {
  constexpr std::size_t fewest_runs = 6;
  constexpr std::size_t most_runs = 200;
  constexpr std::size_t most_columns = 50;
  constexpr std::size_t exchanges_for_each_entry = 20;
  constexpr std::size_t most_exchanges = 5000;
  constexpr std::size_t runs_for_each_repeat = 12;
  if (runs < fewest_runs || runs > most_runs) return {};
  std::vector<DesignColumn> columns = design_columns(encoding, runs);
  if (columns.size() > most_columns || encoding.width() > most_columns) return {};
  const std::size_t repeated = replicates ? (runs + 4) / runs_for_each_repeat : 0;  // the first at eight
  Design design(encoding, std::move(columns), latin_hypercube(encoding, runs - repeated, random), repeated);
  for (std::size_t k = 0; k < std::min(exchanges_for_each_entry * runs * encoding.width(), most_exchanges);
       ++k)
    try_exchange(design, encoding, random);
  Rows order = random.choose(runs, runs);
  for (std::size_t& row : order) row %= runs - repeated;
  return design.points().select_rows(order);
}

}  // namespace nninf
