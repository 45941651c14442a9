/// Dense linear algebra: xtensor-blas on OpenBLAS natively, Eigen and a SIMD product in WebAssembly.
export module nninf.tensor_autodiff:linalg;

import nninf.standard;
import :tensor;

export namespace nninf {

/// Which operands of a product are transposed.
enum class Transpose { neither, left, right };

/// out = scale · op(a) op(b) + keep · out. Requires `out` to have the product's shape.
void multiply_into(Tensor& out, const Tensor& a, const Tensor& b, Transpose transpose, double scale = 1,
                   double keep = 0);
/// a b, aᵀ b or a bᵀ. Throws unless the inner sizes agree.
Tensor multiply(const Tensor& a, const Tensor& b, Transpose transpose = Transpose::neither);
/// a x, or aᵀ x with `Transpose::left`.
Vector multiply(const Tensor& a, std::span<const double> x, Transpose transpose = Transpose::neither);
/// a aᵀ, at half the cost of the general product.
Tensor gram(const Tensor& a);

/// a = u · diag(values) · vt, thin, with the values in descending order.
struct Svd {
  Tensor u;
  Vector values;
  Tensor vt;
};
Svd svd(const Tensor& a);

/// The factorisation A = L Lᵀ of a symmetric positive definite matrix.
class Cholesky {
 public:
  /// Nothing if `matrix` is not numerically positive definite.
  static std::optional<Cholesky> of(Tensor matrix);
  /// Adds to the diagonal the least power of ten that lets it succeed. Throws if `matrix` is not finite.
  static Cholesky with_jitter(const Tensor& matrix);

  /// A⁻¹ b.
  [[nodiscard]] Vector solve(std::span<const double> b) const;
  /// A⁻¹.
  [[nodiscard]] Tensor inverse() const;
  /// Replaces each row b by L⁻¹ b, whose squared length is bᵀ A⁻¹ b.
  void whiten_rows(Tensor& rows) const;
  /// Replaces each row b by L⁻ᵀ b. After `whiten_rows` this gives A⁻¹ b.
  void back_substitute_rows(Tensor& rows) const;
  [[nodiscard]] double log_determinant() const;
  [[nodiscard]] std::size_t size() const { return lower_.rows(); }

 private:
  explicit Cholesky(Tensor lower) : lower_(std::move(lower)) {}

  Tensor lower_;  // only the lower triangle is meaningful
};

}  // namespace nninf

namespace nninf {

/// Copies the lower triangle over the upper one.
void mirror_lower_triangle(Tensor& matrix);

}  // namespace nninf
