#include "compiler/real_text.h"

#include "compiler/real_view.h"
#include "support/limits.h"

#include <math.h>
#include <stdlib.h>

enum {
  BRIEF_DIGITS = 6,
  MOST_QUICK_DIGITS = 12,   /* so that two roundings of a double cannot reach the last one */
  LARGEST_EXACT_POWER = 22, /* of ten, in a double */
  MOST_LEADING_ZEROS = 4,
  MOST_PLAIN_DIGITS = 40,
  MOST_SMALL_DIGITS = 18,
};

static const double BITS_PER_DIGIT = 3.3219280948873626;

double real_bits_for_digits(int digits) {
  /* Rounding takes half of the last unit; this leaves the interval a little under the rest. */
  return digits * BITS_PER_DIGIT + 1.05;
}

/* The number is 0.DIGITS * 10^exponent. */
typedef struct {
  Text digits;
  long exponent;
  bool negative, whole; /* whole: the digits are all of it */
} Decimal;

static int64_t power_of_ten(int exponent) {
  int64_t power = 1;
  while (exponent-- > 0) power *= 10;
  return power;
}

/* Whether a fraction's decimal expansion ends within this many places after the point. */
static bool ends_within(Fraction fraction, int places) {
  if (places < 0)
    return fraction.denominator == 1 && fraction.numerator % power_of_ten(-places) == 0;
  int twos = 0, fives = 0;
  for (; fraction.denominator % 2 == 0; fraction.denominator /= 2) twos++;
  for (; fraction.denominator % 5 == 0; fraction.denominator /= 5) fives++;
  return fraction.denominator == 1 && twos <= places && fives <= places;
}

