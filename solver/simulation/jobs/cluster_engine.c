#include "solver/simulation/jobs/cluster_run.h"

#define INLINE static inline __attribute__((always_inline))
/* Declares `u`. */
#define EACH_UNIT_OF(set)                                                                          \
  for (const UnitRange *range = (set).ranges; range < (set).ranges + (set).count; range++)         \
    for (uint32_t u = range->first, end = u + range->count; u < end; u++)

enum { UNITS_FOR_A_WHEEL = 40, GAPS_PER_TICK = 2 };

static const double LONGEST_STRETCH_SECONDS = 0.4;

typedef struct {
  size_t account;
  Sampler size;
  UnitSet set;
} Job;

INLINE void record_stay(ClusterRun *run, const Job *job, double wait, double response) {
  Ledger *const ledger = &run->base.ledger;
  ledger_stay(ledger, job->account, FIELD_SERVED, wait, response, job->size.mean);
  ledger_show_stay(ledger, MODEL_ACCOUNT, FIELD_SERVED, wait, response);
  ledger_account(ledger, MODEL_ACCOUNT)[FIELD_IDLE] += positive_part(run->base.now - run->empty_at);
  run->empty_at = later(run->empty_at, run->base.now + response);
}

INLINE void record_service(ClusterRun *run, const Unit *unit, double present, double busy) {
  double *const totals =
      ledger_account(&run->base.ledger, section_account(run->tables, unit->section));
  totals[FIELD_RESPONSE] += unit->servers * present;
  totals[FIELD_BUSY] += unit->servers * busy;
  totals[FIELD_WORK] += unit->speed * busy;
}

INLINE double delay_at(const ClusterRun *run, uint32_t unit) {
  return positive_part(run->free_at[unit] - run->base.now);
}

INLINE double first_copy_to_finish(ClusterRun *run, const Job *job) {
  double response = INFINITY;
  EACH_UNIT_OF(job->set) {
    const double size = variates_sample(run->base.variates, job->size);
    response = earlier(response, delay_at(run, u) + size / run->tables->units.units[u].speed);
  }
  return response;
}

/* Solves sum(speed * max(response - delay, 0)) = size by Newton's method from above, which on this
 * convex broken line lands on the root in a few steps. */
INLINE double shared_work_finishes(ClusterRun *run, const Job *job) {
  const double size = variates_sample(run->base.variates, job->size);
  for (double response = INFINITY;;) {
    double speed = 0, work = size, last_joined = 0;
    EACH_UNIT_OF(job->set) {
      const double delay = delay_at(run, u), joins = if_at_most(delay, response, 1);
      speed += joins * run->tables->units.units[u].speed;
      work += joins * run->tables->units.units[u].speed * delay;
      last_joined = later(last_joined, joins * delay);
    }
    if (speed == 0) return response;
    response = work / speed;
    if (last_joined <= response) return response;
  }
}

INLINE void serve_together(ClusterRun *run, const Job *job, double response) {
  const double finish = run->base.now + response;
  const bool measured = run->tables->upkeep.service;
  EACH_UNIT_OF(job->set) {
    if (measured)
      record_service(run, &run->tables->units.units[u], response,
                     positive_part(response - delay_at(run, u)));
    run->free_at[u] = later(run->free_at[u], finish);
  }
  record_stay(run, job, 0, response);
  if (run->tables->upkeep.census) census_admit(run, job->account, job->set, finish);
}

/* While it waits, a job counts at every server that may take it. */
static void record_copies(ClusterRun *run, UnitSet set, double wait) {
  const Units *const units = &run->tables->units;
  for (const UnitRange *range = set.ranges; range < set.ranges + set.count; range++)
    for (uint32_t u = range->first, end = u + range->count; u < end;) {
      const uint32_t section = units->units[u].section;
      const uint32_t section_end = units->sections[section].first + units->sections[section].count;
      const uint32_t stop = section_end < end ? section_end : end;
      ledger_account(&run->base.ledger, section_account(run->tables, section))[FIELD_RESPONSE] +=
          (stop - u) * wait;
      u = stop;
    }
}

INLINE bool is_lost(ClusterRun *run, const Job *job, uint32_t unit) {
  const Units *const units = &run->tables->units;
  if (!run->unit_jobs ||
      run->unit_jobs[unit] < units->sections[units->units[unit].section].capacity)
    return false;
  ledger_account(&run->base.ledger, job->account)[FIELD_LOST] += 1;
  return true;
}

