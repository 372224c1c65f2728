/* docs/methods/kernels.md derives the formulas. */
#include "solver/balanced/intervals/general.h"

#include "solver/balanced/intervals/cluster.h"

typedef struct {
  const IntervalCluster *cluster;
  ArcSpace space;
  Scalar *gaps, *inside, *spare;
  const Scalar *whole; /* in `inside` */
  Arena *arena;
} General;

static Real find_z(const General *general) {
  const Arithmetic *const arithmetic = general->space.arithmetic;
  Scalar *const z = &general->spare[0], *const rate = &general->spare[1];
  scalar_set(arithmetic, z, general->whole);
  for (size_t k = 0; k < general->space.size; k++) {
    scalar_set_real(arithmetic, rate, general->cluster->rates[k]);
    scalar_mul(arithmetic, z, z, rate);
  }
  return scalar_to_real(arithmetic, general->arena, z);
}

static void find_busy(const General *general, Real *busy) {
  const ArcSpace *const space = &general->space;
  const bool *const used = intervals_used_servers(general->cluster, general->arena);
  Scalar *const idle = general->spare;
  for (size_t k = 0; k < space->size; k++) {
    const size_t after = space->size - 1 - (space->ring ? 0 : k);
    scalar_set_real(space->arithmetic, idle, general->cluster->rates[k]);
    scalar_div(space->arithmetic, idle, &general->inside[arcs_index(space, k + 1, after)], idle);
    if (!space->ring)
      scalar_mul(space->arithmetic, idle, idle, &general->inside[arcs_index(space, 0, k)]);
    busy[k] = used[k] ? kernel_busy(space->arithmetic, general->arena, idle, general->whole)
                      : real_integer(0);
  }
}

static void find_jobs(const General *general, Real *jobs_per_traffic) {
  const ArcSpace *const space = &general->space;
  const size_t count = arcs_count(space);
  Scalar *const visits = scalars_new(space->arithmetic, count);
  arcs_backward(space, general->gaps, general->inside, visits);
  for (size_t index = 0; index < count; index++)
    scalar_mul(space->arithmetic, &visits[index], &visits[index], &general->inside[index]);
  arcs_sum_supersets(space, visits);
  for (size_t i = 0; i < general->cluster->class_count; i++) {
    const Arc arc = general->cluster->arcs[i];
    scalar_div(space->arithmetic, general->spare, &visits[arcs_index(space, arc.first, arc.length)],
               general->whole);
    jobs_per_traffic[i] = scalar_to_real(space->arithmetic, general->arena, general->spare);
  }
  scalars_free(space->arithmetic, visits, count);
}

KernelResult intervals_solve_general(const IntervalCluster *cluster, const KernelRequest *request,
                                     Arena *arena) {
  const KernelNumbers numbers = intervals_numbers(cluster);
  const Arithmetic arithmetic = kernel_arithmetic(&numbers, request);
  const ArcSpace space = {&arithmetic, cluster->ring, cluster->server_count, request->threads};
  const size_t arcs = arcs_count(&space), count = 2 * arcs + 2;
  KernelResult result = kernel_result_new(&numbers, request, arena);
  Scalar *const scalars = scalars_new(&arithmetic, count);
  const General general = {cluster,
                           space,
                           .gaps = scalars,
                           .inside = scalars + arcs,
                           .spare = scalars + 2 * arcs,
                           .whole = scalars + arcs + arcs_index(&space, 0, space.size),
                           .arena = arena};
  arcs_gaps(&space, cluster, general.gaps);
  arcs_forward(&space, general.gaps, general.inside);
  result.z = find_z(&general);
  if (result.busy) find_busy(&general, result.busy);
  if (result.jobs_per_traffic) find_jobs(&general, result.jobs_per_traffic);
  scalars_free(&arithmetic, scalars, count);
  return result;
}

Cost intervals_general_cost(const IntervalCluster *cluster, const KernelRequest *request) {
  const KernelNumbers numbers = intervals_numbers(cluster);
  const Arithmetic arithmetic = kernel_arithmetic(&numbers, request);
  const double bits = request->accuracy.rational ? arcs_rational_bits(cluster) : 0;
  const double size = (double)cluster->server_count, terms = size + (double)cluster->class_count;
  const double arcs = cluster->ring ? size * size : size * (size + 1) / 2;
  const double splits = arcs * size / (cluster->ring ? 2 : 3);
  /* A split counts twice, since one of its operands is far away in memory. */
  const double steps = (request->wants_classes ? 3 : 1) * (2 * splits + 3 * arcs) + 4 * terms;
  const double tables = request->wants_classes ? 3 : 2;
  return (Cost){steps * arithmetic_seconds(&arithmetic, bits),
                (tables * arcs + 2 * terms) * arithmetic_bytes(&arithmetic, bits)};
}
