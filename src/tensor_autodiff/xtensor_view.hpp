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

}  // namespace nninf