INLINE void serve_alone(ClusterRun *run, const Job *job, uint32_t index, Discipline discipline) {
  if (is_lost(run, job, index)) return;
  const Upkeep upkeep = run->tables->upkeep;
  const Unit *const unit = &run->tables->units.units[index];
  const double now = run->base.now, start = run->free_at[index];
  const double wait = discipline == DISCIPLINE_TRANSFER ? first_come_wait(&run->central, now, 0)
                                                        : delay_at(run, index);
  const double service = variates_sample(run->base.variates, job->size) / unit->speed;
  const double response = wait + service, finish = now + response;
  if (discipline == DISCIPLINE_TRANSFER)
    first_come_occupy(&run->central, now, finish);
  else
    run->free_at[index] = finish;
  if (discipline == DISCIPLINE_FCFS) least_tree_set(&run->least, index, finish);

  record_stay(run, job, wait, response);
  if (upkeep.service)
    record_service(run, unit, discipline == DISCIPLINE_FCFS ? service : response, service);
  if (upkeep.copy_times && wait > 0) record_copies(run, job->set, wait);
  if (upkeep.copies && wait > 0)
    census_admit_copies(run, job->account, job->set, start, index, finish);
  else if (upkeep.census)
    census_admit(run, job->account, (UnitSet){&(UnitRange){index, 1}, 1}, finish);
}

INLINE size_t next_class(ClusterRun *run) {
  const ClusterTables *const tables = run->tables;
  const size_t turn = run->turn++ % CLASSES_AHEAD, index = run->coming[turn];
  const size_t far = run->coming[turn] =
      alias_pick(&tables->class_choice, variates_uniform(run->base.variates));
  const size_t near = run->coming[(turn + CLASSES_AHEAD / 2) % CLASSES_AHEAD];
  const double *const totals = ledger_account(&run->base.ledger, class_account(far));
  __builtin_prefetch(&tables->classes[far].size);
  __builtin_prefetch(&tables->classes[far].assignment.draw_count);
  __builtin_prefetch(&totals[FIELD_SERVED]);
  __builtin_prefetch(&totals[FIELD_WORK]);
  __builtin_prefetch(tables->classes[near].assignment.fixed.ranges);
  return index;
}

INLINE void arrive(ClusterRun *run) {
  const ClusterTables *const tables = run->tables;
  Variates *const variates = run->base.variates;
  const size_t index = tables->class_choice.count == 1 ? 0 : next_class(run);
  const ClassTable *const table = &tables->classes[index];
  const Job job = {class_account(index), table->size,
                   assignment_next(&table->assignment, variates, &run->drawing)};
  const Discipline discipline = tables->cluster->discipline;
  switch (discipline) {
  case DISCIPLINE_REDUNDANCY: serve_together(run, &job, first_copy_to_finish(run, &job)); break;
  case DISCIPLINE_FCFS: /* the longest idle and the first to come free both have the least time */
  case DISCIPLINE_JSQ:
    serve_alone(run, &job, least_tree_pick(&run->least, job.set, variates), discipline);
    break;
  case DISCIPLINE_RANDOM:
  case DISCIPLINE_TRANSFER:
    serve_alone(run, &job, unit_set_pick(job.set, variates), discipline);
    break;
  default: serve_together(run, &job, shared_work_finishes(run, &job)); break;
  }
}

static void rebase(ClusterRun *run) {
  const double origin = job_trajectory_rebase(&run->base);
  for (size_t u = 0; u < run->tables->units.unit_count; u++) run->free_at[u] -= origin;
  if (run->tables->cluster->discipline == DISCIPLINE_FCFS) least_tree_shift(&run->least, origin);
  heap_shift(&run->central.free_at, origin);
  wheel_shift(&run->releases, origin);
  run->empty_at -= origin;
  run->next_arrival -= origin;
}

INLINE void move_to(ClusterRun *run, double time) {
  run->base.now = time;
  if (time > run->tables->base.timescale.horizon) rebase(run);
}

static bool run_arrivals(JobTrajectory *trajectory, uint64_t events) {
  ClusterRun *const run = (ClusterRun *)trajectory;
  for (uint64_t left = job_trajectory_arrivals(trajectory, events); left > 0; left--) {
    move_to(run, trajectory->now + variates_sample(trajectory->variates, run->tables->gap));
    arrive(run);
  }
  return true;
}

