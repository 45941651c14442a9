/* What nninf's copy of OpenBLAS sees in place of the environment. See OpenBLAS.cmake. */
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
