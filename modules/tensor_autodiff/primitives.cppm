/// The operations that can be differentiated, to any order. All see a tensor as a matrix.
export module nninf.tensor_autodiff:primitives;

import nninf.standard;
import :linalg;
import :variable;

export namespace nninf::autodiff {

/// Element by element. An axis of length one is repeated to match the other operand.
Variable operator+(const Variable& a, const Variable& b);
Variable operator-(const Variable& a, const Variable& b);
Variable operator*(const Variable& a, const Variable& b);

/// scale · x + shift.
Variable affine(const Variable& x, double scale, double shift = 0);
Variable power(const Variable& x, double exponent);
Variable exp(const Variable& x);
Variable log(const Variable& x);
Variable sin(const Variable& x);
Variable tanh(const Variable& x);
Variable sigmoid(const Variable& x);
Variable silu(const Variable& x);
Variable relu(const Variable& x);

/// a b, aᵀ b or a bᵀ.
Variable matmul(const Variable& a, const Variable& b, Transpose transpose = Transpose::neither);
/// Repeats each axis of length one.
Variable broadcast(const Variable& x, std::size_t rows, std::size_t columns);
/// Sums each axis that is to have length one.
Variable sum_to(const Variable& x, std::size_t rows, std::size_t columns);

/// A choice of `narrow` columns out of `wide`, in any order and with repeats.
struct Picks {
  std::size_t narrow = 0;
  std::size_t wide = 0;
  /// `narrow` indices for all rows alike, or that many for each row in turn.
  std::vector<std::uint32_t> columns{};
};
/// y[i, j] = x[i, columns[j]].
Variable gather(const Variable& x, const std::shared_ptr<const Picks>& picks);
/// y[i, columns[j]] += x[i, j], from zero.
Variable scatter(const Variable& x, const std::shared_ptr<const Picks>& picks);

/// Where a filter reads flat signals. An image's rows laid end to end make a 2-D filter such a one.
struct Stencil {
  std::size_t channels = 0;            ///< signals in a row
  std::size_t length = 0;              ///< of each signal
  std::size_t filters = 0;             ///< responses in a row
  std::vector<std::size_t> offsets{};  ///< of each tap, ascending

  /// The length of each response.
  [[nodiscard]] std::size_t positions() const { return length - offsets.back(); }
};
/// y[i, f, p] = Σ over channels c and taps t of taps[i, f, c, t] · signals[i, c, p + offsets[t]].
Variable correlate(const Variable& signals, const Variable& taps,
                   const std::shared_ptr<const Stencil>& stencil);

}  // namespace nninf::autodiff
