#include "tests/solver/simulation/naive.h"
#include "tests/support/specs.h"

#include <criterion/criterion.h>
#include <math.h>

typedef struct {
  size_t queue;
  double born, arrived, started, remaining, gives_up;
} Job;

typedef struct {
  Naive base;
  Network network;
  double next_arrival[NAIVE_MOST_PLACES];
  int64_t present[NAIVE_MOST_PLACES];
  int count;
  Job jobs[NAIVE_MOST_JOBS]; /* in order of arrival at their queues */
} State;

static Snapshot snapshot(const Naive *naive, Part part) {
  const State *const state = (const State *)naive;
  if (part.kind == PART_MODEL && naive->model->kind == MODEL_NETWORK)
    return (Snapshot){.jobs = state->count};
  const Queue *const queue = &state->network.queues[part.index];
  const double jobs = (double)state->present[part.index], busy = fmin(jobs, (double)queue->servers);
  return (Snapshot){jobs, queue->discipline == DISCIPLINE_PS ? 0 : jobs - busy, busy,
                    queue->servers == UNLIMITED ? 0 : busy / (double)queue->servers};
}

static void report_visit(State *state, size_t index, Fate fate, double wait, double response) {
  const Queue *const queue = &state->network.queues[index];
  const Part part = {state->base.model->kind == MODEL_QUEUE ? PART_MODEL : PART_QUEUE, index};
  const double load = queue->servers == UNLIMITED
                          ? 0
                          : real_to_double(queue->service.mean) / (double)queue->servers;
  naive_outcome(&state->base, part, fate, wait, response, load);
}

static void report_journey(State *state, Fate fate, double response) {
  if (state->base.model->kind == MODEL_NETWORK)
    naive_outcome(&state->base, (Part){PART_MODEL}, fate, 0, response, 0);
}

static void enter(State *state, size_t index, double born, bool from_outside) {
  const Queue *const queue = &state->network.queues[index];
  const double now = state->base.now;
  if (state->present[index] == queue->capacity) {
    report_visit(state, index, FATE_LOST, 0, -1);
    report_journey(state, FATE_LOST, from_outside ? -1 : now - born);
    return;
  }
  if (state->count == NAIVE_MOST_JOBS) cr_assert_fail("too many jobs");
  const bool starts =
      state->present[index]++ < queue->servers || queue->discipline == DISCIPLINE_PS;
  state->jobs[state->count++] =
      (Job){index,
            born,
            now,
            starts ? now : -1,
            naive_sample(&state->base, &queue->service),
            queue->impatient ? now + naive_sample(&state->base, &queue->patience) : INFINITY};
}

static void move_on(State *state, const Job *job) {
  const double now = state->base.now;
  double chance = random_unit(&state->base.random);
  for (size_t r = 0; r < state->network.route_count; r++) {
    const Route *const route = &state->network.routes[r];
    if (route->from != job->queue) continue;
    chance -= real_to_double(route->share);
    if (chance >= 0) continue;
    const bool cycled = state->network.population != UNLIMITED && route->to == 0;
    if (cycled) report_journey(state, FATE_SERVED, now - job->born);
    enter(state, route->to, cycled ? now : job->born, false);
    return;
  }
  report_journey(state, FATE_SERVED, now - job->born);
}

static void leave(State *state, int index) {
  const Job job = state->jobs[index];
  const double now = state->base.now, stay = now - job.arrived;
  state->count--;
  state->present[job.queue]--;
  memmove(&state->jobs[index], &state->jobs[index + 1],
          (size_t)(state->count - index) * sizeof job);
  if (job.started < 0) {
    report_visit(state, job.queue, FATE_ABANDONED, stay, stay);
    report_journey(state, FATE_ABANDONED, now - job.born);
    return;
  }
  for (Job *next = state->jobs; next < state->jobs + state->count; next++)
    if (next->queue == job.queue && next->started < 0) {
      next->started = now;
      break;
    }
  report_visit(state, job.queue, FATE_SERVED, job.started - job.arrived, stay);
  move_on(state, &job);
}

static double speed_of(const State *state, const Job *job) {
  const Queue *const queue = &state->network.queues[job->queue];
  if (queue->discipline != DISCIPLINE_PS) return job->started >= 0;
  return fmin(1, (double)queue->servers / (double)state->present[job->queue]);
}

static void draw_arrival(State *state, size_t index) {
  const Queue *const queue = &state->network.queues[index];
  const double rate = real_to_double(queue->arrivals);
  state->next_arrival[index] =
      state->base.now +
      (queue->population != UNLIMITED
           ? naive_exponential(&state->base, rate * (double)(queue->population - state->count))
       : rate > 0 ? naive_sample(&state->base, &queue->interarrival)
                  : INFINITY);
}

static void step(Naive *naive) {
  State *const state = (State *)naive;
  double time = INFINITY;
  int leaving = -1;
  size_t arriving = 0;
  for (size_t i = 0; i < state->network.queue_count; i++)
    if (state->next_arrival[i] - naive->now < time)
      time = state->next_arrival[i] - naive->now, arriving = i;
  for (int j = 0; j < state->count; j++) {
    const Job *const job = &state->jobs[j];
    const double left =
        job->started < 0 ? job->gives_up - naive->now : job->remaining / speed_of(state, job);
    if (left < time) time = left, leaving = j;
  }
  naive_elapse(naive, time);
  for (int j = 0; j < state->count; j++)
    state->jobs[j].remaining -= time * speed_of(state, &state->jobs[j]);
  if (leaving >= 0)
    leave(state, leaving);
  else
    enter(state, arriving, naive->now, true);
  if (leaving < 0 || state->network.queues->population != UNLIMITED) draw_arrival(state, arriving);
}

Naive *naive_network(const Model *model, Random random) {
  State *const state = ARENA_NEW(test_arena(), State, 1);
  state->base = (Naive){.model = model, .random = random, .snapshot = snapshot, .step = step};
  state->network =
      model->kind == MODEL_NETWORK
          ? model->network
          : (Network){.queues = &model->queue, .queue_count = 1, .population = UNLIMITED};
  cr_assert(!state->network.has_visits);
  for (size_t i = 0; i < state->network.queue_count; i++) draw_arrival(state, i);
  for (int64_t j = 0; state->network.population != UNLIMITED && j < state->network.population; j++)
    enter(state, 0, 0, true);
  return &state->base;
}
