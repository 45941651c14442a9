// nninf's private OpenBLAS: see cmake/OpenBLAS.cmake.
#include <catch2/catch.hpp>
#include <cstddef>
#include <cstdlib>
#include <future>
#include <latch>
#include <string>
#include <vector>

import nninf.tensor_autodiff;

extern "C" {
int openblas_get_num_threads();
char* openblas_get_corename();
}

TEST_CASE("OpenBLAS uses one thread") { CHECK(openblas_get_num_threads() == 1); }

#if defined(__x86_64__)
TEST_CASE("OpenBLAS uses the widest vectors that the processor has") {
  if (std::getenv("OPENBLAS_CORETYPE") != nullptr || !__builtin_cpu_supports("avx2")) return;
  const std::string kernels = openblas_get_corename();
  if (__builtin_cpu_supports("avx512vl")) {
    CHECK(kernels == "SkylakeX");
  } else {
    CHECK((kernels == "Haswell" || kernels == "Zen"));
  }
}
#endif

TEST_CASE("Products on several threads at once are exact") {
  constexpr std::size_t size = 160;  // past the small-matrix kernels, which need no shared buffer
  const auto wrong_products = [](double fill) {
    const nninf::Tensor matrix({size, size}, nninf::Vector(size * size, fill));
    int wrong = 0;
    for (int repeat = 0; repeat < 50; ++repeat) {
      const nninf::Tensor product = nninf::multiply(matrix, matrix);
      for (std::size_t i = 0; i < size; ++i) wrong += product(i, i) == fill * fill * size ? 0 : 1;
    }
    return wrong;
  };
  std::vector<std::future<int>> threads;
  for (int fill = 1; fill <= 8; ++fill)
    threads.push_back(std::async(std::launch::async, wrong_products, fill));
  for (auto& thread : threads) CHECK(thread.get() == 0);
}

TEST_CASE("Hundreds of threads may be inside OpenBLAS at once") {
  // More threads than OpenBLAS has work areas for, each with a product that outlasts its turn on a core.
  constexpr std::size_t thread_count = 700;
  constexpr std::size_t size = 96;
  constexpr std::size_t depth = 16384;
  const nninf::Tensor wide({size, depth}, nninf::Vector(size * depth, 1));
  std::latch start(thread_count);
  const auto corner_of_product = [&](std::size_t scale) {
    nninf::Tensor product = nninf::Tensor::zeros(size, size);
    start.arrive_and_wait();
    nninf::multiply_into(product, wide, wide, nninf::Transpose::right, static_cast<double>(scale));
    return product(size - 1, size - 1);
  };
  std::vector<std::future<double>> threads;
  for (std::size_t i = 0; i < thread_count; ++i)
    threads.push_back(std::async(std::launch::async, corner_of_product, i));
  for (std::size_t i = 0; i < thread_count; ++i) CHECK(threads[i].get() == static_cast<double>(i * depth));
}
