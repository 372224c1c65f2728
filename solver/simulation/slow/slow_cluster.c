/* The slow parts of a cluster: its servers where a job has one of them, and its classes where a job
 * has several at once, since a slow server then delays only the jobs that have no quick one. */
#include "solver/simulation/quotient.h"
#include "solver/simulation/slow/server_spans.h"
#include "solver/simulation/slow/slow_parts.h"
#include "solver/simulation/widths.h"
#include "support/index_map.h"

#include <math.h>
#include <stdlib.h>

enum {
  EVEN_SPEEDS = 16,
  OCTAVES = 340,    /* past a factor of 1e100 */
  EXACT_DRAWS = 16, /* any more different ones are rounded, so that many classes share each */
  KEPT_BITS = 3,
};

typedef struct {
  double rate, size;
} Stream;

/* A share of a class's jobs whose servers have about this speed in all. */
typedef struct {
  double chance, speed;
} Luck;

typedef LIST_OF(Luck) LuckList;

/* The unit of time is an event, and the unit of size is the commonest class's. */
typedef struct {
  const Cluster *cluster;
  double negligible;
  Arena *arena;
  ServerSpans spans;
  Stream *streams;   /* of each class */
  SpanTree speeds;   /* of each span's servers together */
  SpanTree memories; /* of the parts that are not nearly always empty */
  SlowParts parts;
  LIST_OF(LuckList) lucks; /* of each different draw */
  IndexMap draws;
} Survey;

static double add(double left, double right) {
  return left + right;
}

static ServerRange span_range(const Survey *survey, size_t span) {
  const size_t *const edge = survey->spans.edges.items + span;
  return (ServerRange){edge[0], edge[1] - edge[0]};
}

/* `balanced` runs with sizes of one mean, and each class's traffic unchanged. */
static void measure(Survey *survey, const JobClass *commonest) {
  const Cluster *const cluster = survey->cluster;
  double events = 0;
  for (size_t c = 0; c < cluster->class_count; c++) {
    const Stream own = {quotient_to_double(cluster->classes[c].arrivals, commonest->arrivals),
                        quotient_to_double(cluster->classes[c].size.mean, commonest->size.mean)};
    if (!(own.rate > 0)) continue;
    survey->streams[c] =
        cluster->discipline == DISCIPLINE_BALANCED ? (Stream){own.rate * own.size, 1} : own;
    events += EVENTS_PER_JOB * survey->streams[c].rate;
  }
  for (size_t c = 0; c < cluster->class_count; c++) survey->streams[c].rate /= events;
  const Real traffic = real_mul((Calculator){survey->arena, GMP_NUMB_BITS}, commonest->arrivals,
                                commonest->size.mean);
  for (size_t s = 0; s < survey->spans.count; s++) {
    const ServerRange range = span_range(survey, s);
    const Pool *const pool = &cluster->pools[cluster_pool_of(cluster, range.first)];
    survey->speeds.leaves[s] =
        (double)range.count / events *
        quotient_to_double(pool_rate(pool, range.first - pool->servers.first), traffic);
  }
  span_tree_gather(&survey->speeds);
}

/* The share of a class's jobs that may use a given server of one of its ranges. */
static double chance_to_use(const Cluster *cluster, const JobClass *job_class, size_t range) {
  if (range < job_class->fixed_count) return 1;
  return (double)job_class->draws[range - job_class->fixed_count].size /
         (double)class_range(cluster, job_class, range).count;
}

/* An idle server gets at least about its even share of the jobs that may use it. Only under
 * `random` does it get them when busy too, and so build a backlog, or under an overloaded
 * `transfer`. */
static void survey_servers(Survey *survey) {
  const Cluster *const cluster = survey->cluster;
  SpanTree work = span_tree_new(&survey->spans, add, survey->arena);
  SpanTree squares = span_tree_new(&survey->spans, add, survey->arena);
  for (size_t c = 0; c < cluster->class_count; c++) {
    const JobClass *const job_class = &cluster->classes[c];
    const Stream stream = survey->streams[c];
    const double each = stream.rate * stream.size / (double)class_width(job_class).most;
    for (size_t r = 0; r < job_class->fixed_count + job_class->draw_count; r++) {
      const double own = each * chance_to_use(cluster, job_class, r);
      span_tree_cover(&work, class_range(cluster, job_class, r), own);
      span_tree_cover(&squares, class_range(cluster, job_class, r), own * stream.size);
    }
  }
  span_tree_scatter(&work);
  span_tree_scatter(&squares);
  for (size_t s = 0; s < survey->spans.count; s++) {
    const ServerRange range = span_range(survey, s);
    const double servers = (double)range.count, speed = survey->speeds.leaves[s] / servers;
    const double load = work.leaves[s] / speed, busy = fmin(load, 1);
    if (!(load > 0)) continue;
    const int64_t capacity = cluster->pools[cluster_pool_of(cluster, range.first)].capacity;
    const Backlog backlog =
        cluster->discipline == DISCIPLINE_RANDOM ||
                (cluster->discipline == DISCIPLINE_TRANSFER && load > 1)
            ? backlog_of(load, capacity == UNLIMITED ? INFINITY : (double)capacity - 1)
            : (Backlog){0};
    const double stay = squares.leaves[s] / work.leaves[s] / speed;
    const SlowPart part = {servers * (busy + backlog.jobs), servers * busy,
                           stay * fmax(backlog.services, 1), stay, stay / (servers * busy)};
    LIST_PUSH(survey->arena, survey->parts, part);
    if (busy >= survey->negligible) survey->memories.leaves[s] = part.memory;
  }
}

