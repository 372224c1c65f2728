#include "solver/redundancy/busy.h"

enum { OPERATIONS_PER_MOVE = 20, COPIES_OF_A_MOVE = 2 };
enum { SUM, MEAN, TERM, SCRATCH_COUNT };

struct BusyLaw {
  const Components *components;
  Arithmetic arithmetic;
  BusyLevels levels;
  Scalar *probabilities; /* of each level */
};

/* Of each level, and then the sum of the levels' values. */
static Scalar *level_probabilities(const PhaseGraph *phases, BusyLevels levels) {
  const Arithmetic *const arithmetic = &phases->arithmetic;
  Scalar *const masses = phase_graph_masses(phases);
  Scalar *const probabilities = scalars_new(arithmetic, levels.count + 1);
  Scalar *const total = &probabilities[levels.count];
  for (size_t i = 0; i < levels.count; i++)
    scalar_add(arithmetic, total, total, &masses[levels.items[i].state]);
  for (size_t i = 0; i < levels.count; i++)
    scalar_div(arithmetic, &probabilities[i], &masses[levels.items[i].state], total);
  scalars_free(arithmetic, masses, phases->state_count);
  return probabilities;
}

static bool in_range(CountRange range, int64_t count) {
  return range.low <= count && count <= range.high;
}

typedef struct {
  PhaseSource source;
  const Components *components;
  CountRange busy;
} JointSource;

static PhaseGraph build_joint(const PhaseSource *source, const Arithmetic *arithmetic) {
  const JointSource *const joint = (const JointSource *)source;
  Arena arena = {0};
  BusyLevels levels;
  PhaseGraph phases = busy_graph(joint->components, arithmetic, &levels, &arena);
  Scalar *const probabilities = level_probabilities(&phases, levels);
  for (const BusyLevel *level = levels.items; level < levels.items + levels.count; level++)
    if (in_range(joint->busy, level->busy))
      scalar_set_integer(arithmetic, phase_graph_add_move(&phases, level->state, PHASE_END), 1);
  scalar_set(arithmetic, &phases.rates[phase_graph_add_state(&phases)],
             &probabilities[levels.count]);
  scalars_free(arithmetic, probabilities, levels.count + 1);
  arena_free(&arena);
  return phases;
}

const PhaseSource *jobs_while_busy(const Components *components, CountRange busy, Arena *arena) {
  JointSource *const joint = ARENA_NEW(arena, JointSource, 1);
  *joint =
      (JointSource){{build_joint, busy_graph_size(components), .counts = true, .partial = true},
                    components,
                    busy};
  return &joint->source;
}

Cost busy_cost(const Components *components, Accuracy accuracy) {
  const Arithmetic arithmetic = arithmetic_for(accuracy);
  const PhaseSize size = busy_graph_size(components);
  return (Cost){OPERATIONS_PER_MOVE * size.moves *
                    arithmetic_seconds(&arithmetic, size.rational_bits),
                (COPIES_OF_A_MOVE * size.moves + 4 * size.states) *
                    (arithmetic_bytes(&arithmetic, size.rational_bits) + sizeof(PhaseMove))};
}

BusyLaw *busy_law_new(const Components *components, Accuracy accuracy, Arena *arena) {
  BusyLaw *const law = ARENA_NEW(arena, BusyLaw, 1);
  *law = (BusyLaw){components, arithmetic_for(accuracy)};
  PhaseGraph phases = busy_graph(components, &law->arithmetic, &law->levels, arena);
  law->probabilities = level_probabilities(&phases, law->levels);
  phase_graph_free(&phases);
  return law;
}

void busy_law_free(BusyLaw *law) {
  if (law) scalars_free(&law->arithmetic, law->probabilities, law->levels.count + 1);
}

static Real probability(const BusyLaw *law, CountRange range, Scalar *sum, Arena *arena) {
  size_t taken = 0;
  for (size_t i = 0; i < law->levels.count; i++) {
    if (!in_range(range, law->levels.items[i].busy)) continue;
    scalar_add(&law->arithmetic, sum, sum, &law->probabilities[i]);
    taken++;
  }
  return taken == law->levels.count ? real_integer(1)
                                    : scalar_to_real(&law->arithmetic, arena, sum);
}

