#include "compiler/ir_text.h"

#include "compiler/real_text.h"

#include <inttypes.h>

enum { MOST_LINES = 12, MOST_ITEMS = 6 };

typedef struct {
  Text *out;
  Arena *arena;
  const Model *model;
} Writer;

const char *distribution_text(Arena *arena, const Model *model, const Distribution *law,
                              bool is_time) {
  const char *const name = DISTRIBUTION_NAMES[law->kind];
  const bool uniform = law->kind == DISTRIBUTION_UNIFORM;
  const Real values[] = {uniform ? law->points[0] : law->mean,
                         uniform ? law->points[1] : law->mean};
  const char *texts[COUNT_OF(values)];
  for (size_t i = 0; i < COUNT_OF(values); i++)
    texts[i] = is_time ? model_time_text(arena, model, values[i]) : real_brief(arena, values[i]);
  if (law->kind == DISTRIBUTION_EMPIRICAL)
    return arena_printf(arena, "%s(%zu values, mean %s)", name, law->point_count, texts[0]);
  if (law->kind <= DISTRIBUTION_DETERMINISTIC) return arena_printf(arena, "%s(%s)", name, texts[0]);
  return arena_printf(arena, "%s(%s, %s)", name, texts[0],
                      uniform ? texts[1] : real_brief(arena, law->shape));
}

/* False, after saying how many are left, once enough have been shown. */
static bool has_room(const Writer *writer, size_t index, size_t count, const char *things) {
  if (index == MOST_LINES && index < count)
    text_printf(writer->out, "  ... and %zu more %s\n", count - index, things);
  return index < count && index < MOST_LINES;
}

static void add_count(Text *out, const char *joint, const char *key, int64_t count) {
  if (count != UNLIMITED) text_printf(out, "%s%s = %" PRId64, joint, key, count);
}

static void describe_pool(const Writer *writer, const Pool *pool) {
  text_printf(writer->out, "  pool %s: servers = %zu; rate = %s", pool->name, pool->servers.count,
              pool->uniform ? "" : "[");
  const size_t count = pool->uniform ? 1 : pool->servers.count;
  for (size_t i = 0; i < count && i <= MOST_ITEMS; i++)
    text_printf(writer->out, "%s%s", i ? ", " : "",
                i < MOST_ITEMS ? model_rate_text(writer->arena, writer->model, pool->rates[i])
                               : "...");
  if (!pool->uniform) text_add_char(writer->out, ']');
  add_count(writer->out, "; ", "capacity", pool->capacity);
  text_add_char(writer->out, '\n');
}

static void describe_class(const Writer *writer, const JobClass *job_class) {
  const Cluster *const cluster = &writer->model->cluster;
  Arena *const arena = writer->arena;
  text_printf(writer->out, "  class %s: arrivals = %s; size = %s; assign =", job_class->name,
              model_rate_text(arena, writer->model, job_class->arrivals),
              distribution_text(arena, writer->model, &job_class->size, false));
  for (size_t i = 0; i < job_class->fixed_count + job_class->draw_count && i <= MOST_ITEMS; i++) {
    text_add(writer->out, i ? ", " : " ");
    if (i == MOST_ITEMS) {
      text_add(writer->out, "...");
    } else if (i < job_class->fixed_count) {
      const ServerRange run = job_class->fixed[i];
      text_add(writer->out, cluster_server_name(arena, cluster, run.first));
      if (run.count > 1)
        text_printf(writer->out, " to %s",
                    cluster_server_name(arena, cluster, run.first + run.count - 1));
    } else {
      const Draw draw = job_class->draws[i - job_class->fixed_count];
      text_printf(writer->out, "%s(%s, %zu)", DRAW_NAMES[draw.kind], cluster->pools[draw.pool].name,
                  draw.size);
    }
  }
  text_add_char(writer->out, '\n');
}

static void describe_cluster(const Writer *writer, const Cluster *cluster) {
  text_printf(writer->out, "  discipline = %s\n", DISCIPLINE_NAMES[cluster->discipline]);
  for (size_t i = 0; has_room(writer, i, cluster->pool_count, "pools"); i++)
    describe_pool(writer, &cluster->pools[i]);
  for (size_t i = 0; has_room(writer, i, cluster->class_count, "classes"); i++)
    describe_class(writer, &cluster->classes[i]);
}

