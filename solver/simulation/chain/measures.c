#include "solver/simulation/chain/measures.h"

#include "solver/simulation/stations.h"

#include <stdlib.h>

/* Each is summed over events, which are the unit of time. The first few count jobs or states, and
 * the rest, from ADMITTED on, are flows of jobs. */
typedef enum {
  TIME,
  JOBS,
  EMPTY,
  SERVERS,
  BUSY,
  WAITING,
  ADMITTED,
  ARRIVED,
  LOST,
  DELAYED,
  ABANDONED,
  COMPLETED,
  DEPARTED, /* served or abandoned */
  EXITED,   /* from the network, after service */
  QUANTITY_COUNT,
} Quantity;

typedef struct {
  const Problem *problem;
  Network network;
  const Uniformized *chain;
  Calculator calculator;
  Measures measures;
  size_t sum_count;
  size_t (*places)[QUANTITY_COUNT]; /* for each queue and the network: 1 more than the sum's */
} Builder;

static void add_term(Builder *builder, size_t tally, double weight, bool complement) {
  if (weight == 0) return;
  builder->measures.tally.detailed |= tally != TALLY_EVENTS && tally != TALLY_JOBS;
  LIST_PUSH(builder->calculator.arena, builder->measures.terms,
            (MeasureTerm){builder->sum_count, tally, weight, complement});
}

/* A queue admits jobs as fast as they leave it. A job is delayed when it takes the queue from
 * `servers` jobs or more to one more, and as many steps go down as go up. */
static void add_queue_terms(Builder *builder, size_t queue, Quantity quantity) {
  const Station *const station = &builder->chain->stations[queue];
  const double servers = (double)station->servers;
  const double waits = builder->network.queues[queue].discipline != DISCIPLINE_PS;
  const double weights[QUANTITY_COUNT][QUEUE_TALLIES] = {
      [JOBS] = {[QUEUE_BUSY] = 1, [QUEUE_WAITING] = 1},
      [EMPTY] = {[QUEUE_EMPTY] = 1},
      [BUSY] = {[QUEUE_BUSY] = 1},
      [WAITING] = {[QUEUE_WAITING] = waits},
      [ADMITTED] = {[QUEUE_BUSY] = station->service, [QUEUE_WAITING] = station->abandonment},
      [LOST] = {[QUEUE_FULL] = station->arrival, [QUEUE_TURNED_AWAY] = 1},
      [DELAYED] = {[QUEUE_CROWDED] = waits * servers * station->service,
                   [QUEUE_WAITING] = station->abandonment},
      [ABANDONED] = {[QUEUE_WAITING] = station->abandonment},
      [COMPLETED] = {[QUEUE_SERVED] = 1, [QUEUE_BUSY] = station->loop},
      [DEPARTED] = {[QUEUE_SERVED] = 1,
                    [QUEUE_BUSY] = station->loop,
                    [QUEUE_WAITING] = station->abandonment},
      [EXITED] = {[QUEUE_SERVED] = station->exit_share},
  };
  if (quantity == SERVERS) add_term(builder, TALLY_EVENTS, servers, false);
  for (QueueTally tally = 0; tally < QUEUE_TALLIES; tally++) {
    const double weight = quantity == ARRIVED ? weights[ADMITTED][tally] + weights[LOST][tally]
                                              : weights[quantity][tally];
    add_term(builder, queue_tally(queue, tally), weight, false);
  }
}

static void add_network_terms(Builder *builder, Quantity quantity) {
  if (quantity <= EMPTY) {
    static const NetworkTally TALLIES[] = {
        [TIME] = TALLY_EVENTS, [JOBS] = TALLY_JOBS, [EMPTY] = TALLY_EMPTY};
    add_term(builder, TALLIES[quantity], 1, false);
    return;
  }
  for (size_t queue = 0; queue < builder->chain->queue_count; queue++) {
    const double arrival = builder->chain->stations[queue].arrival;
    if (quantity == ARRIVED)
      add_term(builder, TALLY_EVENTS, arrival, false);
    else if (quantity == ADMITTED)
      add_term(builder, queue_tally(queue, QUEUE_FULL), arrival, true);
    else
      add_queue_terms(builder, queue, quantity);
  }
}

/* The outside stands for the whole network. */
static size_t sum_of(Builder *builder, size_t queue, Quantity quantity) {
  const size_t whole = builder->chain->queue_count;
  if (quantity == TIME || (quantity == JOBS && whole == 1)) queue = whole;
  size_t *const place = &builder->places[queue][quantity];
  if (*place > 0) return *place - 1;
  if (queue == whole)
    add_network_terms(builder, quantity);
  else
    add_queue_terms(builder, queue, quantity);
  *place = ++builder->sum_count;
  return *place - 1;
}

static Estimator mean_of(Builder *builder, size_t queue, Quantity total, Quantity weight,
                         Real scale) {
  const size_t first = sum_of(builder, queue, total);
  return estimator_mean(first, sum_of(builder, queue, weight), scale);
}

static Estimator share_of(Builder *builder, size_t queue, Quantity total, Quantity weight) {
  const size_t first = sum_of(builder, queue, total);
  return estimator_share(first, sum_of(builder, queue, weight));
}

