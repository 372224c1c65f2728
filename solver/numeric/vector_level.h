/* The widths for which vector code is compiled, one file each: see octet.h. */
#pragma once

typedef enum { VECTOR_PORTABLE, VECTOR_AVX2, VECTOR_AVX512 } VectorLevel;

/* The widest that this machine runs. It runs the narrower ones too. */
static inline VectorLevel vector_level_best(void) {
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx512f")) return VECTOR_AVX512;
  if (__builtin_cpu_supports("avx2")) return VECTOR_AVX2;
#endif
  return VECTOR_PORTABLE;
}
