/* Any network or lone queue, event by event. Each station keeps the departures of its own jobs, and
 * a calendar picks the earliest among the stations and the sources. */
#include "solver/simulation/jobs/calendar.h"
#include "solver/simulation/jobs/station_tables.h"
#include "solver/simulation/stations.h"

#include <float.h>

typedef struct {
  Heap departures; /* by time; under processor sharing, by the `attained` that ends each */
  FirstCome queue;
  double attained, updated; /* the service that a job present throughout would have had, and when */
  double emptied;
} StationState;

/* A job that found its station full at the very time of a departure, which comes first. */
typedef struct {
  size_t station;
  double born;
  bool entering;
} Held;

/* Clock i is the next departure from station i; the sources' clocks follow. */
typedef struct {
  JobTrajectory base;
  const StationTables *tables;
  StationState *states;
  int64_t *jobs;
  int64_t all_jobs;
  double emptied;
  Calendar calendar;
  size_t *sources; /* the station of each */
  Arena arena;
  LIST_OF(Held) held;
} NetworkRun;

/* The share of a server that each of so many jobs gets. */
static inline double sharing_rate(const Station *station, int64_t jobs) {
  return (double)station->servers / later((double)jobs, (double)station->servers);
}

static inline void update_attained(NetworkRun *run, size_t index) {
  StationState *const state = &run->states[index];
  state->attained += (run->base.now - state->updated) *
                     sharing_rate(&run->tables->stations[index], run->jobs[index]);
  state->updated = run->base.now;
  state->attained = if_at_most(1, (double)run->jobs[index], state->attained);
}

/* The idle sources have no memory, so their next arrival may be drawn afresh at each change. */
static void draw_from_population(NetworkRun *run) {
  const Station *const station = run->tables->stations;
  const double idle = (double)(station->population - run->jobs[0]);
  const double gap = variates_sample(run->base.variates, station->gap);
  calendar_set(&run->calendar, 1, idle > 0 ? run->base.now + gap / idle : INFINITY);
}

static inline void change_jobs(NetworkRun *run, size_t index, int64_t change) {
  const Station *const station = &run->tables->stations[index];
  const StationState *const state = &run->states[index];
  run->jobs[index] += change;
  ledger_change(&run->base.ledger, station_account(index), run->base.now, change, 0);
  double next = heap_earliest(&state->departures);
  if (station->shares)
    next =
        run->base.now + later(next - state->attained, 0) / sharing_rate(station, run->jobs[index]);
  calendar_set(&run->calendar, index, later(next, 0));
  if (station->population != UNLIMITED) draw_from_population(run);
}

static inline void add_idle_time(NetworkRun *run, size_t account, int64_t jobs, double *emptied) {
  ledger_account(&run->base.ledger, account)[FIELD_IDLE] +=
      if_at_most((double)jobs, 0, run->base.now - *emptied);
  *emptied = run->base.now;
}

static inline void change_all_jobs(NetworkRun *run, int64_t change) {
  add_idle_time(run, MODEL_ACCOUNT, run->all_jobs, &run->emptied);
  run->all_jobs += change;
  ledger_change(&run->base.ledger, MODEL_ACCOUNT, run->base.now, change, 0);
}

/* Where no law has an atom, a stay of 0 is one too short for the clock. */
static inline double time_since(const NetworkRun *run, double then) {
  return later(run->base.now - then, run->base.simulation->timescale.slack > 0 ? 0 : DBL_MIN);
}

static inline void leave_network(NetworkRun *run, double born, Field fate) {
  ledger_stay(&run->base.ledger, MODEL_ACCOUNT, fate, 0, time_since(run, born), 0);
  change_all_jobs(run, -1);
}

static inline void admit(NetworkRun *run, size_t index, double born) {
  const Station *const station = &run->tables->stations[index];
  StationState *const state = &run->states[index];
  const double now = run->base.now;
  add_idle_time(run, station_account(index), run->jobs[index], &state->emptied);
  if (station->shares) {
    update_attained(run, index);
    const double service = variates_sample(run->base.variates, station->service);
    ledger_account(&run->base.ledger, station_account(index))[FIELD_WORK] += service;
    heap_push(&state->departures, (HeapEntry){state->attained + service, .visit = {born, now}});
  } else {
    const Stay stay = station_serve(&run->base, station, station_account(index), &state->queue);
    heap_push(&state->departures,
              (HeapEntry){now + stay.response, .visit = {born, stay.abandons ? INFINITY : now}});
  }
  change_jobs(run, index, 1);
}

