#include "solver/balanced/kernel_common.h"

#include "solver/numeric/whole_terms.h"
#include "support/limits.h"

enum { SPARE_BITS = 20 }; /* that any arithmetic has beyond its aim and its roundings */

static const double SECONDS_WORTH_A_THREAD = 5e-4;

static double integer_log2(mpz_srcptr value) {
  long exponent;
  const double mantissa = mpz_get_d_2exp(&exponent, value);
  return log2(mantissa) + (double)exponent;
}

double kernel_log2(Real x) {
  if (x.form == REAL_FRACTION) return log2(real_to_double(x));
  return integer_log2(mpq_numref(x.rational)) - integer_log2(mpq_denref(x.rational));
}

double kernel_capacity_log2(const KernelNumbers *numbers) {
  double fastest = -INFINITY;
  for (size_t k = 0; k < numbers->server_count; k++)
    fastest = fmax(fastest, kernel_log2(numbers->rates[k]));
  return fastest + log2((double)numbers->server_count);
}

double kernel_gap_bits(const KernelNumbers *numbers) {
  mpz_t denominator;
  mpz_init_set_ui(denominator, 1);
  if (common_denominator(denominator, numbers->rates, numbers->server_count, LIMIT_NUMBER_BITS))
    common_denominator(denominator, numbers->traffics, numbers->class_count, LIMIT_NUMBER_BITS);
  const double bits = integer_log2(denominator) + kernel_capacity_log2(numbers);
  mpz_clear(denominator);
  return fmax(bits, 1);
}

/* Many gaps among few integers share most of their factors. */
double kernel_value_bits(double gap_bits, double log2_gaps, double depth) {
  const double distinct_bits = fmin(log2_gaps, gap_bits);
  return exp2(distinct_bits) * (gap_bits - distinct_bits + 1) + depth * gap_bits;
}

Real *kernel_gap_terms(const KernelNumbers *numbers, Arena *arena) {
  const Calculator exact = {arena, MPFR_PREC_MIN};
  Real *const terms = ARENA_NEW(arena, Real, numbers->server_count + numbers->class_count);
  for (size_t k = 0; k < numbers->server_count; k++) terms[k] = numbers->rates[k];
  for (size_t i = 0; i < numbers->class_count; i++)
    terms[numbers->server_count + i] = real_negate(exact, numbers->traffics[i]);
  return terms;
}

int kernel_threads(int threads, double seconds) {
  return (int)fmax(1, fmin(threads, seconds / SECONDS_WORTH_A_THREAD));
}

/* A class is served no faster than the whole capacity, and keeps its servers busy while it is
 * present. So a server that is ever busy is so with probability at least traffic / capacity. */
static double bits_lost_in_busy(const KernelNumbers *numbers) {
  double lightest = INFINITY;
  for (size_t i = 0; i < numbers->class_count; i++)
    if (!real_is_zero(numbers->traffics[i]))
      lightest = fmin(lightest, kernel_log2(numbers->traffics[i]));
  return kernel_capacity_log2(numbers) - lightest;
}

Arithmetic kernel_arithmetic(const KernelNumbers *numbers, const KernelRequest *request) {
  Accuracy accuracy = request->accuracy;
  if (request->wants_servers)
    accuracy.bits += (long)fmax(0, bits_lost_in_busy(numbers) - SPARE_BITS);
  return arithmetic_for(accuracy);
}

Real kernel_busy(const Arithmetic *arithmetic, Arena *arena, Scalar *idle, const Scalar *total) {
  scalar_sub(arithmetic, idle, total, idle);
  scalar_div(arithmetic, idle, idle, total);
  return scalar_to_real(arithmetic, arena, idle);
}

static Real *unknowns(Arena *arena, size_t count) {
  Real *const values = ARENA_NEW(arena, Real, count);
  for (size_t i = 0; i < count; i++) values[i] = real_unknown();
  return values;
}

KernelResult kernel_result_new(const KernelNumbers *numbers, const KernelRequest *request,
                               Arena *arena) {
  return (KernelResult){
      .z = real_unknown(),
      .jobs_per_traffic = request->wants_classes ? unknowns(arena, numbers->class_count) : NULL,
      .busy = request->wants_servers ? unknowns(arena, numbers->server_count) : NULL,
  };
}

bool kernel_may_spend(const KernelRequest *request, Cost cost) {
  return request->limit.seconds == 0 || cost_fits(cost, request->limit);
}
