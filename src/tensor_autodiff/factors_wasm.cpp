// WebAssembly has no LAPACK, so Eigen factorises in the tensors' storage.
module;

#include <Eigen/Cholesky>
#include <Eigen/Core>
#include <Eigen/SVD>

#include <algorithm>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

module nninf.tensor_autodiff;

import nninf.error;

namespace nninf {
namespace {

using Matrix = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

Eigen::Map<Matrix> mapped(Tensor& a) {
  return {a.data(), static_cast<Eigen::Index>(a.rows()), static_cast<Eigen::Index>(a.columns())};
}

Eigen::Map<const Matrix> mapped(const Tensor& a) {
  return {a.data(), static_cast<Eigen::Index>(a.rows()), static_cast<Eigen::Index>(a.columns())};
}

}  // namespace

Svd svd(const Tensor& a) {
  const std::size_t rank = std::min(a.rows(), a.columns());
  Svd result{.u = Tensor::zeros(a.rows(), rank), .values = {}, .vt = Tensor::zeros(rank, a.columns())};
  if (rank == 0) return result;
  if (!mapped(a).allFinite()) throw Error("SVD: it did not converge; every entry must be finite");
  const Eigen::JacobiSVD<Eigen::MatrixXd, Eigen::HouseholderQRPreconditioner> factors(
      mapped(a), Eigen::ComputeThinU | Eigen::ComputeThinV);
  mapped(result.u) = factors.matrixU();
  mapped(result.vt) = factors.matrixV().transpose();
  result.values.assign(factors.singularValues().begin(), factors.singularValues().end());
  return result;
}

std::optional<Cholesky> Cholesky::of(Tensor matrix) {
  checkpoint();
  auto storage = mapped(matrix);
  const Eigen::LLT<Eigen::Ref<Matrix>, Eigen::Lower> in_place(storage);
  if (in_place.info() != Eigen::Success || !storage.diagonal().allFinite()) return std::nullopt;
  return Cholesky(std::move(matrix));
}

Tensor Cholesky::inverse() const {
  Tensor rows = Tensor::identity(size());
  whiten_rows(rows);
  return gram(rows);
}

void Cholesky::whiten_rows(Tensor& rows) const {
  if (rows.size() == 0) return;
  mapped(lower_).transpose().triangularView<Eigen::Upper>().solveInPlace<Eigen::OnTheRight>(mapped(rows));
}

void Cholesky::back_substitute_rows(Tensor& rows) const {
  if (rows.size() == 0) return;
  mapped(lower_).triangularView<Eigen::Lower>().solveInPlace<Eigen::OnTheRight>(mapped(rows));
}

}  // namespace nninf
