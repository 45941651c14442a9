module;

#include <algorithm>
#include <cstddef>
#include <functional>
#include <span>
#include <utility>
#include <vector>

module nninf.surrogate;

import nninf.tensor_autodiff;

namespace nninf {
namespace {

/// The symmetric matrix that has `known` in its top left corner and `border` as its last rows.
Tensor bordered(const Tensor& known, const Tensor& border) {
  Tensor whole = Tensor::zeros(border.columns(), border.columns());
  for (std::size_t i = 0; i < known.rows(); ++i)
    add_scaled(whole.row(i).first(known.rows()), 1, known.row(i));
  for (std::size_t i = 0; i < border.rows(); ++i) {
    for (std::size_t j = 0; j < whole.rows(); ++j)
      whole(known.rows() + i, j) = whole(j, known.rows() + i) = border(i, j);
  }
  return whole;
}

}  // namespace

FeatureMap combined(const FeatureMap& first, const FeatureMap& second) {
  if (!first.at || !second.at) return first.at ? first : second;
  return {.groups = first.groups + second.groups,
          .width = first.width + second.width,
          .rows_per_pass = std::min(first.rows_per_pass, second.rows_per_pass),
          .at = [first, second](const autodiff::Variable& points) {
            Features both = first.at(points);
            const Features more = second.at(points);
            if (more.mean) both.mean = both.mean ? both.mean + more.mean : more.mean;
            both.groups.insert(both.groups.end(), more.groups.begin(), more.groups.end());
            return both;
          }};
}

FeatureTable FeatureTable::beside(const FeatureMap& more) const {
  const FeatureTable theirs = FeatureTable{.map = more}.moved_to(points);
  FeatureTable both = *this;
  both.map = combined(map, more);
  add_scaled(both.means, 1, theirs.means);
  both.groups.insert(both.groups.end(), theirs.groups.begin(), theirs.groups.end());
  both.grams.insert(both.grams.end(), theirs.grams.begin(), theirs.grams.end());
  return both;
}

FeatureTable FeatureTable::moved_to(const Tensor& more) const {
  if (!map.at) return {.points = more, .means = Vector(more.rows())};
  if (more.rows() < points.rows() || !std::equal(points.data(), points.data() + points.size(), more.data())) {
    return FeatureTable{.map = map}.moved_to(more);
  }
  if (more.rows() == points.rows()) return *this;

  FeatureTable table{.map = map, .points = more, .means = means};
  const Tensor added({more.rows() - points.rows(), more.columns()},
                     copy_of(more.values().subspan(points.size())));
  std::vector<std::vector<Tangents>> parts(map.groups);
  in_batches(added, map.rows_per_pass, [&](const Tensor& batch) {
    const Features features = map.at(autodiff::Variable(batch));
    for (std::size_t i = 0; i < batch.rows(); ++i)
      table.means.push_back(features.mean ? features.mean.value()[i] : 0);
    for (std::size_t k = 0; k < map.groups; ++k) parts[k].push_back(Tangents::joined({features.groups[k]}));
  });
  for (std::size_t k = 0; k < map.groups; ++k) {
    const Tangents fresh = Tangents::joined(std::exchange(parts[k], {}));
    table.groups.push_back(groups.empty() ? fresh : Tangents::joined({groups[k], fresh}));
    table.grams.push_back(
        bordered(grams.empty() ? Tensor() : grams[k], fresh.inner(table.groups[k]).value()));
  }
  return table;
}

FeatureTable FeatureTable::for_evidence(const Rows& rows) const {
  FeatureTable table{.points = points.select_rows(rows), .means = select(means, rows)};
  for (const Tensor& gram : grams) {
    Tensor& part = table.grams.emplace_back();
    for (const std::size_t row : rows) part.append_row(select(gram.row(row), rows));
  }
  return table;
}

}  // namespace nninf