const char *queue_summary(Arena *arena, const Model *model, const Queue *queue, const char *joint) {
  Text text = {0};
  const Real rate =
      real_div((Calculator){arena, GMP_NUMB_BITS}, real_integer(1), queue->service.mean);
  if (queue->service.kind != DISTRIBUTION_EXPONENTIAL)
    text_printf(&text, "service = %s", distribution_text(arena, model, &queue->service, true));
  else if (!model->has_units && real_is_integer(rate))
    text_printf(&text, "rate = %s", real_brief(arena, rate));
  else
    text_printf(&text, "service = %s", model_time_text(arena, model, queue->service.mean));
  if (queue->servers == UNLIMITED) text_printf(&text, "%sservers = inf", joint);
  if (queue->servers > 1) add_count(&text, joint, "servers", queue->servers);
  add_count(&text, joint, "capacity", queue->capacity);
  add_count(&text, joint, "population", queue->population);
  if (queue->interarrival.kind != DISTRIBUTION_EXPONENTIAL)
    text_printf(&text, "%sinterarrival = %s", joint,
                distribution_text(arena, model, &queue->interarrival, true));
  if (queue->impatient)
    text_printf(&text, "%spatience = %s", joint,
                distribution_text(arena, model, &queue->patience, true));
  if (queue->discipline == DISCIPLINE_PS) text_printf(&text, "%sdiscipline = ps", joint);
  return text_finish(&text, arena);
}

static void describe_queue(const Writer *writer, const Queue *queue) {
  if (queue->interarrival.kind == DISTRIBUTION_EXPONENTIAL &&
      (!real_is_zero(queue->arrivals) || writer->model->kind == MODEL_QUEUE))
    text_printf(writer->out, "arrivals = %s; ",
                model_rate_text(writer->arena, writer->model, queue->arrivals));
  text_add(writer->out, queue_summary(writer->arena, writer->model, queue, "; "));
  if (!real_is_zero(queue->visits))
    text_printf(writer->out, "; visits = %s", real_brief(writer->arena, queue->visits));
  text_add_char(writer->out, '\n');
}

static void describe_network(const Writer *writer, const Network *network) {
  if (network->population != UNLIMITED)
    text_printf(writer->out, "  population = %" PRId64 "\n", network->population);
  for (size_t i = 0; has_room(writer, i, network->queue_count, "queues"); i++) {
    text_printf(writer->out, "  queue %s: ", network->queues[i].name);
    describe_queue(writer, &network->queues[i]);
  }
  for (size_t i = 0; has_room(writer, i, network->route_count, "routes"); i++) {
    const Route *const route = &network->routes[i];
    text_printf(writer->out, "  route %s -> %s with %s\n", network->queues[route->from].name,
                network->queues[route->to].name, real_brief(writer->arena, route->share));
  }
}

void model_describe(Text *out, const Model *model) {
  Arena arena = {0};
  const Writer writer = {out, &arena, model};
  const Multiprocessor *const machine = &model->multiprocessor;
  const Chain *const chain = &model->chain;
  switch (model->kind) {
  case MODEL_CLUSTER: describe_cluster(&writer, &model->cluster); break;
  case MODEL_NETWORK: describe_network(&writer, &model->network); break;
  case MODEL_QUEUE:
    text_add(out, "  ");
    describe_queue(&writer, &model->queue);
    break;
  case MODEL_MULTIPROCESSOR:
    text_printf(
        out, "  processors = %" PRId64 "; processes = %" PRId64 "; parallel = %s; critical = %s\n",
        machine->processors, machine->processes, model_time_text(&arena, model, machine->parallel),
        model_time_text(&arena, model, machine->critical));
    break;
  case MODEL_CHAIN:
    text_printf(
        out, "  states = %" PRId64 " .. %" PRId64 "; in the long run, %" PRId64 " .. %" PRId64 "\n",
        chain->first, chain->last, chain->closed_first, chain->closed_last);
    break;
  }
  if (model->input_bits)
    text_printf(out, "  irrational inputs are rounded to %ld bits\n", model->input_bits);
  arena_free(&arena);
}
