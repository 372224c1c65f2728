/* The slow part of a `chain`: states that hold a fair share of its law, behind others that it
 * seldom crosses. A round trip between two states takes, in jumps, the sum over the steps between
 * them of the flow through all steps over the flow through that one. */
#include "solver/simulation/chain/jumps.h"
#include "solver/simulation/slow/slow_parts.h"

#include <math.h>

enum { REACH = 1 << 19, BLOCK = 256, MOST_TRIPS = 20 };

/* Logarithms, up to one constant. `flow` is between this state and the next. */
typedef struct {
  double mass, flow;
} Step;

/* Of the time, of the jobs and of the jumps. */
typedef struct {
  double mass, jobs, flow;
} Shares;

typedef struct {
  Step *steps;
  int64_t first, count; /* of the states within reach of the start */
  Step greatest;
  Shares all;
} Landscape;

static double log_rate(const ChainRates *rates, Transition transition, int64_t state,
                       Fraction quick, Arena *scratch) {
  if (quick.denominator != 0) return log((double)quick.numerator / (double)quick.denominator);
  const Calculator calculator = {scratch, JUMP_PRECISION};
  const Real rate =
      real_abs(calculator, real_middle(scratch, rates->at(rates, transition, state, calculator)));
  const double plain = real_to_double(rate);
  const double logarithm =
      isnormal(plain) ? log(plain) : real_to_double(real_log(calculator, rate));
  arena_reset(scratch);
  return logarithm;
}

static void survey(Landscape *land, const ChainRates *rates) {
  Arena scratch = {0};
  Fraction births[BLOCK], deaths[BLOCK];
  land->greatest = (Step){0, -INFINITY};
  for (int64_t i = 0; i + 1 < land->count; i++) {
    const int64_t state = land->first + i, left = land->count - 1 - i;
    if (i % BLOCK == 0) {
      const size_t count = left < BLOCK ? (size_t)left : BLOCK;
      rates->fill(rates, TRANSITION_BIRTH, state, count, births);
      rates->fill(rates, TRANSITION_DEATH, state + 1, count, deaths);
    }
    Step *const step = &land->steps[i];
    step->flow = step->mass + log_rate(rates, TRANSITION_BIRTH, state, births[i % BLOCK], &scratch);
    step[1].mass =
        step->flow - log_rate(rates, TRANSITION_DEATH, state + 1, deaths[i % BLOCK], &scratch);
    land->greatest =
        (Step){fmax(land->greatest.mass, step[1].mass), fmax(land->greatest.flow, step->flow)};
  }
  land->steps[land->count - 1].flow = -INFINITY;
  arena_free(&scratch);
}

static void add_state(Shares *shares, const Landscape *land, int64_t index) {
  const double mass = exp(land->steps[index].mass - land->greatest.mass);
  shares->mass += mass;
  shares->jobs += mass * (double)(land->first + index);
  shares->flow += exp(land->steps[index].flow - land->greatest.flow);
}

/* The jumps for enough round trips from the peak to each state on one side that has a share of the
 * law at or beyond it. */
static double jumps_to_explore(const Landscape *land, int64_t peak, int64_t direction,
                               double negligible) {
  Shares behind = {0};
  for (int64_t i = peak; i >= 0 && i < land->count; i -= direction) add_state(&behind, land, i);
  double trip = 0, jumps = 0;
  for (int64_t i = peak + direction; i >= 0 && i < land->count; i += direction) {
    const double share = 1 - fmin(fmin(behind.mass / land->all.mass, behind.jobs / land->all.jobs),
                                  behind.flow / land->all.flow);
    if (!(share >= negligible)) break;
    trip += 2 * land->all.flow * exp(land->greatest.flow - land->steps[i - (direction > 0)].flow);
    jumps = fmax(jumps, trip * fmin(share / negligible / 2, MOST_TRIPS));
    add_state(&behind, land, i);
  }
  return jumps;
}

/* The mean jumps from the start to the peak. A step forward takes one jump, and for each time that
 * the chain falls back instead, one more and the step before. */
static double jumps_to_reach(const Landscape *land, int64_t start, int64_t peak) {
  const int64_t direction = start < peak ? 1 : -1;
  double jumps = 0, step = 0, flow_before = -INFINITY;
  for (int64_t i = direction > 0 ? 0 : land->count - 1; i != peak; i += direction) {
    const double flow = land->steps[i - (direction < 0)].flow;
    step = fmin(1 + exp(flow_before - flow) * (1 + step), 1e300);
    flow_before = flow;
    if ((i - start) * direction >= 0) jumps += step;
  }
  return jumps;
}

void slowness_of_chain(Slowness *slowness, const Problem *problem, Arena *arena) {
  const JumpChain chain = jump_chain_of(problem->model, arena);
  if (chain.first == chain.last) return;
  const int64_t below = chain.start - chain.first < REACH ? chain.start - chain.first : REACH;
  const int64_t above = chain.last - chain.start < REACH ? chain.last - chain.start : REACH;
  Landscape land = {.first = chain.start - below, .count = below + 1 + above};
  land.steps = ARENA_NEW(arena, Step, (size_t)land.count);
  survey(&land, problem->model->chain.rates);
  int64_t peak = below;
  for (int64_t i = 0; i < land.count; i++) {
    add_state(&land.all, &land, i);
    if (land.steps[i].mass > land.steps[peak].mass) peak = i;
  }
  slowness->memory = jumps_to_reach(&land, below, peak);
  const double negligible = negligible_share(problem);
  slowness->least_events = fmax(jumps_to_explore(&land, peak, 1, negligible),
                                jumps_to_explore(&land, peak, -1, negligible));
}
