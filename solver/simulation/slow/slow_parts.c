#include "solver/simulation/slow/slow_parts.h"

#include <math.h>
#include <stdlib.h>

enum { SIGHTINGS = 200 };

static const double LOOSEST_TOLERANCE = 0.05;

double negligible_share(const Problem *problem) {
  return fmin(problem->sampling.tolerance, LOOSEST_TOLERANCE) / 10;
}

/* An overloaded line fills at a steady pace, so it needs less than a warm-up of several memories
 * allows. Near a load of 1 it wanders, and crosses its room in about the square of that. */
Backlog backlog_of(double load, double room) {
  if (load >= 1 && isinf(room)) return (Backlog){0};
  const double wandering = room * room / 10;
  if (load >= 1)
    return (Backlog){room, load > 1 ? fmin(room / (load - 1) / 3, wandering) : wandering};
  const double length = load / (1 - load);
  return (Backlog){fmin(load * length, room), fmin(length * length, wandering)};
}

void sightings_add(Sightings *sightings, double share, double gap) {
  const double weight = sightings->weight += share;
  /* The very rarest may go unseen, so their variance is left out. */
  if (weight >= sightings->negligible / 2) sightings->variance += share * share * gap;
  if (weight >= sightings->negligible)
    sightings->least = fmax(sightings->least, SIGHTINGS * fmin(10 * weight, 1) *
                                                  sightings->variance / (weight * weight));
}

static int by_memory_descending(const void *left, const void *right) {
  const double a = ((const SlowPart *)left)->memory, b = ((const SlowPart *)right)->memory;
  return (a < b) - (a > b);
}

static int by_gap_descending(const void *left, const void *right) {
  const double a = ((const SlowPart *)left)->gap, b = ((const SlowPart *)right)->gap;
  return (a < b) - (a > b);
}

/* By Little's law, in proportion to its part in the mean stay, or in the mean square. */
static double importance(double jobs, const SlowPart *part, bool squares) {
  return squares ? jobs * part->stay : jobs;
}

/* The slowest parts are taken together, and so are the rarest: many slight ones may add up. */
static void weigh_by(Slowness *slowness, SlowParts parts, double negligible, bool squares) {
  /* Against the jobs in service alone, so that a long line elsewhere hides nothing. */
  double all = 0, weight = 0;
  for (size_t i = 0; i < parts.count; i++)
    all += importance(parts.items[i].served, &parts.items[i], squares);
  if (!(all > 0)) return;
  qsort(parts.items, parts.count, sizeof(SlowPart), by_memory_descending);
  for (size_t i = 0; i < parts.count && weight < negligible; i++) {
    weight += importance(parts.items[i].jobs, &parts.items[i], squares) / all;
    if (weight >= negligible) slowness->memory = fmax(slowness->memory, parts.items[i].memory);
  }
  qsort(parts.items, parts.count, sizeof(SlowPart), by_gap_descending);
  Sightings sightings = {negligible, .least = slowness->least_events};
  for (const SlowPart *part = parts.items; part < parts.items + parts.count; part++)
    sightings_add(&sightings, importance(part->jobs, part, squares) / all, part->gap);
  slowness->least_events = sightings.least;
}

static bool asks_variance_of_time(const Problem *problem) {
  for (size_t q = 0; q < problem->question_count; q++) {
    const Question *const question = &problem->questions[q];
    if (question->statistic == STATISTIC_VARIANCE && metric_is_time(question->metric) &&
        question->part.kind != PART_QUEUE)
      return true;
  }
  return false;
}

void slowness_weigh(Slowness *slowness, SlowParts parts, const Problem *problem) {
  weigh_by(slowness, parts, negligible_share(problem), false);
  if (asks_variance_of_time(problem)) weigh_by(slowness, parts, negligible_share(problem), true);
}
