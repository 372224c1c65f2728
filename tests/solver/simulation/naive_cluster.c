#include "tests/solver/simulation/naive.h"
#include "tests/support/specs.h"

#include <criterion/criterion.h>
#include <math.h>

#define BIT(server) (UINT64_C(1) << (server))

typedef struct {
  size_t job_class;
  uint64_t servers; /* where it is, or while it waits, where it may go */
  double arrived, started, size;
  double remaining[NAIVE_MOST_PLACES]; /* of each copy; but for redundancy, only the first */
} Job;

typedef struct {
  Naive base;
  const Cluster *cluster;
  int servers, count;
  double rates[NAIVE_MOST_PLACES], idle_since[NAIVE_MOST_PLACES];
  int64_t capacities[NAIVE_MOST_PLACES];
  int loads[NAIVE_MOST_PLACES];   /* under transfer */
  int serving[NAIVE_MOST_PLACES]; /* a job, or -1 */
  Job jobs[NAIVE_MOST_JOBS];      /* in order of arrival */
} State;

static bool is(const State *state, Discipline discipline) {
  return state->cluster->discipline == discipline;
}

static int jobs_at(const State *state, int server) {
  if (is(state, DISCIPLINE_TRANSFER)) return state->loads[server];
  int count = 0;
  for (int j = 0; j < state->count; j++) count += (state->jobs[j].servers & BIT(server)) != 0;
  return count;
}

static Snapshot snapshot(const Naive *naive, Part part) {
  const State *const state = (const State *)naive;
  ServerRange range = {0, (size_t)state->servers};
  if (part.kind == PART_POOL) range = state->cluster->pools[part.index].servers;
  if (part.kind == PART_SERVER) range = (ServerRange){part.index, 1};
  Snapshot now = {0};
  double capacity = 0;
  for (size_t s = range.first; s < range.first + range.count && part.kind != PART_CLASS; s++) {
    now.busy += state->serving[s] >= 0;
    now.utilization += (state->serving[s] >= 0) * state->rates[s];
    capacity += state->rates[s];
    if (part.kind != PART_MODEL) now.jobs += jobs_at(state, (int)s) / (double)range.count;
  }
  if (capacity > 0) now.utilization /= capacity;
  for (int j = 0; j < state->count; j++) {
    const Job *const job = &state->jobs[j];
    if (part.kind != PART_MODEL && (part.kind != PART_CLASS || job->job_class != part.index))
      continue;
    now.jobs++;
    now.waiting += job->started < 0;
  }
  return now;
}

static int any_of(State *state, uint64_t servers) {
  for (int skip = random_between(&state->base.random, 1, __builtin_popcountll(servers)); skip > 1;
       skip--)
    servers &= servers - 1;
  return __builtin_ctzll(servers);
}

static uint64_t mask_of(ServerRange range) {
  return (BIT(range.count) - 1) << range.first;
}

static uint64_t assigned(State *state, const JobClass *job_class) {
  uint64_t servers = 0;
  for (size_t r = 0; r < job_class->fixed_count; r++) servers |= mask_of(job_class->fixed[r]);
  for (const Draw *draw = job_class->draws; draw && draw < job_class->draws + job_class->draw_count;
       draw++) {
    const ServerRange pool = state->cluster->pools[draw->pool].servers;
    const size_t starts = draw->kind == DRAW_LINE ? pool.count - draw->size + 1 : pool.count;
    const size_t start = (size_t)random_between(&state->base.random, 0, (int)starts - 1);
    uint64_t drawn = 0;
    for (size_t k = 0; k < draw->size; k++)
      drawn |= draw->kind == DRAW_GLOBAL ? BIT(any_of(state, mask_of(pool) & ~drawn))
                                         : BIT(pool.first + (start + k) % pool.count);
    servers |= drawn;
  }
  return servers;
}

/* With the fewest jobs, or the most, among those that have room if `sign` is 1. */
static uint64_t extreme_servers(const State *state, uint64_t servers, int sign) {
  uint64_t best = 0;
  int least = NAIVE_MOST_JOBS;
  for (int s = 0; s < state->servers; s++) {
    const int jobs = jobs_at(state, s);
    if (!(servers & BIT(s)) || (sign > 0 && jobs >= state->capacities[s])) continue;
    if (sign * jobs < least) best = 0;
    if (sign * jobs <= least) best |= BIT(s), least = sign * jobs;
  }
  return best;
}

static uint64_t longest_idle(const State *state, uint64_t servers) {
  int best = -1;
  for (int s = 0; s < state->servers; s++)
    if ((servers & BIT(s)) && state->serving[s] < 0 &&
        (best < 0 || state->idle_since[s] < state->idle_since[best]))
      best = s;
  return best < 0 ? servers : BIT(best);
}

