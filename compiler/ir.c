#include "compiler/ir.h"

#include "compiler/real_text.h"

#include <math.h>

const char *const DISTRIBUTION_NAMES[] = {"exponential", "deterministic",    "erlang", "gamma",
                                          "lognormal",   "hyperexponential", "pareto", "weibull",
                                          "uniform",     "empirical",        NULL};
const char *const DISCIPLINE_NAMES[] = {"balanced", "redundancy", "parallel", "fcfs", "random",
                                        "jsq",      "transfer",   "ps",       NULL};
const char *const DRAW_NAMES[] = {"global", "line", "ring", NULL};
const char *const MODEL_KIND_NAMES[] = {"cluster",        "queue", "network",
                                        "multiprocessor", "chain", NULL};
const char *const BACKEND_NAMES[] = {
    "auto", "birth-death", "product-form", "balanced", "redundancy", "simulation", NULL};

Real pool_total_rate(Calculator calculator, const Pool *pool) {
  if (pool->uniform)
    return real_mul(calculator, pool->rates[0], real_integer((int64_t)pool->servers.count));
  return real_sum(calculator, pool->rates, pool->servers.count);
}

size_t cluster_pool_of(const Cluster *cluster, size_t server) {
  size_t low = 0, high = cluster->pool_count;
  while (high - low > 1) {
    const size_t middle = (low + high) / 2;
    *(cluster->pools[middle].servers.first <= server ? &low : &high) = middle;
  }
  return low;
}

const char *cluster_server_name(Arena *arena, const Cluster *cluster, size_t server) {
  const Pool *const pool = &cluster->pools[cluster_pool_of(cluster, server)];
  if (pool->servers.count == 1) return pool->name;
  return arena_printf(arena, "%s[%zu]", pool->name, server - pool->servers.first + 1);
}

bool discipline_has_one_server(Discipline discipline) {
  return discipline != DISCIPLINE_BALANCED && discipline != DISCIPLINE_REDUNDANCY &&
         discipline != DISCIPLINE_PARALLEL;
}

typedef struct {
  const char *name;
  Fraction seconds;
} MessageUnit;

static const MessageUnit UNITS[] = {
    {"ns", {1, 1000000000}}, {"us", {1, 1000000}}, {"ms", {1, 1000}},  {"s", {1, 1}},
    {"min", {60, 1}},        {"h", {3600, 1}},     {"day", {86400, 1}}};
enum { SECOND = 3, MINUTE, LAST_UNIT = COUNT_OF(UNITS) - 1 };

static Real length_of(size_t unit) {
  return (Real){.form = REAL_FRACTION, .fraction = UNITS[unit].seconds};
}

const char *model_rate_text(Arena *arena, const Model *model, Real rate) {
  if (!model->has_units) return real_brief(arena, rate);
  const double size = fabs(real_to_double(rate));
  size_t unit = SECOND;
  while (size > 0 && unit < LAST_UNIT && size * real_to_double(length_of(unit)) < 1) unit++;
  const Calculator calculator = {arena, GMP_NUMB_BITS};
  /* 200/h reads better than 3.33333/min. */
  if (unit == MINUTE && !real_is_integer(real_mul(calculator, rate, length_of(unit)))) unit++;
  const Real scaled = real_mul(calculator, rate, length_of(unit));
  return arena_printf(arena, "%s/%s", real_brief(arena, scaled), UNITS[unit].name);
}

const char *model_time_text(Arena *arena, const Model *model, Real time) {
  if (!model->has_units) return real_brief(arena, time);
  const double size = fabs(real_to_double(time));
  size_t unit = size > 0 ? LAST_UNIT : SECOND;
  while (size > 0 && unit > 0 && size < real_to_double(length_of(unit))) unit--;
  const Real scaled = real_div((Calculator){arena, GMP_NUMB_BITS}, time, length_of(unit));
  return arena_printf(arena, "%s %s", real_brief(arena, scaled), UNITS[unit].name);
}
