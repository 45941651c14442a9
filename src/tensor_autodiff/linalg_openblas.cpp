// LAPACK is column-major, so it sees our lower triangle as its upper one.
module;

#include "xtensor_view.hpp"

#include <xtensor-blas/xblas.hpp>
#include <xtensor-blas/xlapack.hpp>

#include <algorithm>
#include <cmath>
#include <condition_variable>
#include <cstddef>
#include <mutex>
#include <optional>
#include <utility>
#include <vector>

module nninf.tensor_autodiff;

import nninf.error;

extern "C" {
int openblas_get_parallel();
void openblas_set_num_threads(int count);
}

namespace nninf {
namespace {

#ifdef NNINF_SHARED_BLAS
/// Held during each call. A shared OpenBLAS has work areas for only so many callers, and a serial one no
/// locks.
class BlasTurn {
 public:
  BlasTurn() {
    std::unique_lock lock(gate().mutex);
    gate().opened.wait(lock, [] { return gate().places > 0; });
    --gate().places;
  }
  BlasTurn(const BlasTurn&) = delete;
  ~BlasTurn() {
    const std::scoped_lock lock(gate().mutex);
    ++gate().places;
    gate().opened.notify_one();
  }

 private:
  struct Gate {
    int places;
    std::mutex mutex{};
    std::condition_variable opened{};
  };

  static Gate& gate() {
    static Gate* const only = [] {
      constexpr int most_callers =
          16;  // every build has at least 50 work areas, and its own threads need some
#ifdef NNINF_OWN_BLAS
      openblas_set_num_threads(1);  // at these sizes, more only cost time
#endif
      return new Gate{openblas_get_parallel() == 0 ? 1 : most_callers};
    }();
    return *only;
  }
};
#else
struct [[maybe_unused]] BlasTurn {};
#endif

int rows(const Tensor& a) { return static_cast<int>(a.rows()); }
int columns(const Tensor& a) { return static_cast<int>(a.columns()); }
int stride(const Tensor& a) { return std::max(1, columns(a)); }

void solve_rows(const Tensor& lower, cxxblas::Transpose transpose, Tensor& b) {
  checkpoint();
  if (b.size() == 0) return;
  const BlasTurn turn{};
  cxxblas::trsm<int>(cxxblas::RowMajor, cxxblas::Right, cxxblas::Lower, transpose, cxxblas::NonUnit, rows(b),
                     columns(b), 1.0, lower.data(), stride(lower), b.data(), stride(b));
}

}  // namespace

void multiply_into(Tensor& out, const Tensor& a, const Tensor& b, Transpose transpose, double scale,
                   double keep) {
  if (out.size() == 0) return;
  const bool left = transpose == Transpose::left;
  const BlasTurn turn{};
  cxxblas::gemm<int>(cxxblas::RowMajor, left ? cxxblas::Trans : cxxblas::NoTrans,
                     transpose == Transpose::right ? cxxblas::Trans : cxxblas::NoTrans, rows(out),
                     columns(out), left ? rows(a) : columns(a), scale, a.data(), stride(a), b.data(),
                     stride(b), keep, out.data(), stride(out));
}

Tensor gram(const Tensor& a) {
  Tensor product = Tensor::zeros(a.rows(), a.rows());
  if (a.size() == 0) return product;
  const BlasTurn turn{};
  cxxblas::syrk<int>(cxxblas::RowMajor, cxxblas::Lower, cxxblas::NoTrans, rows(a), columns(a), 1.0, a.data(),
                     stride(a), 1.0, product.data(), stride(product));
  mirror_lower_triangle(product);
  return product;
}

Svd svd(const Tensor& a) {
  const std::size_t rank = std::min(a.rows(), a.columns());
  Svd result{.u = Tensor::zeros(a.rows(), rank), .values = {}, .vt = Tensor::zeros(rank, a.columns())};
  if (rank == 0) return result;
  xt::xtensor<double, 2, xt::layout_type::column_major> matrix = matrix_view(a);
  const BlasTurn turn{};
  const auto [status, u, values, vt] = xt::lapack::gesdd(matrix, 'S');
  if (status != 0) throw Error("SVD: it did not converge; every entry must be finite");
  auto u_view = matrix_view(result.u);
  auto vt_view = matrix_view(result.vt);
  xt::noalias(u_view) = u;
  xt::noalias(vt_view) = vt;
  result.values.assign(values.begin(), values.end());
  return result;
}

std::optional<Cholesky> Cholesky::of(Tensor matrix) {
  checkpoint();
  const BlasTurn turn{};
  if (cxxlapack::potrf<int>('U', rows(matrix), matrix.data(), stride(matrix)) != 0) return std::nullopt;
  for (std::size_t i = 0; i < matrix.rows(); ++i) {
    if (!std::isfinite(matrix(i, i))) return std::nullopt;
  }
  return Cholesky(std::move(matrix));
}

Tensor Cholesky::inverse() const {
  Tensor result = lower_;
  const BlasTurn turn{};
  cxxlapack::potri<int>('U', rows(result), result.data(), stride(result));
  mirror_lower_triangle(result);
  return result;
}

void Cholesky::whiten_rows(Tensor& rows) const { solve_rows(lower_, cxxblas::Trans, rows); }

void Cholesky::back_substitute_rows(Tensor& rows) const { solve_rows(lower_, cxxblas::NoTrans, rows); }

}  // namespace nninf