static Estimator estimate_mean(Builder *builder, size_t queue, Metric metric) {
  const Calculator calculator = builder->calculator;
  const Real one = real_integer(1), rate = builder->chain->rate;
  const Real gap = real_div(calculator, one, rate);
  const bool whole = queue == builder->network.queue_count;
  switch (metric) {
  case METRIC_JOBS: return mean_of(builder, queue, JOBS, TIME, one);
  case METRIC_WAITING: return mean_of(builder, queue, WAITING, TIME, one);
  case METRIC_RESPONSE: return mean_of(builder, queue, JOBS, whole ? ADMITTED : DEPARTED, gap);
  case METRIC_THROUGHPUT: return mean_of(builder, queue, whole ? EXITED : COMPLETED, TIME, rate);
  case METRIC_WAIT: return mean_of(builder, queue, WAITING, ADMITTED, gap);
  case METRIC_EMPTY: return share_of(builder, queue, EMPTY, TIME);
  case METRIC_UTILIZATION: return share_of(builder, queue, BUSY, SERVERS);
  case METRIC_DELAYED: return share_of(builder, queue, DELAYED, ADMITTED);
  case METRIC_LOSS: return share_of(builder, queue, LOST, ARRIVED);
  case METRIC_ABANDON: return share_of(builder, queue, ABANDONED, ARRIVED);
  default:
    return mean_of(builder, queue, ARRIVED, SERVERS,
                   real_mul(calculator, rate, builder->network.queues[queue].service.mean));
  }
}

static int64_t most_jobs(const Uniformized *chain, size_t queue) {
  if (queue < chain->queue_count) return chain->stations[queue].capacity;
  int64_t total = 0;
  for (size_t index = 0; index < chain->queue_count; index++)
    if (__builtin_add_overflow(total, chain->stations[index].capacity, &total)) return UNLIMITED;
  return total;
}

/* The law has its place among the sums; `place_laws` gives it one in the tally. */
static Estimator estimate_law(Builder *builder, size_t queue, const Question *question) {
  Arena *const arena = builder->calculator.arena;
  const size_t time = sum_of(builder, queue, TIME);
  const LawSums law = law_sums_new(question, most_jobs(builder->chain, queue),
                                   builder->problem->sampling.tolerance, builder->sum_count);
  builder->sum_count += law.size;
  LIST_PUSH(arena, builder->measures.tally.laws, (TalliedLaw){law, queue});
  return law_sums_estimator(&law, time);
}

static int compare_laws(const void *first, const void *second) {
  const TalliedLaw *const a = first, *const b = second;
  if (a->queue != b->queue) return a->queue < b->queue ? -1 : 1;
  return (a->law.first > b->law.first) - (a->law.first < b->law.first);
}

static void place_laws(Measures *measures, size_t queue_count, Arena *arena) {
  Tally *const tally = &measures->tally;
  tally->size = tally->detailed ? queue_tally(queue_count, 0) : NETWORK_TALLIES;
  if (tally->laws.count == 0) return;
  qsort(tally->laws.items, tally->laws.count, sizeof *tally->laws.items, compare_laws);
  for (size_t index = 0; index < tally->laws.count; index++) {
    LawSums *const law = &tally->laws.items[index].law;
    LIST_PUSH(arena, measures->laws, *law);
    law->first = tally->size;
    tally->size += law->size;
  }
}

Measures measures_new(const Problem *problem, const Uniformized *chain, Simulation *simulation,
                      Arena *arena) {
  const size_t whole = chain->queue_count;
  Builder builder = {problem,
                     stations_network(problem->model),
                     chain,
                     {arena, UNIFORMIZED_PRECISION},
                     {.tally = {events_new(chain, problem->sampling.seed, arena)}},
                     .places = arena_new(arena, whole + 1, sizeof *builder.places)};
  simulation->pilot = estimate_mean(&builder, whole, METRIC_JOBS);
  simulation->estimators = ARENA_NEW(arena, Estimator, problem->question_count);
  for (size_t index = 0; index < problem->question_count; index++) {
    const Question *const question = &problem->questions[index];
    size_t queue = question->part.kind == PART_QUEUE ? question->part.index : whole;
    if (problem->model->kind == MODEL_QUEUE) queue = 0;
    simulation->estimators[index] = question->statistic == STATISTIC_MEAN
                                        ? estimate_mean(&builder, queue, question->metric)
                                        : estimate_law(&builder, queue, question);
  }
  simulation->sum_count = builder.sum_count;
  place_laws(&builder.measures, whole, arena);
  return builder.measures;
}

void measures_convert(const Measures *measures, const uint64_t *tallies, double *sums) {
  for (size_t index = 0; index < measures->terms.count; index++) {
    const MeasureTerm *const term = &measures->terms.items[index];
    const uint64_t tally = tallies[term->tally];
    sums[term->sum] +=
        term->weight * (double)(term->complement ? tallies[TALLY_EVENTS] - tally : tally);
  }
  for (size_t index = 0; index < measures->laws.count; index++) {
    const LawSums *const law = &measures->laws.items[index];
    const uint64_t *const tallied = tallies + measures->tally.laws.items[index].law.first;
    for (size_t place = 0; place < law->size; place++)
      sums[law->first + place] = (double)tallied[place];
    law_sums_finish(law, sums);
  }
}
