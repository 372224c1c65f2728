#include "solver/balanced/intervals/cluster.h"

#include "solver/numeric/whole_terms.h"

TermsByFirst intervals_terms_by_first(const IntervalCluster *cluster, Arena *arena) {
  const size_t servers = cluster->server_count, count = servers + cluster->class_count;
  size_t *const terms = ARENA_NEW(arena, size_t, count);
  size_t *const starts = ARENA_NEW(arena, size_t, servers + 1);
  for (size_t t = 0; t < count; t++) starts[intervals_term_arc(cluster, t).first]++;
  for (size_t k = 0; k < servers; k++) starts[k + 1] += starts[k];
  for (size_t t = count; t-- > 0;) terms[--starts[intervals_term_arc(cluster, t).first]] = t;
  return (TermsByFirst){terms, starts};
}

const bool *intervals_used_servers(const IntervalCluster *cluster, Arena *arena) {
  const size_t servers = cluster->server_count;
  size_t *const ends = ARENA_NEW(arena, size_t, servers); /* the farthest, from each first server */
  size_t end = 0;
  for (size_t i = 0; i < cluster->class_count; i++) {
    const Arc arc = cluster->arcs[i];
    if (real_is_zero(cluster->traffics[i])) continue;
    if (arc.first + arc.length > ends[arc.first]) ends[arc.first] = arc.first + arc.length;
    if (arc.first + arc.length > servers + end) end = arc.first + arc.length - servers;
  }
  bool *const used = ARENA_NEW(arena, bool, servers);
  for (size_t k = 0; k < servers; k++) {
    if (ends[k] > end) end = ends[k];
    used[k] = k < end;
  }
  return used;
}

/* Going from right to left, ending[e] gathers the terms that begin here or later and end just
 * before server e. A ring is unrolled to two turns. */
void arcs_gaps(const ArcSpace *space, const IntervalCluster *cluster, Scalar *gaps) {
  Arena arena = {0};
  const KernelNumbers numbers = intervals_numbers(cluster);
  const size_t size = space->size, count = size + cluster->class_count;
  WholeTerms whole = whole_terms_new(space->arithmetic, kernel_gap_terms(&numbers, &arena), count);
  const TermsByFirst by_first = intervals_terms_by_first(cluster, &arena);
  mpz_t *const ending = integers_new(3 * size + 1);
  mpz_t sum;
  mpz_init(sum);
  for (size_t first = space->ring ? 2 * size : size; first-- > 0;) {
    for (size_t at = by_first.starts[first % size]; at < by_first.starts[first % size + 1]; at++) {
      const size_t term = by_first.terms[at];
      const size_t end = first + intervals_term_arc(cluster, term).length;
      mpz_add(ending[end], ending[end], whole.values[term]);
    }
    if (first >= size) continue;
    mpz_set_ui(sum, 0);
    for (size_t length = 1; length <= (space->ring ? size - 1 : size - first); length++) {
      mpz_add(sum, sum, ending[first + length]);
      whole_terms_round(&whole, &gaps[arcs_index(space, first, length)], sum);
    }
  }
  if (space->ring) whole_terms_total(&whole, &gaps[arcs_index(space, 0, size)]);
  mpz_clear(sum);
  integers_free(ending, 3 * size + 1);
  whole_terms_free(&whole);
  arena_free(&arena);
}

/* The denominator of an arc's value is a multiple of the gaps of the arcs within it. */
double arcs_rational_bits(const IntervalCluster *cluster) {
  const KernelNumbers numbers = intervals_numbers(cluster);
  const double size = (double)cluster->server_count;
  const double gaps = 1 + size * size / (cluster->ring ? 4 : 8);
  return kernel_value_bits(kernel_gap_bits(&numbers), log2(gaps), size);
}
