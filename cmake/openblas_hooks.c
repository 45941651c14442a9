/* What nninf's copy of OpenBLAS calls in place of getenv and of the Fortran runtime. See OpenBLAS.cmake. */
#include <stdlib.h>
#include <string.h>

/* The kernels that the processor's features allow, or NULL to let OpenBLAS choose. It chooses by model
 * number, and falls back to slower kernels on a processor that is newer than itself. */
static const char* best_kernels(void) {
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
  return NULL;
}

const char* openblas_setting_for_nninf(const char* name) {
  if (strcmp(name, "OPENBLAS_NUM_THREADS") == 0) return "1";
  const char* value = getenv(name);
  if (value == NULL && strcmp(name, "OPENBLAS_CORETYPE") == 0) return best_kernels();
  return value;
}

/* Fortran's `left // right`, cut or padded with spaces to `size`. It is all that the LAPACK routines which we
 * call need of the Fortran runtime. */
void fortran_concat_for_nninf(size_t size, char* out, size_t left_size, const char* left, size_t right_size,
                              const char* right) {
  memset(out, ' ', size);
  for (size_t i = 0; i < size && i < left_size + right_size; ++i) {
    out[i] = i < left_size ? left[i] : right[i - left_size];
  }
}