/* Jobs that come at this rate, and have servers of this speed in all. Returns their memory, or 0 if
 * they are nearly always absent. */
static double add_jobs(Survey *survey, Stream stream, double speed, bool same_servers) {
  const double stay = stream.size / speed, load = stream.rate * stay;
  if (!(load > 0)) return 0;
  const Backlog backlog = same_servers ? backlog_of(load, INFINITY) : (Backlog){0};
  const SlowPart part = {load + backlog.jobs, load, stay * fmax(backlog.services, 1), stay,
                         1 / stream.rate};
  LIST_PUSH(survey->arena, survey->parts, part);
  return load >= survey->negligible ? part.memory : 0;
}

static int ascending(const void *left, const void *right) {
  const double a = *(const double *)left, b = *(const double *)right;
  return (a > b) - (a < b);
}

/* The speeds of a pool's servers in ascending order; NULL if they are all much alike. */
static const double *uneven_speeds(const Survey *survey, const Pool *pool) {
  if (pool->uniform) return NULL;
  const size_t count = pool->servers.count;
  double *const speeds = ARENA_NEW(survey->arena, double, count);
  for (size_t k = 0; k < count; k++)
    speeds[k] = span_tree_fold(&survey->speeds, (ServerRange){pool->servers.first + k, 1});
  qsort(speeds, count, sizeof *speeds, ascending);
  return speeds[count - 1] > EVEN_SPEEDS * speeds[0] ? speeds : NULL;
}

/* The jobs whose draw has only slow servers: each window of a line or ring, or the slowest d,
 * d + 1, ... of the pool. `other_speed` is that of the rest of their servers. */
static LuckList bad_luck_of(const Survey *survey, const Draw *draw, double other_speed,
                            const double *sorted) {
  const ServerRange pool = survey->cluster->pools[draw->pool].servers;
  const double size = (double)draw->size;
  const double usual =
      other_speed + span_tree_fold(&survey->speeds, pool) * size / (double)pool.count;
  const size_t places = draw->kind == DRAW_RING ? pool.count : pool.count - draw->size + 1;
  double chances[OCTAVES] = {0}; /* of being slower than usual by each power of two */
  double within = 1;             /* the chance of a global draw among the slowest k + d */
  for (size_t k = places; k-- > 0;) {
    double speed = 0, chance = 1 / (double)places;
    if (draw->kind == DRAW_GLOBAL) {
      chance = within * size / ((double)k + size);
      within *= (double)k / ((double)k + size);
      speed = sorted[k + draw->size - 1] * size;
    } else {
      const size_t straight = draw->size < pool.count - k ? draw->size : pool.count - k;
      speed = span_tree_fold(&survey->speeds, (ServerRange){pool.first + k, straight});
      if (straight < draw->size)
        speed += span_tree_fold(&survey->speeds, (ServerRange){pool.first, draw->size - straight});
    }
    const double slowdown = usual / (other_speed + speed);
    if (slowdown > EVEN_SPEEDS) chances[(size_t)fmin(round(log2(slowdown)), OCTAVES - 1)] += chance;
  }
  LuckList lucks = {0};
  for (int octave = 0; octave < OCTAVES; octave++)
    if (chances[octave] > 0)
      LIST_PUSH(survey->arena, lucks, (Luck){chances[octave], ldexp(usual, -octave)});
  return lucks;
}

static double rounded_down(double value) {
  int exponent;
  const double fraction = frexp(value, &exponent);
  return ldexp(floor(ldexp(fraction, KEPT_BITS)), exponent - KEPT_BITS);
}

