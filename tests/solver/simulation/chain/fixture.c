#include "tests/solver/simulation/chain/fixture.h"

const Tally *tally_of(const Sketch *sketch, uint64_t seed, Summed summed, Arena *arena) {
  const Network network = sketch_network(sketch, arena);
  Uniformized *const chain = ARENA_NEW(arena, Uniformized, 1);
  *chain = uniformize(&network, arena);
  Tally *const tally = ARENA_NEW(arena, Tally, 1);
  *tally = (Tally){events_new(chain, seed, arena), summed != SUM_JOBS};
  tally->size = queue_tally(tally->detailed ? chain->queue_count : 0, 0);
  for (size_t queue = 0; summed == SUM_LAWS && queue <= chain->queue_count; queue++) {
    const LawSums law =
        law_sums_new(&(Question){.statistic = STATISTIC_VARIANCE}, UNLIMITED, 0.01, tally->size);
    LIST_PUSH(arena, tally->laws, (TalliedLaw){law, queue});
    tally->size += law.size;
  }
  return tally;
}

Path path_new(const Tally *tally, uint64_t position, Arena *arena) {
  return (Path){position, ARENA_NEW(arena, int64_t, tally->events.chain->queue_count + 1),
                ARENA_NEW(arena, uint64_t, tally->size)};
}

bool paths_agree(const Tally *tally, const Path *a, const Path *b) {
  return a->position == b->position &&
         memcmp(a->jobs, b->jobs, tally->events.chain->queue_count * sizeof *a->jobs) == 0 &&
         memcmp(a->sums, b->sums, tally->size * sizeof *a->sums) == 0;
}
