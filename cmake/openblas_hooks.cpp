// What nninf's copy of OpenBLAS calls in place of getenv, of its own allocator and of the Fortran runtime.
// See PrivateBLAS.cmake. They must stay in one file: the linker takes it for the first, and so prefers the
// others.
#include <array>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <new>

extern "C" {
// OpenBLAS's `malloc` of one work area and one page, whose size only it knows. Null if there is no room.
void* blas_memory_alloc_nolock(int unused);
void blas_memory_free_nolock(void* block);
}

namespace {

/// The kernels that the processor's features allow, or null to let OpenBLAS choose. It chooses by model
/// number, and falls back to slower kernels on a processor that is newer than itself.
const char* best_kernels() {
#if defined(__x86_64__)
  __builtin_cpu_init();
  if (__builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512bw") &&
      __builtin_cpu_supports("avx512dq")) {
    return "SkylakeX";
  }
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
    return __builtin_cpu_is("amd") ? "Zen" : "Haswell";
  }
#endif
  return nullptr;
}

struct NoWorkArea : std::bad_alloc {
  [[nodiscard]] const char* what() const noexcept override {
    return "out of memory: linear algebra needs a work area (128 MiB of address space on x86-64) for each "
           "thread; raise the limit (ulimit -v)";
  }
};

/// The kernels expect a work area to begin on a page.
constexpr std::uintptr_t page_size = 4096;
/// Enough that busy threads seldom map new areas, and few enough that a burst of them leaves little behind.
constexpr std::size_t most_spare_areas = 64;

/// No lock guards them, so a fork at any moment leaves the child able to compute.
std::array<std::atomic<void*>, most_spare_areas> spare_areas{};

/// Just before an area is the address of the block that holds it.
void*& block_of(void* area) { return static_cast<void**>(area)[-1]; }

void* new_area() {
  char* const block = static_cast<char*>(blas_memory_alloc_nolock(0));
  if (block == nullptr) throw NoWorkArea();  // OpenBLAS has no way to fail, and holds nothing at this point
  void* const area = block + page_size - (reinterpret_cast<std::uintptr_t>(block) % page_size);
  block_of(area) = block;
  return area;
}

}  // namespace

extern "C" {

const char* openblas_setting_for_nninf(const char* name) {
  if (std::strcmp(name, "OPENBLAS_NUM_THREADS") == 0) return "1";
  const char* value = std::getenv(name);
  if (value == nullptr && std::strcmp(name, "OPENBLAS_CORETYPE") == 0) return best_kernels();
  return value;
}

void* take_work_area_for_nninf(int /*caller*/) {
  for (std::atomic<void*>& spare : spare_areas) {
    if (spare.load(std::memory_order_relaxed) == nullptr) continue;
    if (void* const area = spare.exchange(nullptr)) return area;
  }
  return new_area();
}

void return_work_area_for_nninf(void* area) {
  for (std::atomic<void*>& spare : spare_areas) {
    void* none = nullptr;
    if (spare.load(std::memory_order_relaxed) == nullptr && spare.compare_exchange_strong(none, area)) return;
  }
  blas_memory_free_nolock(block_of(area));
}

/// Fortran's `left // right`, cut or padded with spaces to `size`. It is all that the LAPACK routines which
/// we call need of the Fortran runtime.
void fortran_concat_for_nninf(std::size_t size, char* out, std::size_t left_size, const char* left,
                              std::size_t right_size, const char* right) {
  std::memset(out, ' ', size);
  for (std::size_t i = 0; i < size && i < left_size + right_size; ++i) {
    out[i] = i < left_size ? left[i] : right[i - left_size];
  }
}
}
