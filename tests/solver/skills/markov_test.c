/* The discipline itself as a Markov chain: the idle servers and the waiting jobs, each in order. */
#include "tests/support/markov.h"
#include "tests/support/random.h"
#include "tests/support/specs.h"

#include <criterion/criterion.h>
#include <math.h>
#include <string.h>

/* The loads are light, so that arrivals beyond this many waiting jobs may be dropped. */
enum { SERVERS = 4, CLASSES = 3, MOST_WAITING = 7, ALL = (1 << SERVERS) - 1 };
static const double TOLERANCE = 2e-5, TIME = 0.25;

typedef struct {
  double rates[SERVERS], arrivals[CLASSES];
  int sets[CLASSES];
} Centre;

typedef struct {
  uint8_t idle[SERVERS], idle_count; /* the longest idle first */
  uint8_t waiting[MOST_WAITING], waiting_count;
} State;

/* One job's view: those ahead of it, and then its server. Later jobs never hold it up. */
typedef struct {
  uint8_t ahead[MOST_WAITING], ahead_count;
  uint8_t server; /* SERVERS while it waits, and one more when it has left */
} Tagged;

static void remove_at(uint8_t *items, uint8_t *count, int place) {
  memmove(items + place, items + place + 1, (size_t)(*count - place - 1));
  items[--*count] = 0;
}

static int first_idle(const Centre *centre, const State *state, int job_class) {
  for (int place = 0; place < state->idle_count; place++)
    if (centre->sets[job_class] >> state->idle[place] & 1) return place;
  return -1;
}

static int first_waiting(const Centre *centre, const uint8_t *jobs, int count, int server) {
  for (int place = 0; place < count; place++)
    if (centre->sets[jobs[place]] >> server & 1) return place;
  return -1;
}

static bool is_busy(const State *state, int server) {
  return !memchr(state->idle, server, state->idle_count);
}

static Markov whole_chain(const Centre *centre) {
  Markov chain = {test_arena(), sizeof(State)};
  markov_state(&chain, &(State){.idle = {0, 1, 2, 3}, .idle_count = SERVERS});
  for (size_t from = 0; from < chain.states.count; from++) {
    const State *const state = chain.states.items[from];
    for (int i = 0; i < CLASSES; i++) {
      State next = *state;
      const int place = first_idle(centre, state, i);
      if (place >= 0)
        remove_at(next.idle, &next.idle_count, place);
      else if (next.waiting_count < MOST_WAITING)
        next.waiting[next.waiting_count++] = (uint8_t)i;
      markov_jump(&chain, from, &next, centre->arrivals[i]);
    }
    for (int k = 0; k < SERVERS; k++) {
      if (!is_busy(state, k)) continue;
      State next = *state;
      const int place = first_waiting(centre, state->waiting, state->waiting_count, k);
      if (place >= 0)
        remove_at(next.waiting, &next.waiting_count, place);
      else
        next.idle[next.idle_count++] = (uint8_t)k;
      markov_jump(&chain, from, &next, centre->rates[k]);
    }
  }
  return chain;
}

static Tagged on_arrival(const Centre *centre, const State *state, int job_class) {
  const int place = first_idle(centre, state, job_class);
  if (place >= 0) return (Tagged){.server = state->idle[place]};
  Tagged tagged = {.ahead_count = state->waiting_count, .server = SERVERS};
  memcpy(tagged.ahead, state->waiting, MOST_WAITING);
  return tagged;
}

/* A server that is wanted by this job or by one ahead of it is busy, and no other matters. */
static void follow(const Centre *centre, int job_class, Markov *chain) {
  for (size_t from = 0; from < chain->states.count; from++) {
    const Tagged *const tagged = chain->states.items[from];
    if (tagged->server < SERVERS)
      markov_jump(chain, from, &(Tagged){.server = SERVERS + 1}, centre->rates[tagged->server]);
    for (int k = 0; k < SERVERS && tagged->server == SERVERS; k++) {
      Tagged next = *tagged;
      const int place = first_waiting(centre, tagged->ahead, tagged->ahead_count, k);
      if (place >= 0)
        remove_at(next.ahead, &next.ahead_count, place);
      else if (centre->sets[job_class] >> k & 1)
        next = (Tagged){.server = (uint8_t)k};
      markov_jump(chain, from, &next, centre->rates[k]);
    }
  }
}

static void check(const Run *run, const char *name, int index, double expected) {
  const double value = run_number(run, arena_printf(test_arena(), "%s[%d]", name, index + 1));
  cr_assert(fabs(value - expected) <= TOLERANCE * expected + 1e-9, "%s[%d] is %.10g, not %.10g",
            name, index + 1, value, expected);
}

