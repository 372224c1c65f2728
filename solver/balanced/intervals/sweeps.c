#include "solver/balanced/intervals/sweeps.h"

#include "solver/balanced/kernel_common.h"
#include "support/stages.h"

enum { TYPICAL_RATIONAL_BITS = 500 };

static int threads_for(const ArcSpace *space) {
  const double steps = (double)arcs_count(space) * (double)space->size / 3;
  /* The threads meet after every length, so they need more work than usual to pay. */
  return kernel_threads(space->threads,
                        steps * arithmetic_seconds(space->arithmetic, TYPICAL_RATIONAL_BITS) / 10);
}

static bool is_whole_ring(const ArcSpace *space, Arc arc) {
  return space->ring && arc.length == space->size;
}

/* The server that is `steps` before `first`. */
static size_t back_from(const ArcSpace *space, size_t first, size_t steps) {
  return first >= steps ? first - steps : first + space->size - steps;
}

/* By how many servers an arc can grow on one side, short of closing a ring. */
static size_t room_before(const ArcSpace *space, Arc arc) {
  return space->ring ? space->size - 1 - arc.length : arc.first;
}

static size_t room_after(const ArcSpace *space, Arc arc) {
  return space->size - arc.length - (space->ring ? 1 : arc.first);
}

static void sum_splits(const ArcSpace *space, Arc arc, const Scalar *inside, Scalar *out) {
  for (size_t k = 0; k < arc.length; k++)
    if (is_whole_ring(space, arc))
      scalar_add(space->arithmetic, out, out, &inside[arcs_index(space, k, arc.length - 1)]);
    else
      scalar_add_product(space->arithmetic, out, &inside[arcs_index(space, arc.first, k)],
                         &inside[arcs_index(space, arc.first + k + 1, arc.length - 1 - k)]);
}

/* Over every longer arc that one removal splits into this one and a sibling. */
static void sum_parents(const ArcSpace *space, Arc arc, const Scalar *inside, const Scalar *outside,
                        Scalar *out) {
  if (space->ring && arc.length == space->size - 1)
    scalar_set(space->arithmetic, out, &outside[arcs_index(space, 0, space->size)]);
  for (size_t more = 1; more <= room_after(space, arc); more++)
    scalar_add_product(space->arithmetic, out,
                       &outside[arcs_index(space, arc.first, arc.length + more)],
                       &inside[arcs_index(space, arc.first + arc.length + 1, more - 1)]);
  for (size_t more = 1; more <= room_before(space, arc); more++) {
    const size_t first = back_from(space, arc.first, more);
    scalar_add_product(space->arithmetic, out,
                       &outside[arcs_index(space, first, arc.length + more)],
                       &inside[arcs_index(space, first, more - 1)]);
  }
}

/* Fills `table`, which going forward is `inside`. */
static void sweep(const ArcSpace *space, bool backward, const Scalar *divisors,
                  const Scalar *inside, Scalar *table) {
  Stages stages = {0};
#pragma omp parallel num_threads(threads_for(space))
  {
    real_prepare_thread();
    StageCursor cursor = {&stages};
    for (size_t step = 0; step < space->size + !backward; step++) {
      const size_t length = backward ? space->size - step : step;
      for (size_t first; stage_next(&cursor, arcs_of_length(space, length), &first);) {
        const size_t index = arcs_index(space, first, length);
        Scalar *const out = &table[index];
        scalar_set_integer(space->arithmetic, out, step == 0);
        if (deadline_stops(space->arithmetic->deadline, first)) continue;
        if (step > 0 && backward) sum_parents(space, (Arc){first, length}, inside, table, out);
        if (!backward) sum_splits(space, (Arc){first, length}, inside, out);
        if (length > 0) scalar_div(space->arithmetic, out, out, &divisors[index]);
      }
    }
  }
}

void arcs_forward(const ArcSpace *space, const Scalar *divisors, Scalar *inside) {
  sweep(space, false, divisors, inside, inside);
}

void arcs_backward(const ArcSpace *space, const Scalar *divisors, const Scalar *inside,
                   Scalar *outside) {
  sweep(space, true, divisors, inside, outside);
}

/* Adds to each arc its extension by one server at one end, longest first. */
static void sum_extensions(const ArcSpace *space, bool before, Scalar *table) {
  for (size_t length = space->size; length-- > 1;)
    for (size_t first = 0; first < arcs_of_length(space, length); first++) {
      const Arc arc = {first, length};
      if ((before ? room_before(space, arc) : room_after(space, arc)) == 0) continue;
      Scalar *const out = &table[arcs_index(space, first, length)];
      scalar_add(space->arithmetic, out, out,
                 &table[arcs_index(space, back_from(space, first, before), length + 1)]);
    }
}

void arcs_sum_supersets(const ArcSpace *space, Scalar *table) {
  sum_extensions(space, false, table);
  sum_extensions(space, true, table);
  if (!space->ring) return;
  const size_t whole = arcs_index(space, 0, space->size);
  for (size_t index = 0; index < whole; index++)
    scalar_add(space->arithmetic, &table[index], &table[index], &table[whole]);
}
