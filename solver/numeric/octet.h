/* Eight doubles, held in as many of the machine's vectors as that takes. Code written on octets
 * does the same operations at every width, and so gives the same bits.
 * Define VECTOR_LANES as 2, 4 or 8 first, and mark each function that uses these VECTOR_CODE. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#if defined(__x86_64__) && VECTOR_LANES == 8
#define VECTOR_CODE __attribute__((target("avx512f")))
#elif defined(__x86_64__) && VECTOR_LANES == 4
#define VECTOR_CODE __attribute__((target("avx2")))
#else
#define VECTOR_CODE
#endif
#define VECTOR_INLINE VECTOR_CODE __attribute__((always_inline)) static inline
#define UNROLLED _Pragma("GCC unroll 16")

enum { OCTET_PARTS = 8 / VECTOR_LANES };

typedef double Vector __attribute__((vector_size(sizeof(double) * VECTOR_LANES), may_alias));
typedef int64_t VectorMask __attribute__((vector_size(sizeof(Vector))));

typedef struct {
  Vector parts[OCTET_PARTS];
} Octet;

/* Addresses are aligned to 64 bytes. */
VECTOR_INLINE Octet octet_load(const double *from) {
  Octet x;
  UNROLLED
  for (int p = 0; p < OCTET_PARTS; p++) x.parts[p] = ((const Vector *)from)[p];
  return x;
}

VECTOR_INLINE void octet_store(double *to, Octet x) {
  UNROLLED
  for (int p = 0; p < OCTET_PARTS; p++) ((Vector *)to)[p] = x.parts[p];
}

VECTOR_INLINE Octet octet_all(double value) {
  Octet x;
  UNROLLED
  for (int p = 0; p < OCTET_PARTS; p++) x.parts[p] = value - (Vector){0};
  return x;
}

VECTOR_INLINE Octet octet_add(Octet a, Octet b) {
  UNROLLED
  for (int p = 0; p < OCTET_PARTS; p++) a.parts[p] += b.parts[p];
  return a;
}

VECTOR_INLINE Octet octet_mul(Octet a, Octet b) {
  UNROLLED
  for (int p = 0; p < OCTET_PARTS; p++) a.parts[p] *= b.parts[p];
  return a;
}

VECTOR_INLINE Octet octet_div(Octet a, Octet b) {
  UNROLLED
  for (int p = 0; p < OCTET_PARTS; p++) a.parts[p] /= b.parts[p];
  return a;
}

/* The source of one lane in a move along `bit`; from VECTOR_LANES on, a zero. */
#define LANE_FROM(lane, bit, down)                                                                 \
  ((((lane) & (bit)) == 0) == (down) ? ((lane) ^ (bit)) % VECTOR_LANES : VECTOR_LANES + (lane))
#if VECTOR_LANES == 8
#define LANES_FROM(bit, down)                                                                      \
  LANE_FROM(0, bit, down), LANE_FROM(1, bit, down), LANE_FROM(2, bit, down),                       \
      LANE_FROM(3, bit, down), LANE_FROM(4, bit, down), LANE_FROM(5, bit, down),                   \
      LANE_FROM(6, bit, down), LANE_FROM(7, bit, down)
#elif VECTOR_LANES == 4
#define LANES_FROM(bit, down)                                                                      \
  LANE_FROM(0, bit, down), LANE_FROM(1, bit, down), LANE_FROM(2, bit, down), LANE_FROM(3, bit, down)
#else
#define LANES_FROM(bit, down) LANE_FROM(0, bit, down), LANE_FROM(1, bit, down)
#endif
#define LANES_MOVED(x, bit, down)                                                                  \
  ((down) ? __builtin_shufflevector(x, (Vector){0}, LANES_FROM(bit, 1))                            \
          : __builtin_shufflevector(x, (Vector){0}, LANES_FROM(bit, 0)))

/* Each lane whose number has `bit` (1, 2 or 4) takes the lane without it, and the rest become 0.
 * With `down`, the reverse. */
VECTOR_INLINE Octet octet_moved(Octet x, int bit, bool down) {
  Octet moved;
  UNROLLED
  for (int p = 0; p < OCTET_PARTS; p++) {
    const int step = bit / VECTOR_LANES;
    if (step)
      moved.parts[p] = ((p & step) == 0) == down ? x.parts[p ^ step] : (Vector){0};
    else if (bit == 1)
      moved.parts[p] = LANES_MOVED(x.parts[p], 1, down);
    else if (bit == 2)
      moved.parts[p] = LANES_MOVED(x.parts[p], 2, down);
    else
      moved.parts[p] = LANES_MOVED(x.parts[p], 4, down);
  }
  return moved;
}
