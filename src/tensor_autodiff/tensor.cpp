module;

#include <fmt/format.h>

#include <algorithm>
#include <cstddef>
#include <functional>
#include <span>
#include <utility>
#include <vector>

module nninf.tensor_autodiff;

import nninf.error;

namespace nninf {
namespace {

std::size_t row_size(const Shape& shape) {
  std::size_t size = 1;
  for (std::size_t axis = 1; axis < shape.size(); ++axis) size *= shape[axis];
  return size;
}

}  // namespace

Tensor::Tensor(Shape shape)
    : shape_(std::move(shape)), columns_(row_size(shape_)), values_(rows() * columns_) {}

Tensor::Tensor(Shape shape, Vector values)
    : shape_(std::move(shape)), columns_(row_size(shape_)), values_(std::move(values)) {
  if (size() != rows() * columns_) {
    throw Error(fmt::format("tensor: {} values given, but its shape holds {}", size(), rows() * columns_));
  }
}

Tensor Tensor::identity(std::size_t size) {
  Tensor result = zeros(size, size);
  for (std::size_t i = 0; i < size; ++i) result(i, i) = 1;
  return result;
}

Tensor Tensor::from_row(std::span<const double> values) {
  return {Shape{1, values.size()}, Vector(values.begin(), values.end())};
}

Tensor Tensor::select_rows(std::span<const std::size_t> indices) const {
  Shape shape = shape_;
  shape.front() = indices.size();
  Tensor result(std::move(shape));
  for (std::size_t i = 0; i < indices.size(); ++i) {
    std::copy_n(row(indices[i]).data(), columns_, result.row(i).data());
  }
  return result;
}

void Tensor::append_row(std::span<const double> values) {
  if (rows() == 0 && columns_ != values.size()) *this = zeros(0, values.size());
  if (shape_.empty() || values.size() != columns_) {
    throw Error(fmt::format("tensor: a row of {} values cannot join rows of {}", values.size(), columns_));
  }
  values_.insert(values_.end(), values.begin(), values.end());
  ++shape_.front();
}

void Tensor::append_rows(const Tensor& more) {
  for (std::size_t i = 0; i < more.rows(); ++i) append_row(more.row(i));
}

void Tensor::erase_row(std::size_t i) {
  const auto first = values_.begin() + static_cast<std::ptrdiff_t>(i * columns_);
  values_.erase(first, first + static_cast<std::ptrdiff_t>(columns_));
  --shape_.front();
}

Vector select(std::span<const double> values, std::span<const std::size_t> indices) {
  Vector chosen(indices.size());
  std::transform(indices.begin(), indices.end(), chosen.begin(), [&](std::size_t i) { return values[i]; });
  return chosen;
}

Vector copy_of(std::span<const double> values) { return {values.begin(), values.end()}; }

std::size_t lowest_of(std::span<const double> values) {
  return static_cast<std::size_t>(std::min_element(values.begin(), values.end()) - values.begin());
}

double quantile(Vector values, double share) {
  const auto rank =
      std::min(static_cast<std::size_t>(share * static_cast<double>(values.size())), values.size() - 1);
  std::nth_element(values.begin(), values.begin() + static_cast<std::ptrdiff_t>(rank), values.end());
  return values[rank];
}

void in_batches(const Tensor& rows, std::size_t count, const std::function<void(const Tensor&)>& visit) {
  for (std::size_t first = 0; first < rows.rows(); first += count) {
    const std::size_t size = std::min(count, rows.rows() - first);
    visit({{size, rows.columns()},
           copy_of(rows.values().subspan(first * rows.columns(), size * rows.columns()))});
  }
}

}  // namespace nninf
