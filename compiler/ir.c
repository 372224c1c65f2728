#include "compiler/ir.h"

#include "compiler/real_text.h"

#include <float.h>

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

static const char *text_in_unit(Arena *arena, const Model *model, Real value, int time_power) {
  const DisplayUnit *const unit = unit_for_value(value, model->has_units ? time_power : 0,
                                                 time_power < 0 ? model->rate_unit : UNIT_NONE);
  Text text = {0};
  text_add(&text, real_brief(arena, real_in_unit(arena, value, time_power, unit, DBL_DIG)));
  add_unit_suffix(&text, unit, time_power);
  return text_finish(&text, arena);
}

const char *model_rate_text(Arena *arena, const Model *model, Real rate) {
  return text_in_unit(arena, model, rate, -1);
}

const char *model_time_text(Arena *arena, const Model *model, Real time) {
  return text_in_unit(arena, model, time, 1);
}