static inline bool is_due(const NetworkRun *run, double time) {
  return time <= run->base.now + run->base.simulation->timescale.slack;
}

static void offer(NetworkRun *run, size_t index, double born, bool entering) {
  if (run->jobs[index] < run->tables->stations[index].capacity) {
    if (entering) change_all_jobs(run, 1);
    admit(run, index, born);
  } else if (is_due(run, calendar_time(&run->calendar, index))) {
    LIST_PUSH(&run->arena, run->held, (Held){index, born, entering});
  } else {
    ledger_account(&run->base.ledger, station_account(index))[FIELD_LOST] += 1;
    if (entering)
      ledger_account(&run->base.ledger, MODEL_ACCOUNT)[FIELD_LOST] += 1;
    else
      leave_network(run, born, FIELD_DROPPED);
  }
}

/* Jobs held again join the end of the list, and wait for the next event. */
static void offer_held(NetworkRun *run) {
  const size_t count = run->held.count;
  for (size_t i = 0; i < count; i++) {
    const Held held = run->held.items[i];
    offer(run, held.station, held.born, held.entering);
  }
  run->held.count -= count;
  memmove(run->held.items, run->held.items + count, run->held.count * sizeof(Held));
}

static inline size_t next_station(NetworkRun *run, const Routing *routing) {
  if (routing->choice.count == 1) return routing->targets[0];
  return routing->targets[alias_pick(&routing->choice, variates_uniform(run->base.variates))];
}

static inline void depart(NetworkRun *run, size_t index) {
  const StationTables *const tables = run->tables;
  StationState *const state = &run->states[index];
  const double now = run->base.now;
  const HeapEntry entry = heap_pop(&state->departures);
  if (tables->stations[index].shares) {
    state->attained = entry.time;
    state->updated = now;
    ledger_stay(&run->base.ledger, station_account(index), FIELD_SERVED, 0,
                time_since(run, entry.visit.arrived), 0);
  }
  state->emptied = now;
  change_jobs(run, index, -1);

  double born = entry.visit.born;
  const bool abandons = entry.visit.arrived == INFINITY;
  const size_t target = abandons ? WAY_OUT : next_station(run, &tables->stations[index].routing);
  if (target == WAY_OUT) {
    leave_network(run, born, abandons ? FIELD_ABANDONED : FIELD_SERVED);
    return;
  }
  if (tables->population != UNLIMITED && (tables->has_visits || target == 0)) {
    ledger_stay(&run->base.ledger, MODEL_ACCOUNT, FIELD_SERVED, 0, time_since(run, born), 0);
    born = now;
  }
  offer(run, target, born, false);
}

static inline void draw_arrival(NetworkRun *run, size_t clock, size_t index) {
  const Station *const station = &run->tables->stations[index];
  if (station->population != UNLIMITED)
    draw_from_population(run);
  else
    calendar_set(&run->calendar, clock,
                 run->base.now + variates_sample(run->base.variates, station->gap));
}

static void add_all_idle_times(NetworkRun *run) {
  add_idle_time(run, MODEL_ACCOUNT, run->all_jobs, &run->emptied);
  for (size_t i = 0; i < run->tables->count; i++)
    add_idle_time(run, station_account(i), run->jobs[i], &run->states[i].emptied);
}

static void rebase(NetworkRun *run) {
  const double origin = job_trajectory_rebase(&run->base);
  calendar_shift(&run->calendar, origin);
  run->emptied -= origin;
  for (size_t i = 0; i < run->held.count; i++) run->held.items[i].born -= origin;
  for (size_t i = 0; i < run->tables->count; i++) {
    StationState *const state = &run->states[i];
    heap_shift(&state->queue.free_at, origin);
    heap_shift(&state->departures, run->tables->stations[i].shares ? state->attained : origin);
    for (size_t k = 1; k <= state->departures.count; k++) {
      state->departures.entries[k].visit.born -= origin;
      state->departures.entries[k].visit.arrived -= origin;
    }
    state->attained = 0;
    state->updated -= origin;
    state->emptied -= origin;
  }
}

/* The pilot of a closed network: its jobs, weighted by the place of their station. */
static void add_position(NetworkRun *run) {
  double position = 0;
  for (size_t i = 0; i < run->tables->count; i++)
    position +=
        (double)(i + 1) * ledger_account(&run->base.ledger, station_account(i))[FIELD_RESPONSE];
  ledger_account(&run->base.ledger, MODEL_ACCOUNT)[FIELD_BUSY] = position;
}

