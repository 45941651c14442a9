// From a table of any size and any units to a few components for each row.
module;

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <functional>
#include <limits>
#include <numeric>
#include <span>
#include <string>
#include <utility>
#include <vector>

module nninf.space;

import nninf.error;
import nninf.tensor_autodiff;
import :rules;

namespace nninf {
namespace {

constexpr std::size_t most_kept_cells = 2048;  // a table of more is no longer read by people
/// Enough to find each column's scale and the leading axes.
constexpr std::size_t most_sampled_rows = 2048;
/// Up to this many stay as they are, since then one of them may be all that matters.
constexpr std::size_t most_unmixed_columns = 16;
/// A campaign can try much of a list of this length, so its odd values do not lead the search astray.
constexpr std::size_t most_rows_left_uneven = 100;
constexpr double widest_score = 4;  // in deviations, so that one odd value does not define an axis

/// Makes a column's numbers comparable with those of any other.
struct ColumnScale {
  [[nodiscard]] double unit_free(double value) const { return log ? std::log(value) : value / size; }
  /// A missing value is taken to be typical.
  [[nodiscard]] double score(double value) const {
    return std::isnan(value) ? 0
                             : std::clamp((unit_free(value) - mean) * precision, -widest_score, widest_score);
  }

  std::size_t column;
  double size;  // the largest
  bool log = false;
  double mean = 0;
  double precision = 0;
};

struct Extremes {
  Vector lows;
  Vector highs;
};

/// The one pass that checks every cell.
Extremes survey(DescriptorSummary& summary, const RowReader& read) {
  constexpr double infinity = std::numeric_limits<double>::infinity();
  constexpr std::uint64_t golden_ratio = 0x9e3779b97f4a7c15;
  Extremes extremes{Vector(summary.columns, infinity), Vector(summary.columns, -infinity)};
  Vector row(summary.columns);
  for (std::size_t i = 0; i < summary.rows; ++i) {
    read(i, row);
    for (std::size_t j = 0; j < row.size(); ++j) {
      if (std::isinf(row[j])) {
        throw refusal(codes::invalid_value, "",
                      fmt::format("descriptor {} of value {} is {}, but must be finite, or missing", j + 1,
                                  i + 1, row[j]));
      }
      const double value =
          std::isnan(row[j]) ? infinity : row[j] + 0.0;  // one spelling for each NaN and zero
      std::uint64_t bits = 0;
      std::memcpy(&bits, &value, sizeof bits);
      summary.fingerprint = (summary.fingerprint + (bits ^ (bits >> 32U)) + 1) * golden_ratio;
      summary.fingerprint ^= summary.fingerprint >> 29U;
      summary.missing += std::isnan(row[j]) ? 1 : 0;
      extremes.lows[j] = std::min(extremes.lows[j], row[j]);
      extremes.highs[j] = std::max(extremes.highs[j], row[j]);
    }
    if (summary.rows * summary.columns <= most_kept_cells)
      summary.table.insert(summary.table.end(), row.begin(), row.end());
  }
  return extremes;
}

/// For the columns that vary.
std::vector<ColumnScale> scales_of(const Tensor& sample, const Extremes& extremes) {
  constexpr double rounding = 1e-12;
  constexpr double decades_apart = 100;  // the largest over the median, for a column such as a rate constant
  std::vector<ColumnScale> scales;
  for (std::size_t j = 0; j < sample.columns(); ++j) {
    const double low = extremes.lows[j];
    const double high = extremes.highs[j];
    ColumnScale scale{.column = j, .size = std::max(-low, high)};
    if (!(high - low > rounding * scale.size)) continue;
    Vector values;
    for (std::size_t i = 0; i < sample.rows(); ++i) {
      if (!std::isnan(sample(i, j))) values.push_back(sample(i, j));
    }
    if (std::adjacent_find(values.begin(), values.end(), std::not_equal_to()) == values.end())
      values.insert(values.end(), {low, high});  // the sample has missed the few rows that differ
    scale.log = low > 0 && high > decades_apart * quantile(values, 0.5);
    for (double& value : values) value = scale.unit_free(value);
    const auto count = static_cast<double>(values.size());
    scale.mean = std::accumulate(values.begin(), values.end(), 0.0) / count;
    for (double& value : values) value -= scale.mean;
    scale.precision = 1 / std::max(std::sqrt(dot(values, values) / count), rounding);
    scales.push_back(scale);
  }
  return scales;
}

Tensor rows_of(const RowReader& read, std::span<const std::size_t> rows, std::size_t columns) {
  Tensor values = Tensor::zeros(rows.size(), columns);
  for (std::size_t i = 0; i < rows.size(); ++i) read(rows[i], values.row(i));
  return values;
}

Tensor scores_of(const Tensor& values, const std::vector<ColumnScale>& scales) {
  Tensor scores = Tensor::zeros(values.rows(), std::max<std::size_t>(scales.size(), 1));
  for (std::size_t i = 0; i < values.rows(); ++i) {
    for (std::size_t k = 0; k < scales.size(); ++k)
      scores(i, k) = scales[k].score(values(i, scales[k].column));
  }
  return scores;
}

/// Returns each column's variance.
Vector centre_columns(Tensor& values) {
  const auto rows = static_cast<double>(values.rows());
  const Vector means = multiply(values, Vector(values.rows(), 1 / rows), Transpose::left);
  Vector variances(values.columns());
  for (std::size_t i = 0; i < values.rows(); ++i) {
    add_scaled(values.row(i), -1, means);
    for (std::size_t k = 0; k < variances.size(); ++k) variances[k] += values(i, k) * values(i, k) / rows;
  }
  return variances;
}

/// The leading principal axes as rows, by subspace iteration (Halko, Martinsson and Tropp, 2011). Each is
/// shortened by a root of its variance, so that a hundred columns that say one thing do not drown the rest.
Tensor leading_axes(Tensor scores, Random& random) {
  constexpr std::size_t spare_axes = 16;
  constexpr std::size_t iterations = 3;
  constexpr double faintest = 1e-4;  // of the first singular value; below it lies rounding in the user's file
  constexpr double whitening =
      0.35;  // at 1 all axes would count alike, and few labels would all be equally far apart
  centre_columns(scores);
  Tensor basis = Tensor::zeros(
      std::min({DescriptorSummary::most_components + spare_axes, scores.rows(), scores.columns()}),
      scores.rows());
  for (double& entry : basis.values()) entry = random.normal();
  for (std::size_t k = 0; k < iterations; ++k)
    basis = svd(multiply(multiply(basis, scores), scores, Transpose::right)).vt;
  const Svd parts = svd(multiply(basis, scores));
  Tensor axes = Tensor::zeros(0, scores.columns());
  for (std::size_t k = 0; k < std::min(parts.values.size(), DescriptorSummary::most_components); ++k) {
    if (!(parts.values[k] > faintest * parts.values[0])) break;
    axes.append_row(parts.vt.row(k));
    for (double& entry : axes.row(k)) entry *= std::pow(parts.values[0] / parts.values[k], whitening);
  }
  return axes.rows() > 0 ? axes : Tensor::from_row(parts.vt.row(0));
}

/// z ↦ z / √(|z|² + c): nearly the cosine geometry in which embeddings are compared, but one to one. Among
/// many components, the longest rows would have the largest σ, and draw the search to the library's oddities.
void even_out_lengths(Tensor& components) {
  constexpr double softening = 0.5;  // c, over the mean of |z|²
  const Vector variances = centre_columns(components);
  const double c = softening * std::accumulate(variances.begin(), variances.end(), 0.0);
  for (std::size_t i = 0; i < components.rows(); ++i) {
    const std::span<double> z = components.row(i);
    const double length = std::sqrt(dot(z, z) + c);
    for (double& entry : z) entry /= length;
  }
}

void pack(DescriptorSummary& summary, Tensor components) {
  constexpr double largest_code = std::numeric_limits<std::int16_t>::max();
  Vector deviations = centre_columns(components);
  const double total = std::accumulate(deviations.begin(), deviations.end(), 0.0);
  for (double& deviation : deviations) {
    summary.deviations.push_back(total > 0 ? std::sqrt(deviation / total) : 0);
    deviation = std::sqrt(deviation);
  }
  for (std::size_t i = 0; i < components.size(); ++i) {
    const double deviation = deviations[i % deviations.size()];
    const double steps =
        deviation > 0 ? components[i] / deviation * DescriptorSummary::codes_per_deviation : 0;
    const auto code = static_cast<std::uint16_t>(std::lround(std::clamp(steps, -largest_code, largest_code)));
    summary.codes += {static_cast<char>(code & 255U), static_cast<char>(code >> 8U)};
  }
}

}  // namespace

DescriptorSummary summarise(std::size_t rows, std::size_t columns, const RowReader& read) {
  constexpr std::size_t rows_per_pass = 128;
  check_count("rows of descriptors", rows, 1, max_described_values);
  check_count("descriptors for each value", columns, 1, max_descriptors);
  DescriptorSummary summary{.rows = rows, .columns = columns};
  const Extremes extremes = survey(summary, read);

  Random random(0);
  const Tensor sample = rows_of(read, random.choose(most_sampled_rows, rows), columns);
  const std::vector<ColumnScale> scales = scales_of(sample, extremes);
  summary.constant_columns = columns - scales.size();
  const bool mixes = scales.size() > most_unmixed_columns;
  const Tensor axes = mixes ? leading_axes(scores_of(sample, scales), random) : Tensor();

  Rows all(rows);
  std::iota(all.begin(), all.end(), 0);
  Tensor components;
  for (std::size_t first = 0; first < rows; first += rows_per_pass) {
    const Tensor scores = scores_of(
        rows_of(read, std::span(all).subspan(first, std::min(rows_per_pass, rows - first)), columns), scales);
    components.append_rows(mixes ? multiply(scores, axes, Transpose::right) : scores);
  }
  if (rows > most_rows_left_uneven && components.columns() > most_unmixed_columns)
    even_out_lengths(components);
  pack(summary, std::move(components));
  return summary;
}

}  // namespace nninf
