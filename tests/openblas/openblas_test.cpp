// nninf's private OpenBLAS: see cmake/PrivateBLAS.cmake.
#include <sys/mman.h>
#include <unistd.h>

#include <atomic>
#include <catch2/catch.hpp>
#include <csignal>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <future>
#include <string>
#include <vector>

import nninf.tensor_autodiff;

extern "C" {
int openblas_get_num_threads();
char* openblas_get_corename();
}

namespace {

/// Holds each thread that reads the page at `address`, until `thread_count` of them have come.
class Turnstile {
 public:
  Turnstile(const void* address, int thread_count) {
    const auto place = reinterpret_cast<std::uintptr_t>(address);
    page = reinterpret_cast<void*>(place - (place % ::getpagesize()));
    awaited = thread_count;
    struct sigaction holding{};
    holding.sa_handler = hold;
    REQUIRE(::sigaction(SIGSEGV, &holding, &usual) == 0);
    REQUIRE(::mprotect(page, 1, PROT_NONE) == 0);
  }

 private:
  static void hold(int /*signal*/) {
    if (--awaited == 0) {
      ::mprotect(page, 1, PROT_READ | PROT_WRITE);
      ::sigaction(SIGSEGV, &usual, nullptr);
      awaited = -1;
    }
    while (awaited >= 0) ::usleep(50'000);
  }

  static inline void* page = nullptr;
  static inline std::atomic<int> awaited = 0;
  static inline struct sigaction usual{};
};

}  // namespace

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

TEST_CASE("400 threads may be inside OpenBLAS at once") {
  const int crowd = GENERATE(1, 2, 3);  // OpenBLAS's own allocator survives the first
  CAPTURE(crowd);
  const nninf::Tensor wide({2, 1 << 16}, nninf::Vector(2 << 16, 1));
  const Turnstile turnstile(wide.data() + wide.columns(), 400);
  std::vector<std::future<nninf::Tensor>> threads;
  for (int i = 0; i < 400; ++i) threads.push_back(std::async(std::launch::async, [&] { return gram(wide); }));
  for (auto& thread : threads) CHECK(thread.get()(1, 0) == 1 << 16);
}
