module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <span>
#include <vector>

module nninf.influence;

import nninf.tensor_autodiff;
import :offsets;

namespace nninf {
Tensor offset_covariance(const Blocking& blocking) {
  const Vector& labels = blocking.labels;
  const auto count = static_cast<double>(labels.size());
  const auto [first, last] = std::minmax_element(labels.begin(), labels.end());
  const double span = *last > *first ? *last - *first : 1;
  Tensor covariance = Tensor::zeros(labels.size(), labels.size());
  Vector means(labels.size());
  for (std::size_t i = 0; i < labels.size(); ++i) {
    for (std::size_t j = 0; j < labels.size(); ++j) {
      const double gap = std::abs(labels[i] - labels[j]) / span;  // once centred, −gap² is the line's term
      covariance(i, j) = blocking.is_time ? -gap - (2 * gap * gap) : static_cast<double>(gap == 0);
      means[i] += covariance(i, j) / count;
    }
  }
  const double mean = std::accumulate(means.begin(), means.end(), 0.0) / count;
  for (std::size_t i = 0; i < labels.size(); ++i) {
    for (std::size_t j = 0; j < labels.size(); ++j) covariance(i, j) += mean - means[i] - means[j];
  }
  return covariance;
}

}  // namespace nninf
