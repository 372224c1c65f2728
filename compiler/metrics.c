#include "compiler/metrics.h"

#include "compiler/real_text.h"

#include <inttypes.h>

enum {
  OF_CLUSTER = 1 << MODEL_CLUSTER,
  OF_QUEUE = 1 << MODEL_QUEUE,
  OF_NETWORK = 1 << MODEL_NETWORK,
  OF_MULTIPROCESSOR = 1 << MODEL_MULTIPROCESSOR,
  OF_CHAIN = 1 << MODEL_CHAIN,
  OF_CLASS = OF_CHAIN << 1,
  OF_POOL = OF_CLASS << 1,
  OF_SERVER = OF_POOL << 1,
  OF_WAITERS = OF_SERVER << 1, /* a cluster or class whose jobs have one server each */
  OF_MODELS = OF_CLUSTER | OF_QUEUE | OF_NETWORK | OF_MULTIPROCESSOR | OF_CHAIN,
};

const MetricInfo METRICS[METRIC_COUNT] = {
    [METRIC_JOBS] = {"jobs", 0, true, OF_MODELS | OF_CLASS | OF_SERVER},
    [METRIC_RESPONSE] = {"response", 1, true, OF_MODELS | OF_CLASS},
    [METRIC_THROUGHPUT] = {"throughput", -1, false, OF_MODELS | OF_CLASS},
    [METRIC_WAIT] = {"wait", 1, true, OF_QUEUE | OF_WAITERS},
    [METRIC_WAITING] = {"waiting", 0, false, OF_QUEUE | OF_WAITERS | OF_MULTIPROCESSOR},
    [METRIC_DELAYED] = {"delayed", 0, false, OF_QUEUE | OF_WAITERS},
    [METRIC_SERVICE_RATE] = {"service_rate", -1, false, OF_CLUSTER | OF_CLASS},
    [METRIC_EMPTY] = {"empty", 0, false, OF_MODELS},
    [METRIC_LOSS] = {"loss", 0, false, OF_MODELS & ~OF_CHAIN},
    [METRIC_ABANDON] = {"abandon", 0, false, OF_QUEUE},
    [METRIC_LOAD] = {"load", 0, false, OF_CLUSTER | OF_QUEUE},
    [METRIC_UTILIZATION] = {"utilization", 0, false, OF_CLUSTER | OF_QUEUE | OF_POOL | OF_SERVER},
    [METRIC_BUSY] = {"busy", 0, true, OF_CLUSTER},
    [METRIC_JOBS_PER_SERVER] = {"jobs_per_server", 0, false, OF_POOL},
    [METRIC_SPEEDUP] = {"speedup", 0, false, OF_MULTIPROCESSOR},
    [METRIC_EFFICIENCY] = {"efficiency", 0, false, OF_MULTIPROCESSOR},
    [METRIC_LOCKED] = {"locked", 0, false, OF_MULTIPROCESSOR},
    [METRIC_STABLE] = {"stable", 0, false, OF_MODELS},
};

bool metric_applies(const Model *model, PartKind part, Metric metric) {
  static const unsigned OWNERS[] = {[PART_CLASS] = OF_CLASS,
                                    [PART_POOL] = OF_POOL,
                                    [PART_SERVER] = OF_SERVER,
                                    [PART_QUEUE] = OF_QUEUE};
  unsigned owner = part == PART_MODEL ? 1U << model->kind : OWNERS[part];
  if ((owner & (OF_CLUSTER | OF_CLASS)) && discipline_has_one_server(model->cluster.discipline))
    owner |= OF_WAITERS;
  return (METRICS[metric].owners & owner) != 0;
}

int question_time_power(const Model *model, const Question *question) {
  const int power = model->has_units ? METRICS[question->metric].time_power : 0;
  if (question->statistic == STATISTIC_VARIANCE) return 2 * power;
  return question->statistic == STATISTIC_MEAN || question->statistic == STATISTIC_QUANTILE ? power
                                                                                            : 0;
}

size_t part_count(const Model *model, PartKind kind) {
  if (kind == PART_MODEL) return 1;
  if (kind == PART_QUEUE) return model->kind == MODEL_NETWORK ? model->network.queue_count : 0;
  if (model->kind != MODEL_CLUSTER) return 0;
  return kind == PART_CLASS  ? model->cluster.class_count
         : kind == PART_POOL ? model->cluster.pool_count
                             : model->cluster.server_count;
}

const char *part_name(Arena *arena, const Model *model, Part part) {
  switch (part.kind) {
  case PART_CLASS: return model->cluster.classes[part.index].name;
  case PART_POOL: return model->cluster.pools[part.index].name;
  case PART_SERVER: return cluster_server_name(arena, &model->cluster, part.index);
  case PART_QUEUE: return model->network.queues[part.index].name;
  case PART_MODEL: break;
  }
  return NULL;
}

const char *part_kind_name(const Model *model, PartKind kind) {
  static const char *const NAMES[] = {[PART_CLASS] = "class",
                                      [PART_POOL] = "pool",
                                      [PART_SERVER] = "server",
                                      [PART_QUEUE] = "queue"};
  return kind == PART_MODEL ? MODEL_KIND_NAMES[model->kind] : NAMES[kind];
}

static const char *counts_text(Arena *arena, const char *quantity, CountRange range) {
  if (range.low == range.high) return arena_printf(arena, "%s == %" PRId64, quantity, range.low);
  if (range.high == UNLIMITED) return arena_printf(arena, "%s >= %" PRId64, quantity, range.low);
  if (range.low == 0) return arena_printf(arena, "%s <= %" PRId64, quantity, range.high);
  return arena_printf(arena, "%s in %" PRId64 " .. %" PRId64, quantity, range.low, range.high);
}

static const char *times_text(Arena *arena, const Model *model, const char *quantity,
                              const TimeRange *range) {
  const char *const above =
      arena_printf(arena, "%s %s %s", quantity, range->includes_low ? ">=" : ">",
                   model_time_text(arena, model, range->low));
  if (range->endless) return above;
  const char *const below =
      arena_printf(arena, "%s %s %s", quantity, range->includes_high ? "<=" : "<",
                   model_time_text(arena, model, range->high));
  if (range->includes_low && real_is_zero(range->low)) return below;
  return arena_printf(arena, "%s and %s", above, below);
}

const char *question_text(Arena *arena, const Model *model, const Question *question) {
  const char *const part = part_name(arena, model, question->part);
  const char *const owner = part ? arena_printf(arena, "%s.%s", model->name, part) : model->name;
  const char *const quantity = arena_printf(arena, "%s.%s", owner, METRICS[question->metric].name);
  switch (question->statistic) {
  case STATISTIC_MEAN: return quantity;
  case STATISTIC_VARIANCE: return arena_printf(arena, "variance(%s)", quantity);
  case STATISTIC_QUANTILE:
    return arena_printf(arena, "quantile(%s, %s)", quantity, real_brief(arena, question->argument));
  case STATISTIC_SERVICE_LEVEL:
    return arena_printf(arena, "service_level(%s, %s)", owner,
                        model_time_text(arena, model, question->argument));
  case STATISTIC_PROBABILITY: break;
  }
  if (metric_is_time(question->metric))
    return arena_printf(arena, "P(%s)", times_text(arena, model, quantity, &question->times));
  const char *const counts = counts_text(arena, quantity, question->counts);
  if (!question->joint) return arena_printf(arena, "P(%s)", counts);
  return arena_printf(arena, "P(%s and %s.%s)", counts, owner,
                      counts_text(arena, "busy", question->busy));
}
