// The one place that includes xtensor, whose headers moved in 0.26. For global module fragments.
#pragma once

#if __has_include(<xtensor/containers/xadapt.hpp>)
#include <xtensor/containers/xadapt.hpp>
#include <xtensor/containers/xarray.hpp>
#include <xtensor/core/xmath.hpp>
#include <xtensor/core/xnoalias.hpp>
#else
#include <xtensor/xadapt.hpp>
#include <xtensor/xarray.hpp>
#include <xtensor/xmath.hpp>
#include <xtensor/xnoalias.hpp>
#endif

#include <array>
#include <cstddef>
#include <span>

namespace nninf {

/// A Tensor's storage as an xtensor expression of the same shape.
template <typename TensorType>
auto view(TensorType& tensor) {
  return xt::adapt(tensor.data(), tensor.size(), xt::no_ownership(), tensor.shape());
}

/// A Tensor's storage as a two-dimensional xtensor expression.
template <typename TensorType>
auto matrix_view(TensorType& tensor) {
  return xt::adapt(tensor.data(), tensor.size(), xt::no_ownership(),
                   std::array<std::size_t, 2>{tensor.rows(), tensor.columns()});
}

/// Numbers as a matrix of one row, which broadcasts down the rows of another.
template <typename Numbers>
auto row_view(Numbers&& numbers) {
  const std::span all(numbers);
  return xt::adapt(all.data(), all.size(), xt::no_ownership(), std::array<std::size_t, 2>{1, all.size()});
}

/// Numbers as a matrix of one column, which broadcasts along the rows of another.
template <typename Numbers>
auto column_view(Numbers&& numbers) {
  const std::span all(numbers);
  return xt::adapt(all.data(), all.size(), xt::no_ownership(), std::array<std::size_t, 2>{all.size(), 1});
}

/// A copy of a square Tensor's diagonal, as a matrix of one row.
template <typename TensorType>
auto diagonal_of(const TensorType& tensor) {
  auto diagonal = xt::xtensor<double, 2>::from_shape({1, tensor.rows()});
  for (std::size_t i = 0; i < tensor.rows(); ++i) diagonal(0, i) = tensor(i, i);
  return diagonal;
}

/// Evaluates `formula` into a view of its shape, with no temporary. Each element may depend on its own old
/// value, but on no other of `target`. xtensor's own assignment costs more than the sums, at these sizes.
template <typename View, typename Formula>
[[gnu::flatten]] void assign(View target, const Formula& formula) {
  double* const elements = target.data();
  const std::size_t size = target.size();
  auto shape = target.shape();
  const bool is_elementwise = formula.broadcast_shape(shape);
  if (is_elementwise) {
#ifndef __OPTIMIZE_SIZE__
#pragma clang loop vectorize(assume_safety)
#endif
    for (std::size_t k = 0; k < size; ++k) elements[k] = formula.data_element(k);
    return;
  }
  const auto [rows, columns] = target.shape();
  for (std::size_t i = 0; i < rows; ++i) {
    for (std::size_t j = 0; j < columns; ++j) elements[(i * columns) + j] = formula(i, j);
  }
}

}  // namespace nninf
