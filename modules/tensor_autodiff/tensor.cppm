export module nninf.tensor_autodiff:tensor;

import nninf.standard;

export namespace nninf {

using Shape = std::vector<std::size_t>;
using Vector = std::vector<double>;
using Rows = std::vector<std::size_t>;  ///< positions in a matrix or a vector

/// A dense row-major array. Implementation units view it as an xtensor expression, so that importers
/// need not parse xtensor. Seen as a matrix, its first axis is the rows and the rest are the columns.
class Tensor {
 public:
  /// A matrix with no rows.
  Tensor() = default;
  /// Zeros.
  explicit Tensor(Shape shape);
  /// Throws unless there is one value for each element of `shape`.
  Tensor(Shape shape, Vector values);

  static Tensor zeros(std::size_t rows, std::size_t columns) { return Tensor(Shape{rows, columns}); }
  static Tensor identity(std::size_t size);
  /// A matrix of one row.
  static Tensor from_row(std::span<const double> values);

  // In a module, a body in the class is not inline unless it says so, and hot loops need these to be.
  [[nodiscard]] inline const Shape& shape() const { return shape_; }
  [[nodiscard]] inline std::size_t size() const { return values_.size(); }
  [[nodiscard]] inline std::size_t rows() const { return shape_.empty() ? 1 : shape_.front(); }
  [[nodiscard]] inline std::size_t columns() const { return columns_; }

  [[nodiscard]] inline double* data() { return values_.data(); }
  [[nodiscard]] inline const double* data() const { return values_.data(); }
  [[nodiscard]] inline std::span<double> values() { return values_; }
  [[nodiscard]] inline std::span<const double> values() const { return values_; }
  [[nodiscard]] inline std::span<double> row(std::size_t i) { return {data() + (i * columns_), columns_}; }
  [[nodiscard]] inline std::span<const double> row(std::size_t i) const {
    return {data() + (i * columns_), columns_};
  }

  inline double& operator[](std::size_t i) { return values_[i]; }
  inline double operator[](std::size_t i) const { return values_[i]; }
  inline double& operator()(std::size_t i, std::size_t j) { return values_[(i * columns_) + j]; }
  inline double operator()(std::size_t i, std::size_t j) const { return values_[(i * columns_) + j]; }

  /// The given rows, in the given order.
  [[nodiscard]] Tensor select_rows(std::span<const std::size_t> indices) const;
  /// Amortised O(columns). A tensor with no rows takes its width from the first one.
  void append_row(std::span<const double> values);
  void append_rows(const Tensor& more);
  void erase_row(std::size_t i);

 private:
  Shape shape_{0, 0};
  std::size_t columns_ = 0;
  Vector values_;
};

/// The given entries, in the given order.
Vector select(std::span<const double> values, std::span<const std::size_t> indices);
Vector copy_of(std::span<const double> values);
/// The position of the first of the lowest values. Requires at least one.
std::size_t lowest_of(std::span<const double> values);
/// The value of rank ⌊share · n⌋, from 0. Requires at least one. O(n).
double quantile(Vector values, double share);
/// Visits consecutive slices of `rows` that have at most `count` rows each.
void in_batches(const Tensor& rows, std::size_t count, const std::function<void(const Tensor&)>& visit);

}  // namespace nninf
