// The part of the linear algebra that both back ends share.
module;

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <span>
#include <utility>
#include <vector>

module nninf.tensor_autodiff;

import nninf.error;

namespace nninf {
namespace {

void require_inner_sizes(std::size_t left, std::size_t right) {
  if (left != right) throw Error(fmt::format("product: the inner sizes {} and {} must agree", left, right));
}

}  // namespace

Tensor multiply(const Tensor& a, const Tensor& b, Transpose transpose) {
  checkpoint();
  const bool left = transpose == Transpose::left;
  const bool right = transpose == Transpose::right;
  const std::size_t inner = left ? a.rows() : a.columns();
  require_inner_sizes(inner, right ? b.columns() : b.rows());
  Tensor product = Tensor::zeros(left ? a.columns() : a.rows(), right ? b.rows() : b.columns());
  if (inner > 0) multiply_into(product, a, b, transpose, 1, 1);
  return product;
}

Vector multiply(const Tensor& a, std::span<const double> x, Transpose transpose) {
  const bool left = transpose == Transpose::left;
  require_inner_sizes(left ? a.rows() : a.columns(), x.size());
  Vector product(left ? a.columns() : a.rows());
  for (std::size_t i = 0; i < a.rows(); ++i) {
    if (left) {
      add_scaled(product, x[i], a.row(i));
    } else {
      product[i] = dot(a.row(i), x);
    }
  }
  return product;
}

void mirror_lower_triangle(Tensor& matrix) {
  for (std::size_t i = 0; i < matrix.rows(); ++i) {
    for (std::size_t j = i + 1; j < matrix.rows(); ++j) matrix(i, j) = matrix(j, i);
  }
}

Cholesky Cholesky::with_jitter(const Tensor& matrix) {
  checkpoint();
  if (auto factor = of(matrix)) return std::move(*factor);
  double largest = 1e-300;
  for (const double value : matrix.values()) {
    if (!std::isfinite(value))
      throw Error(fmt::format("Cholesky: an entry is {}, but must be finite", value));
    largest = std::max(largest, std::abs(value));
  }
  // This ends, because a large enough diagonal dominates any finite matrix.
  for (int power = -14;; ++power) {
    Tensor shifted = matrix;
    for (std::size_t i = 0; i < matrix.rows(); ++i) shifted(i, i) += largest * std::pow(10.0, power);
    if (auto factor = of(std::move(shifted))) return std::move(*factor);
  }
}

Vector Cholesky::solve(std::span<const double> b) const {
  require_inner_sizes(size(), b.size());
  Vector x(b.begin(), b.end());
  const std::span<double> all(x);
  for (std::size_t i = 0; i < size(); ++i) x[i] = (x[i] - dot(lower_.row(i).first(i), all)) / lower_(i, i);
  for (std::size_t i = size(); i-- > 0;) {
    x[i] /= lower_(i, i);
    add_scaled(all.first(i), -x[i], lower_.row(i));
  }
  return x;
}

double Cholesky::log_determinant() const {
  double sum = 0;
  for (std::size_t i = 0; i < size(); ++i) sum += 2 * std::log(lower_(i, i));
  return sum;
}

}  // namespace nninf
