#include "solver/balanced/intervals/tuned.h"

#include "solver/balanced/intervals/tile_sums.h"
#include "solver/balanced/kernel_doubles.h"
#include "solver/numeric/whole_terms.h"
#include "support/pages.h"

#include <stdlib.h>

enum {
  LEAST_SERVERS = 10,   /* below this the general recursion is as quick as one tile */
  MOST_RATE_BITS = 100, /* from the mean */
  TYPICAL_DIVISOR = 3,  /* roundings */
};

typedef struct {
  Tiles tiles;
  Arithmetic arithmetic;
  /* The whole line's entry, or the sum of those for the ring less one server: about 2^exponent. */
  Scalar total;
  int64_t total_exponent;
  Scalar ring_inverse;       /* 1 / the whole ring's gap; 0 for a line */
  LIST_OF(ServerSum) quiets; /* the servers so seldom busy that 1 - P(idle) lacks the accuracy */
  Arena *arena, *scratch;
} Tuned;

static bool may_sweep_backward(const KernelRequest *request) {
  return request->wants_classes || request->wants_servers;
}

static size_t table_count(const KernelRequest *request) {
  return may_sweep_backward(request) ? 3 : 2;
}

static bool accurate_enough(const IntervalCluster *cluster, int divisor_roundings,
                            const KernelRequest *request) {
  const double inside = tiles_inside_roundings(cluster, divisor_roundings);
  const bool sums = may_sweep_backward(request);
  return roundings_suffice(inside + (sums ? tiles_class_roundings(cluster, divisor_roundings) : 0),
                           request);
}

bool intervals_suit_doubles(const IntervalCluster *cluster, const KernelRequest *request) {
  const KernelNumbers numbers = intervals_numbers(cluster);
  return cluster->server_count >= LEAST_SERVERS &&
         accurate_enough(cluster, TYPICAL_DIVISOR, request) &&
         rate_scale(&numbers).farthest <= MOST_RATE_BITS;
}

Cost intervals_tuned_cost(const IntervalCluster *cluster, const KernelRequest *request) {
  const size_t side = tiles_side(cluster);
  const double tiles = (double)tiles_count(cluster->ring, side);
  const double products = tiles * (double)side / (cluster->ring ? 2 : 3);
  const double terms = (double)(cluster->server_count + cluster->class_count);
  const double passes = may_sweep_backward(request) ? 3 : 1;
  return (Cost){passes * (products * 8e-7 + tiles * 5e-6) + terms * 2e-7,
                (double)table_count(request) * tiles * TILE_AREA * sizeof(double) +
                    terms * 4 * sizeof(Real)};
}

/* A product of entries of `inside` takes the roundings of one, so only one factor is `counted`. */
static Scalar inside_entry(const Tiles *tiles, size_t from, size_t to, bool counted) {
  const size_t entry = tiles_entry(tiles, from, tiles_place(tiles, to));
  return rounded_scalar(tiles_inside_value(tiles, entry), tiles->inside[entry / TILE_AREA].exponent,
                        counted ? tiles_inside_roundings(tiles->cluster, tiles->divisor_roundings)
                                : 0);
}

/* The ring's gap is a single sum, and goes through integers like those of the general kernel. */
static Scalar find_ring_inverse(const Tuned *tuned) {
  const IntervalCluster *const cluster = tuned->tiles.cluster;
  const KernelNumbers numbers = intervals_numbers(cluster);
  WholeTerms terms = whole_terms_new(&tuned->arithmetic, kernel_gap_terms(&numbers, tuned->scratch),
                                     cluster->server_count + cluster->class_count);
  Scalar gap, inverse = rounded_scalar(1, 0, 0);
  whole_terms_total(&terms, &gap);
  whole_terms_free(&terms);
  scalar_div(&tuned->arithmetic, &inverse, &inverse, &gap);
  return inverse;
}

static void find_total(Tuned *tuned) {
  const Tiles *const tiles = &tuned->tiles;
  const bool ring = tiles->cluster->ring;
  for (size_t node = 0; node < (ring ? tiles->nodes : 1); node++) {
    const Scalar entry = inside_entry(tiles, node, tiles_last_node(tiles, node), true);
    scalar_add(&tuned->arithmetic, &tuned->total, &tuned->total, &entry);
  }
  tuned->total_exponent = llround(scalar_log2(&tuned->arithmetic, &tuned->total));
  if (ring) tuned->ring_inverse = find_ring_inverse(tuned);
}

/* Z is the total, less its factors and its scale, times the rates. */
static Real find_z(const Tuned *tuned) {
  const Tiles *const tiles = &tuned->tiles;
  const IntervalCluster *const cluster = tiles->cluster;
  const Arithmetic *const arithmetic = &tuned->arithmetic;
  Scalar z = rounded_scalar(1, cluster->ring ? tiles->exponent : 0, 0), rate;
  scalar_mul(arithmetic, &z, &z, &tuned->total);
  if (cluster->ring) {
    scalar_mul(arithmetic, &z, &z, &tuned->ring_inverse);
  } else {
    const Scalar factor = rounded_scalar(tiles->factors[0], 0, 0);
    scalar_div(arithmetic, &z, &z, &factor);
  }
  for (size_t k = 0; k < cluster->server_count; k++) {
    const Scalar factor =
        rounded_scalar(tiles->factors[(k + 1) % tiles->nodes], tiles->exponent, 0);
    scalar_set_real(arithmetic, &rate, cluster->rates[k]);
    scalar_mul(arithmetic, &z, &z, &rate);
    scalar_div(arithmetic, &z, &z, &factor);
  }
  return scalar_to_real(arithmetic, tuned->arena, &z);
}