static void place_population(NetworkRun *run) {
  const StationTables *const tables = run->tables;
  change_all_jobs(run, tables->population);
  for (int64_t job = 0; job < tables->population; job++)
    admit(run, tables->has_visits ? next_station(run, &tables->stations->routing) : 0, 0);
}

static bool run_events(JobTrajectory *trajectory, uint64_t events) {
  NetworkRun *const run = (NetworkRun *)trajectory;
  const JobSimulation *const simulation = trajectory->simulation;
  const size_t stations = run->tables->count;
  const bool closed = run->tables->population != UNLIMITED;
  if (closed && run->tables->population > simulation->most_jobs) return false;
  if (closed && trajectory->events == 0) place_population(run);
  for (uint64_t done = 1; done <= events; done++) {
    const size_t clock = calendar_next_clock(&run->calendar);
    const double time = calendar_next_time(&run->calendar);
    if (!is_due(run, time)) trajectory->now = time;
    if (trajectory->now > simulation->timescale.horizon) rebase(run);
    if (clock < stations) {
      depart(run, clock);
    } else {
      if (run->all_jobs >= simulation->most_jobs) return false;
      draw_arrival(run, clock, run->sources[clock - stations]);
      offer(run, run->sources[clock - stations], trajectory->now, true);
    }
    if (run->held.count > 0) offer_held(run);
    if (simulation->problem->sampling.trace) job_trajectory_trace(trajectory, done, run->jobs);
  }
  add_all_idle_times(run);
  if (closed) add_position(run);
  return true;
}

static void release(JobTrajectory *trajectory) {
  NetworkRun *const run = (NetworkRun *)trajectory;
  for (size_t i = 0; i < run->tables->count; i++) {
    heap_free(&run->states[i].departures);
    heap_free(&run->states[i].queue.free_at);
  }
  free(run->calendar.nodes);
  arena_free(&run->arena);
}

static void begin_trace(NetworkRun *run, const Problem *problem) {
  const Model *const model = problem->model;
  const char **const names = ARENA_NEW(&run->arena, const char *, run->tables->count);
  for (size_t i = 0; i < run->tables->count; i++)
    names[i] = model->kind == MODEL_QUEUE ? model->name : model->network.queues[i].name;
  problem->sampling.trace->begin(problem->sampling.trace, model->name, names, run->tables->count);
}

static Trajectory *start(const Simulation *simulation, size_t index) {
  const StationTables *const tables = (const StationTables *)simulation;
  NetworkRun *const run = (NetworkRun *)job_trajectory_start(&tables->base, index, sizeof *run);
  run->base.run = run_events;
  run->base.release = release;
  run->tables = tables;
  run->states = ARENA_NEW(&run->arena, StationState, tables->count);
  run->jobs = ARENA_NEW(&run->arena, int64_t, tables->count);
  run->sources = ARENA_NEW(&run->arena, size_t, tables->count);
  size_t sources = 0;
  for (size_t i = 0; i < tables->count; i++) {
    run->states[i].queue = first_come_start(tables->stations[i].servers);
    if (tables->stations[i].has_source) run->sources[sources++] = i;
  }
  run->calendar = calendar_start(tables->count + sources);
  for (size_t s = 0; s < sources; s++) draw_arrival(run, tables->count + s, run->sources[s]);
  if (tables->base.problem->sampling.trace) begin_trace(run, tables->base.problem);
  return &run->base.base;
}

static const char *refuses_question(const Model *model, const Question *question) {
  if (model->kind == MODEL_NETWORK && model->network.has_visits &&
      question->part.kind == PART_MODEL && question->metric == METRIC_RESPONSE &&
      question->statistic != STATISTIC_MEAN)
    return "`visits` give a cycle's mean time but not its law, which needs routes";
  return NULL;
}

static EnginePlan plan(const Problem *problem) {
  const double queues = (double)stations_network(problem->model).queue_count;
  return station_tables_plan(problem,
                             (EnginePlan){.method = "events",
                                          .why = "each job is followed from queue to queue",
                                          .seconds_per_event = 3e-8 + 5e-9 * log2(queues)});
}

static Simulation *prepare(const Problem *problem, Arena *arena) {
  Simulation *const simulation = &station_tables_make(problem, arena)->base.base;
  simulation->start = start;
  return simulation;
}

const Engine NETWORK_ENGINE = {station_tables_refusal, refuses_question, plan, prepare};