static void check_class(const Run *run, const Centre *centre, const Markov *whole,
                        const double *law, int job_class) {
  Markov chain = {test_arena(), sizeof(Tagged)};
  size_t *const entries = ARENA_NEW(test_arena(), size_t, whole->states.count);
  for (size_t s = 0; s < whole->states.count; s++) {
    const Tagged tagged = on_arrival(centre, whole->states.items[s], job_class);
    entries[s] = markov_state(&chain, &tagged);
  }
  follow(centre, job_class, &chain);
  double *const start = ARENA_NEW(test_arena(), double, chain.states.count);
  double delayed = 0, waiting = 0, service = 0, waits_on = 0, stays_on = 0;
  for (size_t s = 0; s < whole->states.count; s++) {
    const State *const state = whole->states.items[s];
    const int place = first_idle(centre, state, job_class);
    start[entries[s]] += law[s];
    if (place < 0) delayed += law[s];
    if (place >= 0)
      service += law[s] * centre->arrivals[job_class] / centre->rates[state->idle[place]];
    for (int i = 0; i < state->waiting_count; i++)
      waiting += law[s] * (state->waiting[i] == job_class);
    for (int k = 0; k < SERVERS; k++) {
      const int next = first_waiting(centre, state->waiting, state->waiting_count, k);
      if (next >= 0 && state->waiting[next] == job_class) service += law[s];
    }
  }
  const double *const later = markov_after(&chain, start, TIME);
  for (size_t s = 0; s < chain.states.count; s++) {
    const Tagged *const tagged = chain.states.items[s];
    waits_on += later[s] * (tagged->server == SERVERS);
    stays_on += later[s] * (tagged->server <= SERVERS);
  }
  check(run, "delayed", job_class, delayed);
  check(run, "waiting", job_class, waiting);
  check(run, "jobs", job_class, waiting + service);
  check(run, "waits_on", job_class, waits_on);
  check(run, "stays_on", job_class, stays_on);
}

static void check_servers(const Run *run, const Centre *centre, const Markov *whole,
                          const double *law) {
  double busy[SERVERS] = {0}, assigned[SERVERS] = {0}, busy_law[SERVERS + 1] = {0};
  double jobs_law[SERVERS + MOST_WAITING + 1] = {0}, joint = 0;
  for (size_t s = 0; s < whole->states.count; s++) {
    const State *const state = whole->states.items[s];
    const int serving = SERVERS - state->idle_count;
    busy_law[serving] += law[s];
    jobs_law[serving + state->waiting_count] += law[s];
    if (serving == 3 && state->waiting_count > 0) joint += law[s];
    for (int k = 0; k < SERVERS; k++) {
      busy[k] += law[s] * is_busy(state, k);
      for (int i = 0; i < state->waiting_count; i++)
        assigned[k] += law[s] * (centre->sets[state->waiting[i]] >> k & 1);
    }
  }
  for (int k = 0; k < SERVERS; k++) {
    check(run, "utilization", k, busy[k]);
    check(run, "assigned", k, busy[k] + assigned[k]);
    check(run, "busy_is", k, busy_law[k + 1]);
    check(run, "jobs_are", k, jobs_law[k + 1]);
  }
  check(run, "others", 0, busy_law[0]);
  check(run, "others", 1, joint);
}

static const Run *solve(const Centre *centre) {
  Text text = {0};
  text_printf(
      &text, "cluster m {\ndiscipline = fcfs\npool node { servers = 4; rate = [%g, %g, %g, %g] }\n",
      centre->rates[0], centre->rates[1], centre->rates[2], centre->rates[3]);
  for (int i = 0; i < CLASSES; i++) {
    text_printf(&text, "class job[%d] { arrivals = %g; assign = [", i + 1, centre->arrivals[i]);
    for (int k = 0; k < SERVERS; k++)
      if (centre->sets[i] >> k & 1)
        text_printf(&text, "node[%d]%s", k + 1, centre->sets[i] >> (k + 1) ? ", " : "] }\n");
  }
  return run_passing("",
                     "%s}\n"
                     "report delayed = [m.job[i].delayed for i in 1 .. 3]\n"
                     "report waiting = [m.job[i].waiting for i in 1 .. 3]\n"
                     "report jobs = [m.job[i].jobs for i in 1 .. 3]\n"
                     "report waits_on = [P(m.job[i].wait > %g) for i in 1 .. 3]\n"
                     "report stays_on = [P(m.job[i].response > %g) for i in 1 .. 3]\n"
                     "report utilization = [m.node[k].utilization for k in 1 .. 4]\n"
                     "report assigned = [m.node[k].jobs for k in 1 .. 4]\n"
                     "report busy_is = [P(m.busy == k) for k in 1 .. 4]\n"
                     "report jobs_are = [P(m.jobs == k) for k in 1 .. 4]\n"
                     "report others = [m.empty, P(m.jobs > 3 and m.busy == 3)]\n",
                     text_finish(&text, test_arena()), TIME, TIME);
}

Test(skills_markov, every_metric_and_law_agrees_with_the_chain) {
  /* Connected graphs: a W, nested sets, one with twin servers, and a class on a single server. */
  static const int SETS[][CLASSES] = {
      {3, 6, 13}, {ALL, 7, 3}, {3, 12, ALL}, {1, 7, 12}, {5, 10, 6}};
  Random random = {11};
  for (size_t trial = 0; trial < COUNT_OF(SETS); trial++) {
    Centre centre;
    for (int k = 0; k < SERVERS; k++)
      centre.rates[k] = trial == 2 ? 2 + (k > 1) : random_between(&random, 3, 9) / 2.0;
    for (int i = 0; i < CLASSES; i++) {
      centre.arrivals[i] = random_between(&random, 1, 4) / 16.0;
      centre.sets[i] = SETS[trial][i];
    }
    const Run *const run = solve(&centre);
    const Markov whole = whole_chain(&centre);
    const double *const law = markov_stationary(&whole);
    for (int i = 0; i < CLASSES; i++) check_class(run, &centre, &whole, law, i);
    check_servers(run, &centre, &whole, law);
  }
}
