// The arithmetic primitives, each beside its derivative.
module;

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <utility>

#include "xtensor_view.hpp"

module nninf.tensor_autodiff;

namespace nninf::autodiff {
namespace {

/// Evaluates `formula`, an xtensor expression of views of `operands`, broadcast to rows × columns.
template <typename Formula, typename... Operands>
Tensor evaluate(std::size_t rows, std::size_t columns, Formula formula, const Operands&... operands) {
  Tensor out = Tensor::zeros(rows, columns);
  auto target = matrix_view(out);
  xt::assign_data(target, formula(matrix_view(operands.value())...),
                  ((operands.value().size() == out.size()) && ...));
  return out;
}

template <typename Formula>
Tensor each_element(const Variable& x, Formula formula) {
  return evaluate(x.rows(), x.columns(), formula, x);
}

template <typename Formula>
Tensor each_pair(const Variable& a, const Variable& b, Formula formula) {
  return evaluate(std::max(a.rows(), b.rows()), std::max(a.columns(), b.columns()), formula, a, b);
}

/// Undoes the broadcast of `operand`.
Variable sum_like(const Variable& x, const Variable& operand) {
  return x.value().size() == operand.value().size() ? x : sum_to(x, operand.rows(), operand.columns());
}

}  // namespace

Variable operator+(const Variable& a, const Variable& b) {
  return {each_pair(a, b, [](const auto& u, const auto& v) { return u + v; }),
          {a, b},
          [](const Variable& y, const Variable& up, std::size_t which) {
            return sum_like(up, y.operand(which));
          }};
}

Variable operator-(const Variable& a, const Variable& b) { return a + affine(b, -1); }

Variable operator*(const Variable& a, const Variable& b) {
  return {each_pair(a, b, [](const auto& u, const auto& v) { return u * v; }),
          {a, b},
          [](const Variable& y, const Variable& up, std::size_t which) {
            return sum_like(up * y.operand(1 - which), y.operand(which));
          }};
}

Variable affine(const Variable& x, double scale, double shift) {
  return {each_element(x, [&](const auto& u) { return (scale * u) + shift; }),
          {x},
          [scale](const Variable&, const Variable& up, std::size_t) { return affine(up, scale); }};
}

Variable power(const Variable& x, double exponent) {
  return {each_element(x, [&](const auto& u) { return xt::pow(u, exponent); }),
          {x},
          [exponent](const Variable& y, const Variable& up, std::size_t) {
            return up * affine(power(y.operand(0), exponent - 1), exponent);
          }};
}

Variable exp(const Variable& x) {
  return {each_element(x, [](const auto& u) { return xt::exp(u); }),
          {x},
          [](const Variable& y, const Variable& up, std::size_t) { return up * y; }};
}

Variable log(const Variable& x) {
  return {each_element(x, [](const auto& u) { return xt::log(u); }),
          {x},
          [](const Variable& y, const Variable& up, std::size_t) { return up * power(y.operand(0), -1); }};
}

Variable sin(const Variable& x) {
  return {each_element(x, [](const auto& u) { return xt::sin(u); }),
          {x},
          [](const Variable& y, const Variable& up, std::size_t) {
            return up * sin(affine(y.operand(0), 1, std::numbers::pi / 2));
          }};
}

Variable tanh(const Variable& x) {
  return {each_element(x, [](const auto& u) { return xt::tanh(u); }),
          {x},
          [](const Variable& y, const Variable& up, std::size_t) { return up * affine(y * y, -1, 1); }};
}

Variable sigmoid(const Variable& x) { return affine(tanh(affine(x, 0.5)), 0.5, 0.5); }

Variable silu(const Variable& x) { return x * sigmoid(x); }

Variable relu(const Variable& x) {
  return x * Variable(each_element(x, [](const auto& u) { return xt::cast<double>(u > 0.0); }));
}

Variable matmul(const Variable& a, const Variable& b, Transpose transpose) {
  return {multiply(a.value(), b.value(), transpose),
          {a, b},
          [transpose](const Variable& y, const Variable& up, std::size_t which) {
            const Variable& other = y.operand(1 - which);
            if (transpose == Transpose::left)
              return matmul(other, up, which == 0 ? Transpose::right : Transpose::neither);
            if (transpose == Transpose::right)
              return matmul(up, other, which == 0 ? Transpose::neither : Transpose::left);
            return which == 0 ? matmul(up, other, Transpose::right) : matmul(other, up, Transpose::left);
          }};
}

Variable broadcast(const Variable& x, std::size_t rows, std::size_t columns) {
  return x + Variable(Tensor::zeros(rows, columns));
}

Variable sum_to(const Variable& x, std::size_t rows, std::size_t columns) {
  Tensor out = Tensor::zeros(rows, columns);
  for (std::size_t i = 0; i < x.rows(); ++i) {
    const auto from = x.value().row(i);
    const auto to = out.row(rows == 1 ? 0 : i);
    for (std::size_t j = 0; j < from.size(); ++j) to[columns == 1 ? 0 : j] += from[j];
  }
  return {std::move(out), {x}, [](const Variable& y, const Variable& up, std::size_t) {
            return broadcast(up, y.operand(0).rows(), y.operand(0).columns());
          }};
}

}  // namespace nninf::autodiff
