#include "tests/solver/simulation/naive.h"

#include "tests/support/specs.h"

#include <criterion/criterion.h>
#include <math.h>

double naive_exponential(Naive *naive, double rate) {
  return rate > 0 ? -log1p(-random_unit(&naive->random)) / rate : INFINITY;
}

double naive_sample(Naive *naive, const Distribution *law) {
  const double mean = real_to_double(law->mean), uniform = random_unit(&naive->random);
  switch (law->kind) {
  case DISTRIBUTION_EXPONENTIAL: return naive_exponential(naive, 1 / mean);
  case DISTRIBUTION_DETERMINISTIC: return mean;
  case DISTRIBUTION_UNIFORM:
    return real_to_double(law->points[0]) * (1 - uniform) +
           real_to_double(law->points[1]) * uniform;
  case DISTRIBUTION_EMPIRICAL:
    return real_to_double(law->points[(size_t)(uniform * (double)law->point_count)]);
  default: break;
  }
  cr_assert_eq(law->kind, DISTRIBUTION_ERLANG);
  const double phases = real_to_double(law->shape);
  double sum = 0;
  for (int phase = 0; phase < (int)phases; phase++) sum += naive_exponential(naive, phases / mean);
  return sum;
}

static void add(Naive *naive, size_t question, double value, double weight) {
  naive->sums[question].total += weight * value;
  naive->sums[question].squares += weight * value * value;
  naive->sums[question].weight += weight;
}

static bool has_count(CountRange range, double count) {
  return (double)range.low <= count && count <= (double)range.high;
}

static bool has_time(const TimeRange *range, double time) {
  const double low = real_to_double(range->low), slack = 1e-8;
  if (range->includes_low ? time < low - slack : time <= low + slack) return false;
  if (range->endless) return true;
  const double high = real_to_double(range->high);
  return range->includes_high ? time <= high + slack : time < high - slack;
}

static void observe(Naive *naive, size_t index, Snapshot now, double time) {
  const Question *const question = &naive->questions[index];
  const double count = question->metric == METRIC_BUSY && !question->joint ? now.busy : now.jobs;
  switch (question->metric) {
  case METRIC_JOBS:
  case METRIC_JOBS_PER_SERVER:
  case METRIC_BUSY:
    if (question->statistic != STATISTIC_PROBABILITY)
      add(naive, index, count, time);
    else
      add(naive, index,
          has_count(question->counts, count) &&
              (!question->joint || has_count(question->busy, now.busy)),
          time);
    break;
  case METRIC_WAITING: add(naive, index, now.waiting, time); break;
  case METRIC_EMPTY: add(naive, index, now.jobs == 0, time); break;
  case METRIC_UTILIZATION: add(naive, index, now.utilization, time); break;
  case METRIC_THROUGHPUT:
  case METRIC_LOAD: naive->sums[index].weight += time; break;
  case METRIC_SERVICE_RATE: naive->sums[index].weight += now.jobs * time; break;
  default: break;
  }
}

static bool same_part(Part a, Part b) {
  return a.kind == b.kind && a.index == b.index;
}

void naive_elapse(Naive *naive, double time) {
  Snapshot snapshot = {0};
  for (size_t q = 0; q < naive->question_count; q++) {
    const Part part = naive->questions[q].part;
    if (q == 0 || !same_part(part, naive->questions[q - 1].part))
      snapshot = naive->snapshot(naive, part);
    observe(naive, q, snapshot, time);
  }
  naive->now += time;
}

void naive_outcome(Naive *naive, Part part, Fate fate, double wait, double response, double work) {
  for (size_t q = 0; q < naive->question_count; q++) {
    const Question *const question = &naive->questions[q];
    if (!same_part(question->part, part)) continue;
    const Metric metric = question->metric;
    const double time = metric == METRIC_WAIT ? wait : response;
    if (question->statistic == STATISTIC_SERVICE_LEVEL)
      add(naive, q, fate == FATE_SERVED && wait <= real_to_double(question->argument) + 1e-8, 1);
    else if (metric == METRIC_LOSS || metric == METRIC_ABANDON)
      add(naive, q, fate == (metric == METRIC_LOSS ? FATE_LOST : FATE_ABANDONED), 1);
    else if (metric == METRIC_THROUGHPUT)
      naive->sums[q].total += fate == FATE_SERVED;
    else if (metric == METRIC_LOAD || (metric == METRIC_SERVICE_RATE && response >= 0))
      naive->sums[q].total += work;
    else if (metric == METRIC_DELAYED && response >= 0)
      add(naive, q, wait > 1e-8, 1);
    else if (metric_is_time(metric) && response >= 0)
      add(naive, q,
          question->statistic == STATISTIC_PROBABILITY ? has_time(&question->times, time) : time,
          1);
  }
}

static Measured measured(const Question *question, const double (*batches)[3]) {
  double total = 0, squares = 0, weight = 0, spread = 0;
  for (int b = 0; b < NAIVE_BATCHES; b++) {
    total += batches[b][0];
    squares += batches[b][1];
    weight += batches[b][2];
  }
  const bool variance = question->statistic == STATISTIC_VARIANCE;
  const double mean = total / weight, value = variance ? squares / weight - mean * mean : mean;
  for (int b = 0; b < NAIVE_BATCHES; b++) {
    const double *const own = batches[b];
    const double sum = variance ? own[1] - 2 * mean * own[0] + mean * mean * own[2] : own[0];
    spread += pow(sum - value * own[2], 2);
  }
  return (Measured){value, sqrt(spread) / weight};
}

const Measured *naive_simulate(const Model *model, const Question *questions, size_t count,
                               int events, uint64_t seed) {
  Naive *const naive =
      (model->kind == MODEL_CLUSTER ? naive_cluster : naive_network)(model, (Random){seed});
  naive->questions = questions;
  naive->question_count = count;
  double(*const batches)[3] = arena_new(test_arena(), count * NAIVE_BATCHES, sizeof *batches);
  for (int batch = -1; batch < NAIVE_BATCHES; batch++) {
    naive->sums = arena_new(test_arena(), count, sizeof *naive->sums);
    for (int event = 0; event < events / NAIVE_BATCHES; event++) naive->step(naive);
    for (size_t q = 0; q < count && batch >= 0; q++)
      memcpy(batches[q * NAIVE_BATCHES + (size_t)batch], &naive->sums[q], sizeof *batches);
  }
  Measured *const results = ARENA_NEW(test_arena(), Measured, count);
  for (size_t q = 0; q < count; q++)
    results[q] = measured(&questions[q], batches + q * NAIVE_BATCHES);
  return results;
}