/* Where it queues; 0 if it is lost. */
static uint64_t joined(State *state, uint64_t servers) {
  if (is(state, DISCIPLINE_FCFS)) return longest_idle(state, servers);
  if (!discipline_has_one_server(state->cluster->discipline)) return servers;
  const uint64_t choices = is(state, DISCIPLINE_JSQ) ? extreme_servers(state, servers, 1) : servers;
  if (!choices) return 0;
  int server = any_of(state, choices);
  if (jobs_at(state, server) >= state->capacities[server]) return 0;
  if (!is(state, DISCIPLINE_TRANSFER)) return BIT(server);
  server = any_of(state, extreme_servers(state, servers, 1));
  return state->loads[server]++ == 0 ? BIT(server) : servers;
}

static void report(State *state, const Job *job, Fate fate, double response) {
  const double wait = job->started - job->arrived;
  naive_outcome(&state->base, (Part){PART_MODEL}, fate, wait, response, job->size);
  naive_outcome(&state->base, (Part){PART_CLASS, job->job_class}, fate, wait, response, job->size);
}

static void arrive(State *state, size_t index) {
  const JobClass *const job_class = &state->cluster->classes[index];
  Job job = {index, joined(state, assigned(state, job_class)), state->base.now, -1};
  for (int s = 0; s < (is(state, DISCIPLINE_REDUNDANCY) ? state->servers : 1); s++)
    job.remaining[s] = naive_sample(&state->base, &job_class->size);
  job.size = job.remaining[0];
  if (state->count == NAIVE_MOST_JOBS) cr_assert_fail("too many jobs");
  if (job.servers)
    state->jobs[state->count++] = job;
  else
    report(state, &job, FATE_LOST, -1);
}

static void depart(State *state, int index, int server) {
  report(state, &state->jobs[index], FATE_SERVED, state->base.now - state->jobs[index].arrived);
  state->count--;
  memmove(&state->jobs[index], &state->jobs[index + 1],
          (size_t)(state->count - index) * sizeof(Job));
  state->idle_since[server] = state->base.now;
  if (!is(state, DISCIPLINE_TRANSFER)) return;
  const uint64_t fullest = extreme_servers(state, UINT64_MAX, -1);
  state->loads[fullest & BIT(server) ? server : any_of(state, fullest)]--;
}

/* Each server takes the earliest job that it may. */
static void dispatch(State *state) {
  uint64_t idle = BIT(state->servers) - 1;
  for (int s = 0; s < state->servers; s++) state->serving[s] = -1;
  const bool alone = discipline_has_one_server(state->cluster->discipline);
  for (int pass = 0; pass < 2; pass++) /* those in service first */
    for (int j = 0; j < state->count; j++) {
      Job *const job = &state->jobs[j];
      if (alone && (job->started >= 0) != (pass == 0)) continue;
      const uint64_t taken = job->servers & idle;
      if (!taken) continue;
      if (alone) job->servers = taken;
      if (job->started < 0) job->started = state->base.now;
      for (int s = 0; s < state->servers; s++)
        if (taken & BIT(s)) state->serving[s] = j;
      idle &= ~taken;
    }
}

static double *work_at(State *state, int server) {
  return &state->jobs[state->serving[server]]
              .remaining[is(state, DISCIPLINE_REDUNDANCY) ? server : 0];
}

static void step(Naive *naive) {
  State *const state = (State *)naive;
  double time = INFINITY;
  int finishing = -1;
  size_t arriving = 0;
  for (size_t c = 0; c < state->cluster->class_count; c++) {
    const double gap =
        naive_exponential(naive, real_to_double(state->cluster->classes[c].arrivals));
    if (gap < time) time = gap, arriving = c;
  }
  for (int s = 0; s < state->servers; s++) {
    if (state->serving[s] < 0) continue;
    double rate = state->rates[s];
    for (int other = 0; is(state, DISCIPLINE_PARALLEL) && other < state->servers; other++)
      if (other != s && state->serving[other] == state->serving[s]) rate += state->rates[other];
    if (*work_at(state, s) / rate < time) time = *work_at(state, s) / rate, finishing = s;
  }
  naive_elapse(naive, time);
  for (int s = 0; s < state->servers; s++)
    if (state->serving[s] >= 0) *work_at(state, s) -= time * state->rates[s];
  if (finishing >= 0)
    depart(state, state->serving[finishing], finishing);
  else
    arrive(state, arriving);
  dispatch(state);
}

Naive *naive_cluster(const Model *model, Random random) {
  const Cluster *const cluster = &model->cluster;
  cr_assert_leq(cluster->server_count, NAIVE_MOST_PLACES);
  State *const state = ARENA_NEW(test_arena(), State, 1);
  state->base = (Naive){.model = model, .random = random, .snapshot = snapshot, .step = step};
  state->cluster = cluster;
  for (const Pool *pool = cluster->pools; pool < cluster->pools + cluster->pool_count; pool++)
    for (size_t k = 0; k < pool->servers.count; k++, state->servers++) {
      state->rates[state->servers] = real_to_double(pool_rate(pool, k));
      state->capacities[state->servers] = pool->capacity;
    }
  dispatch(state);
  return &state->base;
}