static bool quick_decimal(Real x, int digits, Decimal *out) {
  static const double POWERS[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                  1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                  1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
  if (digits > MOST_QUICK_DIGITS || (x.form != REAL_DOUBLES && x.form != REAL_FRACTION))
    return false;
  const double value = real_to_double(x), size = fabs(value);
  const int exponent = (int)floor(log10(size)) + 1, places = digits - exponent;
  if (abs(places) > LARGEST_EXACT_POWER) return false;
  const double scaled = places < 0 ? size / POWERS[-places] : size * POWERS[places];
  if (scaled < POWERS[digits - 1] || scaled + 0.5 >= POWERS[digits]) return false;
  text_add_integer(&out->digits, llround(scaled));
  out->exponent = exponent;
  out->negative = value < 0;
  out->whole = x.form == REAL_FRACTION && ends_within(x.fraction, places);
  return true;
}

static bool is_whole(const Decimal *decimal, mpq_srcptr value) {
  const long places = (long)decimal->digits.length - decimal->exponent;
  mpz_t scale;
  mpz_init(scale);
  mpz_ui_pow_ui(scale, 10, (unsigned long)labs(places));
  const bool whole = places >= 0 ? mpz_divisible_p(scale, mpq_denref(value))
                                 : mpz_cmp_ui(mpq_denref(value), 1) == 0 &&
                                       mpz_divisible_p(mpq_numref(value), scale);
  mpz_clear(scale);
  return whole;
}

static void careful_decimal(Real x, int digits, Decimal *out) {
  RationalView view;
  mpfr_t value;
  mpfr_init2(value, (mpfr_prec_t)real_bits_for_digits(digits) + GMP_NUMB_BITS);
  if (real_is_exact(x))
    mpfr_set_q(value, real_as_mpq(&view, x), MPFR_RNDN);
  else if (x.form == REAL_DOUBLES)
    mpfr_set_d(value, x.doubles.estimate, MPFR_RNDN);
  else
    mpfi_mid(value, x.interval);
  mpfr_exp_t exponent;
  char *const text = mpfr_get_str(NULL, &exponent, 10, (size_t)digits, value, MPFR_RNDN);
  out->negative = text[0] == '-';
  text_add(&out->digits, text + out->negative);
  out->exponent = mpfr_zero_p(value) ? 1 : exponent;
  out->whole = real_is_exact(x) ? is_whole(out, real_as_mpq(&view, x)) : mpfr_zero_p(value);
  mpfr_free_str(text);
  mpfr_clear(value);
}

static void write_decimal(Text *out, const Decimal *decimal) {
  const char *const digits = text_string(&decimal->digits);
  const long exponent = decimal->exponent;
  size_t count = decimal->digits.length;
  const bool positional = exponent > -MOST_LEADING_ZEROS - 1 && exponent <= (long)count;
  const size_t before = !positional ? 1 : exponent > 0 ? (size_t)exponent : 0;
  while (decimal->whole && count > before && digits[count - 1] == '0') count--;
  if (decimal->negative) text_add_char(out, '-');
  if (before == 0) text_add_char(out, '0');
  text_add_bytes(out, digits, before);
  if (count > before) text_add_char(out, '.');
  if (before == 0) text_repeat(out, '0', (size_t)-exponent);
  text_add_bytes(out, digits + before, count - before);
  if (positional) return;
  text_add(out, exponent > 0 ? "e+" : "e");
  text_add_integer(out, exponent - 1);
}

static void format(Text *out, Real x, int digits, bool trim) {
  if (x.form == REAL_UNKNOWN || real_is_zero(x) ||
      (x.form == REAL_DOUBLES && x.doubles.estimate == 0)) {
    text_add(out, x.form == REAL_UNKNOWN ? "null" : "0");
    return;
  }
  Decimal decimal = {0};
  if (!quick_decimal(x, digits, &decimal)) careful_decimal(x, digits, &decimal);
  decimal.whole |= trim;
  write_decimal(out, &decimal);
  text_free(&decimal.digits);
}

void real_format(Text *out, Real x, int digits) {
  format(out, x, digits, false);
}

const char *real_brief(Arena *arena, Real x) {
  Text text = {0};
  if (real_is_int64(x) && labs(x.fraction.numerator) < power_of_ten(2 * BRIEF_DIGITS))
    text_add_integer(&text, x.fraction.numerator);
  else
    format(&text, x, BRIEF_DIGITS, true);
  return text_finish(&text, arena);
}

void real_format_exact(Text *out, Real x) {
  if (real_is_int64(x)) {
    text_add_integer(out, x.fraction.numerator);
    return;
  }
  RationalView view;
  char *const text = MEMORY_NEW(char, real_size_in_bits(x) + sizeof "-0/0");
  text_add(out, mpq_get_str(text, 10, real_as_mpq(&view, x)));
  free(text);
}

void real_format_plain(Text *out, Real x) {
  Decimal decimal = {0};
  if (!real_is_int64(x)) careful_decimal(x, MOST_PLAIN_DIGITS, &decimal);
  if (decimal.whole)
    write_decimal(out, &decimal);
  else
    real_format_exact(out, x);
  text_free(&decimal.digits);
}

/* mantissa * 10^exponent, where the mantissa is the literal's digits up to `end`. */
static bool parse_long(Arena *arena, const char *literal, const char *end, long exponent,
                       Real *out) {
  Text digits = {0};
  for (const char *at = literal; at < end; at++)
    if (*at != '.') text_add_char(&digits, *at);
  mpq_t value;
  mpq_init(value);
  const double longest = LIMIT_NUMBER_BITS / BITS_PER_DIGIT + 1;
  bool fits = (double)digits.length <= longest && (double)labs(exponent) <= 2 * longest;
  if (fits) {
    mpz_set_str(mpq_numref(value), text_string(&digits), 10);
    mpz_ui_pow_ui(mpq_denref(value), 10, (unsigned long)labs(exponent));
    if (exponent > 0) {
      mpz_mul(mpq_numref(value), mpq_numref(value), mpq_denref(value));
      mpz_set_ui(mpq_denref(value), 1);
    }
    mpq_canonicalize(value);
    *out = real_from_mpq(arena, value);
    fits = real_size_in_bits(*out) <= LIMIT_NUMBER_BITS;
  }
  mpq_clear(value);
  text_free(&digits);
  return fits;
}

bool real_parse(Arena *arena, const char *literal, Real *out) {
  int64_t mantissa = 0;
  long exponent = 0, count = 0; /* of the digits after any leading zeros */
  bool fractional = false;
  const char *at = literal;
  for (; *at && *at != 'e' && *at != 'E'; at++) {
    exponent -= fractional;
    if (*at == '.')
      fractional = true;
    else if ((count || *at != '0') && ++count <= MOST_SMALL_DIGITS)
      mantissa = 10 * mantissa + (*at - '0');
  }
  if (*at && count) {
    const long written = strtol(at + 1, NULL, 10);
    if (written > INT32_MAX || written < INT32_MIN) return false;
    exponent += written;
  }
  if (count > MOST_SMALL_DIGITS || count + exponent > MOST_SMALL_DIGITS ||
      exponent < -MOST_SMALL_DIGITS)
    return parse_long(arena, literal, at, exponent, out);
  *out = real_fraction(mantissa * power_of_ten((int)exponent), power_of_ten((int)-exponent));
  return true;
}
