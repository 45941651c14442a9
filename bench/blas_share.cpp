// How much of the default method's time is BLAS and LAPACK, and how fast they run beside one large dgemm.
// The linker sends the library's calls through the __wrap_ functions below.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <ctime>
#include <string>
#include <vector>

import nninf;
import nninf.tensor_autodiff;

namespace {

struct Tally {
  double seconds = 0;
  double operations = 0;

  [[nodiscard]] double gigaflops() const { return operations / seconds / 1e9; }
};

Tally tally;

double cpu_seconds() {
  timespec now{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return static_cast<double>(now.tv_sec) + (1e-9 * static_cast<double>(now.tv_nsec));
}

template <typename... Arguments>
void counted(double operations, void (*routine)(Arguments...), Arguments... arguments) {
  const double start = cpu_seconds();
  routine(arguments...);
  tally.seconds += cpu_seconds() - start;
  tally.operations += operations;
}

double dgemm_gigaflops() {
  const nninf::Tensor square = nninf::Tensor::identity(1000);
  nninf::Tensor product(square.shape());
  double best = 0;
  for (int repeat = 0; repeat < 10; ++repeat) {
    tally = {};
    nninf::multiply_into(product, square, square, nninf::Transpose::neither);
    best = std::max(best, tally.gigaflops());
  }
  return best;
}

double rippled_bowl(const nninf::Params& params) {
  double sum = 0;
  for (const double x : params.array("x")) sum += std::pow(x - 0.3, 2) + (0.05 * std::sin(25 * x));
  return sum;
}

}  // namespace

// NOLINTBEGIN(readability-identifier-naming): the linker fixes these names
extern "C" {

using Gemm = void(int, int, int, int, int, int, double, const double*, int, const double*, int, double,
                  double*, int);
using Syrk = void(int, int, int, int, int, double, const double*, int, double, double*, int);
using Trsm = void(int, int, int, int, int, int, int, double, const double*, int, double*, int);
using Factor = void(const char*, const int*, double*, const int*, int*);
Gemm __real_cblas_dgemm;
Syrk __real_cblas_dsyrk;
Trsm __real_cblas_dtrsm;
Factor __real_dpotrf_, __real_dpotri_;

void __wrap_cblas_dgemm(int order, int ta, int tb, int m, int n, int k, double alpha, const double* a,
                        int lda, const double* b, int ldb, double beta, double* c, int ldc) {
  counted(2.0 * m * n * k, __real_cblas_dgemm, order, ta, tb, m, n, k, alpha, a, lda, b, ldb, beta, c, ldc);
}

void __wrap_cblas_dsyrk(int order, int half, int ta, int n, int k, double alpha, const double* a, int lda,
                        double beta, double* c, int ldc) {
  counted(1.0 * n * n * k, __real_cblas_dsyrk, order, half, ta, n, k, alpha, a, lda, beta, c, ldc);
}

void __wrap_cblas_dtrsm(int order, int side, int half, int ta, int unit, int m, int n, double alpha,
                        const double* a, int lda, double* b, int ldb) {
  counted(1.0 * m * n * n, __real_cblas_dtrsm, order, side, half, ta, unit, m, n, alpha, a, lda, b, ldb);
}

void __wrap_dpotrf_(const char* half, const int* n, double* a, const int* lda, int* status) {
  counted(std::pow(*n, 3) / 3, __real_dpotrf_, half, n, a, lda, status);
}

void __wrap_dpotri_(const char* half, const int* n, double* a, const int* lda, int* status) {
  counted(2 * std::pow(*n, 3) / 3, __real_dpotri_, half, n, a, lda, status);
}
}
// NOLINTEND(readability-identifier-naming)

int main() {
  const double peak = dgemm_gigaflops();
  fmt::print("| inputs | share of time in BLAS | GFLOP/s in BLAS | share of `dgemm`'s {:.0f} GFLOP/s |\n",
             peak);
  fmt::print("|---|---|---|---|\n");
  for (const std::size_t inputs : {5, 20, 100}) {
    tally = {};
    const double start = cpu_seconds();
    nninf::minimize(rippled_bowl, nninf::Space{nninf::array("x", {inputs}, 0, 1)}, 200);
    fmt::print("| {} | {:.0f}% | {:.0f} | {:.0f}% |\n", inputs, 100 * tally.seconds / (cpu_seconds() - start),
               tally.gigaflops(), 100 * tally.gigaflops() / peak);
  }
}