static Real busy_from_idle(const Tuned *tuned, size_t server) {
  const Tiles *const tiles = &tuned->tiles;
  const Arithmetic *const arithmetic = &tuned->arithmetic;
  const size_t node = (server + 1) % tiles->nodes;
  Scalar idle = inside_entry(tiles, node, tiles_last_node(tiles, node), true), factor;
  if (tiles->cluster->ring) {
    scalar_div(arithmetic, &idle, &idle, &tuned->ring_inverse);
  } else {
    factor = inside_entry(tiles, 0, node, false);
    scalar_mul(arithmetic, &idle, &idle, &factor);
    factor = rounded_scalar(1, tiles->exponent, 0);
    scalar_mul(arithmetic, &idle, &idle, &factor);
  }
  scalar_set_real(arithmetic, &factor, tiles->cluster->rates[server]);
  scalar_div(arithmetic, &idle, &idle, &factor);
  return kernel_busy(arithmetic, tuned->arena, &idle, &tuned->total);
}

static void find_busy(Tuned *tuned, Real *busy) {
  const IntervalCluster *const cluster = tuned->tiles.cluster;
  const bool *const used = intervals_used_servers(cluster, tuned->scratch);
  for (size_t k = 0; k < cluster->server_count; k++) {
    busy[k] = used[k] ? busy_from_idle(tuned, k) : real_integer(0);
    if (used[k] && real_accuracy(busy[k]) < (double)tuned->arithmetic.bits)
      LIST_PUSH(tuned->scratch, tuned->quiets, (ServerSum){k});
  }
}

static bool find_quiet_busy(const Tuned *tuned, Real *busy) {
  const Tiles *const tiles = &tuned->tiles;
  const Arithmetic *const arithmetic = &tuned->arithmetic;
  if (!tiles_sum_servers(tiles, tuned->total_exponent, tuned->quiets.items, tuned->quiets.count))
    return false;
  for (size_t q = 0; q < tuned->quiets.count; q++) {
    const ServerSum quiet = tuned->quiets.items[q];
    Scalar served =
        rounded_scalar(quiet.sum, tuned->total_exponent + tiles->exponent, quiet.roundings);
    Scalar rate;
    scalar_set_real(arithmetic, &rate, tiles->cluster->rates[quiet.server]);
    scalar_div(arithmetic, &served, &served, &tuned->total);
    scalar_div(arithmetic, &served, &served, &rate);
    busy[quiet.server] = scalar_to_real(arithmetic, tuned->arena, &served);
  }
  return true;
}

static bool find_jobs(const Tuned *tuned, Real *jobs_per_traffic) {
  const Tiles *const tiles = &tuned->tiles;
  const double roundings = tiles_class_roundings(tiles->cluster, tiles->divisor_roundings);
  double *const sums = ARENA_NEW(tuned->scratch, double, tiles->cluster->class_count);
  tiles_sum_classes(tiles, tuned->total_exponent, sums);
  for (size_t i = 0; i < tiles->cluster->class_count; i++) {
    if (!isfinite(sums[i])) return false;
    Scalar jobs = rounded_scalar(sums[i], tuned->total_exponent - tiles->exponent, roundings);
    scalar_div(&tuned->arithmetic, &jobs, &jobs, &tuned->total);
    scalar_add(&tuned->arithmetic, &jobs, &jobs, &tuned->ring_inverse);
    jobs_per_traffic[i] = scalar_to_real(&tuned->arithmetic, tuned->arena, &jobs);
  }
  return true;
}

static bool solve(Tuned *tuned, const KernelRequest *request, KernelResult *result) {
  Tiles *const tiles = &tuned->tiles;
  if (!tiles_find_gaps(tiles, tuned->scratch) ||
      !accurate_enough(tiles->cluster, tiles->divisor_roundings, request) || !tiles_forward(tiles))
    return false;
  find_total(tuned);
  result->z = find_z(tuned);
  if (result->busy) find_busy(tuned, result->busy);
  if (!result->jobs_per_traffic && tuned->quiets.count == 0) return true;
  return tiles_backward(tiles) &&
         (!result->jobs_per_traffic || find_jobs(tuned, result->jobs_per_traffic)) &&
         (!result->busy || tuned->quiets.count == 0 || find_quiet_busy(tuned, result->busy));
}

bool intervals_solve_tuned(const IntervalCluster *cluster, const KernelRequest *request,
                           VectorLevel level, Arena *arena, KernelResult *result) {
  const KernelNumbers numbers = intervals_numbers(cluster);
  const size_t nodes = tiles_nodes(cluster), side = tiles_side(cluster);
  const size_t count = tiles_count(cluster->ring, side), area = count * TILE_AREA;
  *result = kernel_result_new(&numbers, request, arena);
  double *const values = PAGES_NEW(double, table_count(request) * area);
  Arena scratch = {0};
  TileRoom room = {values + area};
  const Tiles tiles = {
      .cluster = cluster,
      .steps = tile_steps_for(level),
      .threads = kernel_threads(request->threads, intervals_tuned_cost(cluster, request).seconds),
      .nodes = nodes,
      .side = side,
      .exponent = rate_scale(&numbers).exponent,
      .by_first = intervals_terms_by_first(cluster, &scratch),
      .inside = ARENA_NEW(&scratch, InsideTile, count),
      .room = &room,
      .keeps_transposed = may_sweep_backward(request),
      .factors = ARENA_NEW(&scratch, double, nodes),
      .outside = {values, ARENA_NEW(&scratch, int64_t, count)},
  };
  Tuned tuned = {tiles, arithmetic_for(request->accuracy), .arena = arena, .scratch = &scratch};
  const bool solved = solve(&tuned, request, result);
  arena_free(&scratch);
  free(values);
  return solved;
}
