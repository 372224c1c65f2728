#include "compiler/real_text.h"

static void pack_integer(Text *out, mpz_srcptr value) {
  const mp_size_t size = mpz_sgn(value) * (mp_size_t)mpz_size(value);
  BYTES_PUT(out, size);
  text_add_bytes(out, mpz_limbs_read(value), mpz_size(value) * sizeof(mp_limb_t));
}

static void unpack_integer(ByteReader *reader, Arena *arena, mpz_ptr out) {
  mp_size_t size;
  BYTES_GET(reader, size);
  const size_t count = (size_t)(size < 0 ? -size : size);
  mp_limb_t *const limbs = ARENA_NEW(arena, mp_limb_t, count);
  bytes_get(reader, limbs, count * sizeof *limbs);
  mpz_roinit_n(out, limbs, size);
}

typedef struct {
  mpfr_prec_t precision;
  mpfr_exp_t exponent;
  long kind;
} FloatHeader;

static void pack_float(Text *out, mpfr_srcptr value) {
  const FloatHeader header = {mpfr_get_prec(value), mpfr_custom_get_exp(value),
                              (mpfr_custom_get_kind)(value)};
  BYTES_PUT(out, header);
  text_add_bytes(out, mpfr_custom_get_significand(value), mpfr_custom_get_size(header.precision));
}

static void unpack_float(ByteReader *reader, Arena *arena, mpfr_ptr out) {
  FloatHeader header;
  BYTES_GET(reader, header);
  const size_t size = mpfr_custom_get_size(header.precision);
  mp_limb_t *const limbs = arena_new(arena, 1, size);
  bytes_get(reader, limbs, size);
  (mpfr_custom_init_set)(out, (int)header.kind, header.exponent, header.precision, limbs);
}

void real_pack(Text *out, Real x) {
  const unsigned char tags[] = {(unsigned char)x.form, (unsigned char)x.certainty};
  BYTES_PUT(out, tags);
  switch (x.form) {
  case REAL_UNKNOWN: break;
  case REAL_FRACTION: BYTES_PUT(out, x.fraction); break;
  case REAL_DOUBLES: BYTES_PUT(out, x.doubles); break;
  case REAL_RATIONAL:
    pack_integer(out, mpq_numref(x.rational));
    pack_integer(out, mpq_denref(x.rational));
    break;
  case REAL_INTERVAL:
    pack_float(out, &x.interval->left);
    pack_float(out, &x.interval->right);
    break;
  }
}

Real real_unpack(ByteReader *reader, Arena *arena) {
  unsigned char tags[2];
  BYTES_GET(reader, tags);
  Real x = {.form = tags[0], .certainty = tags[1]};
  if (x.form == REAL_FRACTION) BYTES_GET(reader, x.fraction);
  if (x.form == REAL_DOUBLES) BYTES_GET(reader, x.doubles);
  if (x.form == REAL_RATIONAL) {
    mpq_ptr value = arena_new(arena, 1, sizeof(mpq_t));
    unpack_integer(reader, arena, mpq_numref(value));
    unpack_integer(reader, arena, mpq_denref(value));
    x.rational = value;
  }
  if (x.form == REAL_INTERVAL) {
    mpfi_ptr value = arena_new(arena, 1, sizeof(mpfi_t));
    unpack_float(reader, arena, &value->left);
    unpack_float(reader, arena, &value->right);
    x.interval = value;
  }
  return x;
}
