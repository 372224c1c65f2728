#include "solver/redundancy/busy.h"

#include "solver/numeric/count_law.h"

enum { OPERATIONS_PER_MOVE = 20, COPIES_OF_A_MOVE = 2 };

struct BusyLaw {
  Arithmetic arithmetic;
  Series weights;  /* of each level */
  int64_t *counts; /* likewise */
};

static Series level_weights(const PhaseGraph *phases, BusyLevels levels) {
  const Arithmetic *const arithmetic = &phases->arithmetic;
  Scalar *const masses = phase_graph_masses(phases);
  const Series weights = series_new(arithmetic, levels.count);
  for (size_t i = 0; i < levels.count; i++)
    scalar_set(arithmetic, &weights.terms[i], &masses[levels.items[i].state]);
  scalars_free(arithmetic, masses, phases->state_count);
  return weights;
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
  const Series weights = level_weights(&phases, levels);
  for (const BusyLevel *level = levels.items; level < levels.items + levels.count; level++)
    if (joint->busy.low <= level->busy && level->busy <= joint->busy.high)
      scalar_set_integer(arithmetic, phase_graph_add_move(&phases, level->state, PHASE_END), 1);
  Scalar *const total = &phases.rates[phase_graph_add_state(&phases)];
  scalar_set_integer(arithmetic, total, 0);
  series_add_range(arithmetic, total, weights, 0, SIZE_MAX);
  series_free(arithmetic, weights);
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
  law->arithmetic = arithmetic_for(accuracy);
  BusyLevels levels;
  PhaseGraph phases = busy_graph(components, &law->arithmetic, &levels, arena);
  law->weights = level_weights(&phases, levels);
  law->counts = ARENA_NEW(arena, int64_t, levels.count);
  for (size_t i = 0; i < levels.count; i++) law->counts[i] = levels.items[i].busy;
  phase_graph_free(&phases);
  return law;
}

void busy_law_free(BusyLaw *law) {
  if (law) series_free(&law->arithmetic, law->weights);
}

Real busy_law_answer(const BusyLaw *law, const Question *question, Arena *arena) {
  return count_weights_answer(&law->arithmetic, law->weights, law->counts, question, arena);
}
