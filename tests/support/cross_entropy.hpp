/// A classifier's loss, which the library does not need. It imports a module, so include it after the
/// standard headers.
#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

import nninf.tensor_autodiff;

namespace nninf::testing {

/// −log softmax(row)[its class], averaged over the rows.
inline autodiff::Variable mean_cross_entropy(const autodiff::Variable& logits,
                                             const std::vector<std::uint32_t>& classes) {
  Tensor largest = Tensor::zeros(logits.rows(), 1);
  for (std::size_t i = 0; i < logits.rows(); ++i) {
    const auto row = logits.value().row(i);
    largest[i] = *std::max_element(row.begin(), row.end());
  }
  const autodiff::Variable shifted = logits - autodiff::Variable(largest);  // so that exp cannot overflow
  const autodiff::Picks picks{.narrow = 1, .wide = logits.columns(), .columns = classes};
  const autodiff::Variable each = log(sum_to(exp(shifted), logits.rows(), 1)) -
                                  gather(shifted, std::make_shared<const autodiff::Picks>(picks));
  return affine(sum_to(each, 1, 1), 1 / static_cast<double>(classes.size()));
}

}  // namespace nninf::testing
