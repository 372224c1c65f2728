/* Elementary functions to about 1e-13, free of branches and tables so that loops over them
 * vectorise. Unlike the C library's, they give the same bits on every machine. */
#pragma once

#include <stdint.h>
#include <string.h>

#define ELEMENTARY static inline __attribute__((always_inline))

ELEMENTARY uint64_t bits_of_double(double value) {
  uint64_t bits;
  memcpy(&bits, &value, sizeof bits);
  return bits;
}

ELEMENTARY double double_of_bits(uint64_t bits) {
  double value;
  memcpy(&value, &bits, sizeof value);
  return value;
}

/* Of a positive, normal x: x = 2^e m with m near 1, and log m = 2 atanh((m - 1) / (m + 1)). */
ELEMENTARY double elementary_log(double x) {
  const uint64_t root_half = bits_of_double(0.7071067811865476);
  const uint64_t shifted = bits_of_double(x) + (bits_of_double(1) - root_half);
  const double exponent = double_of_bits(shifted >> 52 | bits_of_double(0x1p52)) - (0x1p52 + 1023);
  const double m = double_of_bits((shifted & ((UINT64_C(1) << 52) - 1)) + root_half);
  const double s = (m - 1) / (m + 1), s2 = s * s, s4 = s2 * s2;
  const double low = (2 + 2.0 / 3 * s2) + s4 * (2.0 / 5 + 2.0 / 7 * s2);
  const double high = (2.0 / 9 + 2.0 / 11 * s2) + s4 * (2.0 / 13 + 2.0 / 15 * s2);
  return exponent * 0.6931471805599453 + s * (low + s4 * s4 * high);
}

/* Of an x between -1e15 and 700; the result is 0 where it would not be normal. */
ELEMENTARY double elementary_exp(double x) {
  const double rounded = x * 1.4426950408889634 + 0x1.8p52;
  const double r = x - (rounded - 0x1.8p52) * 0.6931471805599453, r2 = r * r, r4 = r2 * r2;
  const double low = (1 + r) + r2 * (1.0 / 2 + 1.0 / 6 * r);
  const double middle = (1.0 / 24 + 1.0 / 120 * r) + r2 * (1.0 / 720 + 1.0 / 5040 * r);
  const double high = (1.0 / 40320 + 1.0 / 362880 * r) + r2 * (1.0 / 3628800 + 1.0 / 39916800 * r);
  const uint64_t exponent = bits_of_double(rounded) - bits_of_double(0x1.8p52) + 1023;
  const uint64_t unless_negative = (exponent >> 63) - 1;
  return (low + r4 * (middle + r4 * high)) * double_of_bits(exponent << 52 & unless_negative);
}

/* Of an x between -pi/2 and pi/2. */
ELEMENTARY double elementary_sin(double x) {
  const double x2 = x * x, x4 = x2 * x2, x8 = x4 * x4;
  const double low = (1 - 1.0 / 6 * x2) + x4 * (1.0 / 120 - 1.0 / 5040 * x2);
  const double high =
      (1.0 / 362880 - 1.0 / 39916800 * x2) + x4 * (1.0 / 6227020800 - 1.0 / 1307674368000 * x2);
  return x * (low + x8 * (high + x8 * (1.0 / 355687428096000)));
}