/* About the likeliest level, so that a tiny variance does not cancel. */
static Real variance(const BusyLaw *law, Scalar *scratch, Arena *arena) {
  const Arithmetic *const arithmetic = &law->arithmetic;
  size_t likeliest = 0;
  for (size_t i = 1; i < law->levels.count; i++)
    if (scalar_log2(arithmetic, &law->probabilities[i]) >
        scalar_log2(arithmetic, &law->probabilities[likeliest]))
      likeliest = i;
  for (size_t i = 0; i < law->levels.count; i++) {
    const int64_t distance = law->levels.items[i].busy - law->levels.items[likeliest].busy;
    scalar_set_integer(arithmetic, &scratch[TERM], distance);
    scalar_add_product(arithmetic, &scratch[MEAN], &scratch[TERM], &law->probabilities[i]);
    scalar_set_integer(arithmetic, &scratch[TERM], distance * distance);
    scalar_add_product(arithmetic, &scratch[SUM], &scratch[TERM], &law->probabilities[i]);
  }
  scalar_mul(arithmetic, &scratch[MEAN], &scratch[MEAN], &scratch[MEAN]);
  scalar_sub(arithmetic, &scratch[SUM], &scratch[SUM], &scratch[MEAN]);
  return scalar_to_real(arithmetic, arena, &scratch[SUM]);
}

/* Sums from the nearer end. Where a sum cannot be told from the level, it is a range of counts. */
static Real quantile(const BusyLaw *law, Real level, Scalar *sum, Arena *arena) {
  const Calculator calculator = arithmetic_calculator(&law->arithmetic, arena);
  const bool downward = real_compare(level, real_fraction(1, 2)) > 0;
  const Real beyond = real_sub(calculator, real_integer(1), level);
  const size_t last = law->levels.count - 1;
  Real result = real_unknown();
  Arena scratch = {0};
  Truth found = TRUTH_FALSE;
  for (size_t step = 0; found != TRUTH_TRUE; step++) {
    const size_t i = downward ? last - step : step;
    scalar_add(&law->arithmetic, sum, sum, &law->probabilities[i]);
    arena_reset(&scratch);
    const Real so_far = scalar_to_real(&law->arithmetic, &scratch, sum);
    found = downward ? real_less(beyond, so_far) : real_less_equal(level, so_far);
    if (step == last) found = TRUTH_TRUE;
    const Real busy = real_integer(law->levels.items[i].busy);
    if (found != TRUTH_FALSE)
      result = real_is_bounded(result) ? real_hull(calculator, result, busy) : busy;
  }
  arena_free(&scratch);
  return result;
}

static Real statistic_of(const BusyLaw *law, const Question *question, Arena *arena) {
  Scalar *const scratch = scalars_new(&law->arithmetic, SCRATCH_COUNT);
  Real value;
  if (question->statistic == STATISTIC_PROBABILITY)
    value = probability(law, question->counts, scratch, arena);
  else if (question->statistic == STATISTIC_VARIANCE)
    value = variance(law, scratch, arena);
  else
    value = quantile(law, question->argument, scratch, arena);
  scalars_free(&law->arithmetic, scratch, SCRATCH_COUNT);
  return value;
}

Real busy_law_answer(const BusyLaw *law, const Question *question, Cost limit, Arena *arena) {
  const Real value = statistic_of(law, question, arena);
  const Accuracy exact = {law->arithmetic.bits, true, law->arithmetic.deadline};
  if (question->statistic != STATISTIC_QUANTILE || real_is_exact(value) ||
      !cost_fits(busy_cost(law->components, exact), limit))
    return value;
  /* The level may be met exactly. */
  BusyLaw *const rational = busy_law_new(law->components, exact, arena);
  const Real settled = statistic_of(rational, question, arena);
  busy_law_free(rational);
  return settled;
}
