// Matrix products for WebAssembly, which has no BLAS. Eigen 3.4 does not use its SIMD, and runs at half this
// speed.
module;

#include <algorithm>
#include <array>
#include <cstddef>
#include <vector>

module nninf.tensor_autodiff;

namespace nninf {
namespace {

/// One SIMD register.
using Pair = double __attribute__((vector_size(16)));

/// The sums of a 4 × 4 tile of the product fill eight registers, which leaves room for the operands.
constexpr std::size_t side = 4;
using TileRow = std::array<Pair, side / 2>;
using Tile = std::array<TileRow, side>;

/// A matrix or its transpose, in place.
struct Operand {
  Operand(const Tensor& tensor, bool transposed)
      : data(tensor.data()),
        length(transposed ? tensor.rows() : tensor.columns()),
        row_step(transposed ? 1 : tensor.columns()),
        column_step(transposed ? tensor.columns() : 1) {}

  const double* data;
  std::size_t length;  // of a row
  std::size_t row_step;
  std::size_t column_step;
};

/// Where rows `first`, `first` + 1, … start. The last of `count` rows stands in for those past the end.
std::array<const double*, side> row_starts(const Operand& matrix, std::size_t first, std::size_t count) {
  std::array<const double*, side> starts{};
  for (std::size_t r = 0; r < side; ++r)
    starts[r] = matrix.data + (std::min(first + r, count - 1) * matrix.row_step);
  return starts;
}

Tile tile_of(const std::array<const double*, side>& rows, std::size_t step,
             const std::vector<TileRow>& panel) {
  Tile sums{};
  std::size_t at = 0;
  for (const TileRow& columns : panel) {
#pragma clang loop unroll(full)
    for (std::size_t r = 0; r < side; ++r) {
      sums[r][0] += rows[r][at] * columns[0];
      sums[r][1] += rows[r][at] * columns[1];
    }
    at += step;
  }
  return sums;
}

/// out += scale · a bᵀ. With `lower`, only in the tiles on and below the diagonal.
void add_product(Tensor& out, const Operand& a, const Operand& b, double scale, bool lower) {
  const std::size_t height = out.rows();
  const std::size_t width = out.columns();
  std::vector<TileRow> panel(a.length);
  for (std::size_t j = 0; j < width; j += side) {
    const auto [b0, b1, b2, b3] = row_starts(b, j, width);
    for (std::size_t k = 0, at = 0; k < panel.size(); ++k, at += b.column_step) {
      panel[k] = {Pair{b0[at], b1[at]}, Pair{b2[at], b3[at]}};
    }
    for (std::size_t i = lower ? j : 0; i < height; i += side) {
      const Tile tile = tile_of(row_starts(a, i, height), a.column_step, panel);
      for (std::size_t r = 0; r < std::min(side, height - i); ++r) {
        double* const row = out.data() + ((i + r) * width) + j;
        for (std::size_t c = 0; c < std::min(side, width - j); ++c) row[c] += scale * tile[r][c / 2][c % 2];
      }
    }
  }
}

}  // namespace

void multiply_into(Tensor& out, const Tensor& a, const Tensor& b, Transpose transpose, double scale,
                   double keep) {
  if (keep != 1) {
    for (double& value : out.values()) value = keep == 0 ? 0 : keep * value;
  }
  if (a.size() == 0) return;
  add_product(out, {a, transpose == Transpose::left}, {b, transpose != Transpose::right}, scale, false);
}

Tensor gram(const Tensor& a) {
  Tensor product = Tensor::zeros(a.rows(), a.rows());
  if (a.size() == 0) return product;
  add_product(product, {a, false}, {a, false}, 1, true);
  mirror_lower_triangle(product);
  return product;
}

}  // namespace nninf