/* Working it out takes a pass over the pool, which 10^5 classes cannot each afford. */
static LuckList shared_bad_luck(Survey *survey, Draw draw, double other_speed,
                                const double *sorted) {
  if (survey->lucks.count >= EXACT_DRAWS) {
    draw.size = (size_t)rounded_down((double)draw.size);
    other_speed = rounded_down(other_speed);
  }
  const double key[] = {draw.kind, (double)draw.pool, (double)draw.size, other_speed};
  size_t index = index_map_find(&survey->draws, key, sizeof key);
  if (index == NO_INDEX) {
    Arena *const arena = survey->arena;
    index = index_map_add(&survey->draws, arena, ARENA_COPY(arena, double, key, COUNT_OF(key)),
                          sizeof key, survey->lucks.count);
    LIST_PUSH(arena, survey->lucks, bad_luck_of(survey, &draw, other_speed, sorted));
  }
  return survey->lucks.items[index];
}

/* The mean speed that one of its ranges gives a job. */
static double range_speed(const Survey *survey, const JobClass *job_class, size_t range) {
  return chance_to_use(survey->cluster, job_class, range) *
         span_tree_fold(&survey->speeds, class_range(survey->cluster, job_class, range));
}

/* Returns its memory. `sorted` has the uneven speeds of each pool. */
static double add_class(Survey *survey, size_t index, const double *const *sorted) {
  const JobClass *const job_class = &survey->cluster->classes[index];
  const Stream stream = survey->streams[index];
  const size_t fixed = job_class->fixed_count, draws = job_class->draw_count;
  double *const before = MEMORY_NEW(double, fixed + draws + 1), after = 0;
  for (size_t r = 0; r < fixed + draws; r++)
    before[r + 1] = before[r] + range_speed(survey, job_class, r);
  double memory = add_jobs(survey, stream, before[fixed + draws], draws == 0);
  for (size_t d = draws; d-- > 0; after += range_speed(survey, job_class, fixed + d)) {
    const Draw draw = job_class->draws[d];
    if (!sorted[draw.pool]) continue;
    const LuckList lucks =
        shared_bad_luck(survey, draw, before[fixed + d] + after, sorted[draw.pool]);
    for (size_t i = 0; i < lucks.count; i++) {
      const Stream unlucky = {stream.rate * lucks.items[i].chance, stream.size};
      memory = fmax(memory, add_jobs(survey, unlucky, lucks.items[i].speed, false));
    }
  }
  free(before);
  return memory;
}

static void survey_classes(Survey *survey) {
  const Cluster *const cluster = survey->cluster;
  const double **const sorted = ARENA_NEW(survey->arena, const double *, cluster->pool_count);
  for (size_t p = 0; p < cluster->pool_count; p++)
    sorted[p] = uneven_speeds(survey, &cluster->pools[p]);
  for (size_t c = 0; c < cluster->class_count; c++) {
    const JobClass *const job_class = &cluster->classes[c];
    const double memory = add_class(survey, c, sorted);
    for (size_t r = 0; r < job_class->fixed_count + job_class->draw_count; r++)
      span_tree_cover(&survey->memories, class_range(cluster, job_class, r), memory);
  }
  span_tree_scatter(&survey->memories);
}

static double memory_of(const Survey *survey, Part part) {
  const Cluster *const cluster = survey->cluster;
  if (part.kind == PART_SERVER)
    return span_tree_fold(&survey->memories, (ServerRange){part.index, 1});
  if (part.kind == PART_POOL)
    return span_tree_fold(&survey->memories, cluster->pools[part.index].servers);
  if (part.kind != PART_CLASS) return 0;
  const JobClass *const job_class = &cluster->classes[part.index];
  double memory = 0;
  for (size_t r = 0; r < job_class->fixed_count + job_class->draw_count; r++)
    memory = fmax(memory, span_tree_fold(&survey->memories, class_range(cluster, job_class, r)));
  return memory;
}

void slowness_of_cluster(Slowness *slowness, const Problem *problem, const JobClass *commonest) {
  const Cluster *const cluster = &problem->model->cluster;
  Arena arena = {0};
  Survey survey = {cluster, negligible_share(problem), &arena, server_spans_of(cluster, &arena),
                   ARENA_NEW(&arena, Stream, cluster->class_count)};
  survey.speeds = span_tree_new(&survey.spans, add, &arena);
  survey.memories = span_tree_new(&survey.spans, fmax, &arena);
  measure(&survey, commonest);
  if (discipline_has_one_server(cluster->discipline))
    survey_servers(&survey);
  else
    survey_classes(&survey);
  span_tree_gather(&survey.memories);
  slowness_weigh(slowness, survey.parts, problem);
  for (size_t q = 0; q < problem->question_count; q++)
    slowness->memories[q] = memory_of(&survey, problem->questions[q].part);
  arena_free(&arena);
}
