#include "runtime/study/sweep.h"

#include "runtime/study/search.h"
#include "support/limits.h"
#include "support/ordered_work.h"

#include <stdlib.h>

static Span domain_span(const Worker *worker, size_t sweep) {
  return worker->program->variables.items[sweep].statement->domain->span;
}

static const Failure *too_many(Worker *worker, size_t sweep) {
  return worker_failure(worker, FAILURE_UNSOLVABLE, domain_span(worker, sweep),
                        "take a longer step", "this is past the limit of 10^6 sweep points");
}

static const Failure *measure(Grid *grid, Worker *worker, size_t sweep) {
  const Value domain = search_domain(worker, sweep);
  if (value_is_failed(domain)) return domain.failure;
  grid->lengths[sweep] = domain.list->count;
  return domain.list->count > LIMIT_SWEEP_POINTS ? too_many(worker, sweep) : NULL;
}

/* `tried` counts outer values too, since an inner sweep may be empty at each. */
static const Failure *enumerate(Grid *grid, Worker *worker, size_t sweep, size_t *tried,
                                Arena *arena) {
  const size_t sweeps = worker->program->sweep_count;
  if (sweep == sweeps) {
    for (size_t i = 0; i < sweeps; i++)
      LIST_PUSH(arena, grid->items, (uint32_t)worker->evaluator.settings[i].item);
    return ++grid->count > LIMIT_SWEEP_POINTS ? too_many(worker, sweep - 1) : NULL;
  }
  const Failure *failure = measure(grid, worker, sweep);
  if (!failure && ++*tried > sweeps * LIMIT_SWEEP_POINTS) return too_many(worker, sweep);
  for (size_t item = 0; item < grid->lengths[sweep] && !failure; item++) {
    evaluator_set(&worker->evaluator, sweep, (Setting){SETTING_ITEM, item});
    failure = enumerate(grid, worker, sweep + 1, tried, arena);
  }
  return failure;
}

const Failure *grid_build(Grid *grid, Worker *worker, Arena *arena) {
  const Program *const program = worker->program;
  bool nested = false;
  for (size_t i = 0; i < program->sweep_count; i++)
    nested |= program->declarations.items[program->variables.items[i].domain].variables != 0;
  size_t tried = 0, last = program->sweep_count - 1;
  grid->count = nested ? 0 : 1;
  const Failure *failure = nested ? enumerate(grid, worker, 0, &tried, arena) : NULL;
  for (size_t i = 0; !nested && i < program->sweep_count && grid->count && !failure; i++) {
    failure = measure(grid, worker, last = i);
    grid->count *= grid->lengths[i];
    if (grid->count > LIMIT_SWEEP_POINTS) failure = too_many(worker, i);
  }
  if (failure || grid->count) return failure;
  return worker_failure(worker, FAILURE_VALUE, domain_span(worker, last),
                        "a range that runs downward needs a negative step",
                        "this sweep has no values");
}

void grid_enter(const Grid *grid, size_t point, Worker *worker) {
  const size_t sweeps = worker->program->sweep_count;
  for (size_t i = sweeps, rest = point; i-- > 0;) {
    const size_t item =
        grid->items.count ? grid->items.items[point * sweeps + i] : rest % grid->lengths[i];
    if (!grid->items.count) rest /= grid->lengths[i];
    evaluator_set(&worker->evaluator, i, (Setting){SETTING_ITEM, item});
  }
  worker_begin_point(worker);
}

typedef struct {
  OrderedWork work;
  const Grid *grid;
  const RunSettings *settings;
  PointSink *sink;
  Worker *first;
  Worker *others; /* each set up by the thread that first needs it */
  Problem pattern;
  Memo memo;
  Arena arena; /* for the point being delivered */
  Outcome outcome;
} Run;

static Point compute(Run *run, size_t task, Worker *worker) {
  worker->docket.pattern = run->pattern;
  worker->docket.memo = &run->memo;
  grid_enter(run->grid, task, worker);
  Point point = results_at_point(worker, run->settings);
  point.index = task;
  point.total = run->grid->count;
  return point;
}

static bool deliver(Run *run, const Point *point) {
  run->outcome = outcome_worst(run->outcome, point->outcome);
  return run->sink->take(run->sink, point);
}

static void produce(OrderedWork *work, size_t task, int thread, Text *result) {
  Run *const run = (Run *)work;
  Worker *const worker = thread ? &run->others[thread] : run->first;
  if (!worker->program) worker_init(worker, run->first->program, run->first->options);
  const Point point = compute(run, task, worker);
  point_pack(result, &point);
}

static bool consume(OrderedWork *work, size_t task, const Text *result) {
  (void)task;
  Run *const run = (Run *)work;
  real_prepare_thread();
  arena_reset(&run->arena);
  const Point point = point_unpack(result->data, &run->arena);
  return deliver(run, &point);
}

Outcome grid_run(const Grid *grid, Worker *first, const RunSettings *settings, PointSink *sink) {
  const int threads = settings->threads ? settings->threads : first->options->threads;
  Run run = {{grid->count, threads, settings->team, produce, consume}, grid, settings, sink, first,
             .pattern = options_problem(first->options, NULL)};
  run.pattern.sampling.trace = settings->trace;
  memo_init(&run.memo);
  /* The threads and ranks go to the points if there are several, else to the solver. */
  if (grid->count == 1 || settings->trace) {
    run.pattern.threads = threads;
    run.pattern.team = settings->team;
    for (size_t task = 0; task < grid->count; task++) {
      const Point point = compute(&run, task, first);
      if (!deliver(&run, &point)) break;
    }
  } else {
    run.pattern.threads = 1;
    run.others = MEMORY_NEW(Worker, (size_t)threads);
    ordered_work_run(&run.work);
    for (int i = 1; i < threads; i++)
      if (run.others[i].program) worker_free(&run.others[i]);
    free(run.others);
  }
  first->docket.memo = NULL;
  memo_free(&run.memo);
  arena_free(&run.arena);
  return run.outcome;
}