static bool run_with_census(JobTrajectory *trajectory, uint64_t events) {
  ClusterRun *const run = (ClusterRun *)trajectory;
  const JobSimulation *const simulation = trajectory->simulation;
  for (uint64_t done = 1; done <= events; done++) {
    const double departure = wheel_earliest(&run->releases, run->next_arrival);
    if (departure <= run->next_arrival) {
      move_to(run, departure);
      census_release(run);
    } else {
      if ((int64_t)(run->releases.count + run->releases.near.count) >= simulation->most_jobs)
        return false;
      move_to(run, run->next_arrival);
      run->next_arrival += variates_sample(trajectory->variates, run->tables->gap);
      arrive(run);
    }
    if (simulation->problem->sampling.trace) job_trajectory_trace(trajectory, done, run->unit_jobs);
  }
  ledger_account(&trajectory->ledger, MODEL_ACCOUNT)[FIELD_IDLE] +=
      positive_part(trajectory->now - run->empty_at);
  run->empty_at = later(run->empty_at, trajectory->now);
  return true;
}

static void release(JobTrajectory *trajectory) {
  ClusterRun *const run = (ClusterRun *)trajectory;
  wheel_free(&run->releases);
  heap_free(&run->central.free_at);
  arena_free(&run->arena);
}

static void start_census(ClusterRun *run) {
  const ClusterTables *const tables = run->tables;
  const Problem *const problem = tables->base.problem;
  const size_t units = tables->units.unit_count;
  run->next_arrival = variates_sample(run->base.variates, tables->gap);
  if (units >= UNITS_FOR_A_WHEEL) run->releases.pace = 1 / (GAPS_PER_TICK * tables->gap.mean);
  if (!tables->upkeep.unit_jobs) return;
  run->unit_jobs = ARENA_NEW(&run->arena, int64_t, units);
  if (tables->cluster->discipline == DISCIPLINE_TRANSFER) {
    run->order = ARENA_NEW(&run->arena, uint32_t, units);
    for (uint32_t u = 0; u < units; u++) run->order[u] = u;
  }
  if (!problem->sampling.trace) return;
  const char **const names = ARENA_NEW(&run->arena, const char *, units);
  for (size_t u = 0; u < units; u++)
    names[u] = cluster_server_name(&run->arena, tables->cluster, u);
  problem->sampling.trace->begin(problem->sampling.trace, problem->model->name, names, units);
}

static Trajectory *start(const Simulation *simulation, size_t index) {
  const ClusterTables *const tables = (const ClusterTables *)simulation;
  ClusterRun *const run = (ClusterRun *)job_trajectory_start(&tables->base, index, sizeof *run);
  const size_t units = tables->units.unit_count;
  const Discipline discipline = tables->cluster->discipline;
  run->base.run = tables->upkeep.census ? run_with_census : run_arrivals;
  run->base.release = release;
  run->tables = tables;
  run->free_at = ARENA_NEW(&run->arena, double, units);
  run->drawing = (Drawing){ARENA_NEW(&run->arena, UnitRange, tables->most_ranges),
                           ARENA_NEW(&run->arena, bool, units)};
  if (discipline == DISCIPLINE_TRANSFER) run->central = first_come_start((int64_t)units);
  for (size_t i = 0; i < CLASSES_AHEAD; i++) next_class(run);
  if (discipline == DISCIPLINE_FCFS || discipline == DISCIPLINE_JSQ)
    run->least = least_tree_make(units, tables->most_ranges, tables->widest_range > WIDEST_SCAN,
                                 &run->arena);
  if (tables->upkeep.census) start_census(run);
  return &run->base.base;
}

static const char *refuses_question(const Model *model, const Question *question) {
  if (model->cluster.discipline == DISCIPLINE_BALANCED && metric_is_time(question->metric) &&
      question->statistic != STATISTIC_MEAN)
    return "`balanced` is simulated through a queue that has its law of `jobs` and its mean "
           "response, but not its law of `response`; `redundancy` and `parallel` have tails";
  return NULL;
}

static Simulation *prepare(const Problem *problem, Arena *arena) {
  Simulation *const simulation = &cluster_tables_make(problem, arena)->base.base;
  simulation->start = start;
  /* A job with a thousand servers takes microseconds, and the clock must still be looked at. */
  const double events = LONGEST_STRETCH_SECONDS / cluster_tables_plan(problem).seconds_per_event;
  if (events < (double)simulation->longest_stretch) simulation->longest_stretch = (uint64_t)events;
  return simulation;
}

const Engine CLUSTER_ENGINE = {cluster_tables_refusal, refuses_question, cluster_tables_plan,
                               prepare};
