/* docs/methods/kernels.md derives the formulas. */
#include "solver/balanced/subsets/general.h"

#include "solver/balanced/subsets/cluster.h"

typedef struct {
  const SubsetCluster *cluster;
  SubsetSpace space;
  Scalar *gaps, *forward;
  Scalar *total; /* the forward value that stands for Z */
  Scalar *spare;
  Arena *arena;
} General;

static Real over_total(const General *general, const Scalar *x) {
  scalar_div(general->space.arithmetic, general->spare, x, general->total);
  return scalar_to_real(general->space.arithmetic, general->arena, general->spare);
}

/* Over sets of servers */

static void jobs_over_servers(const General *general, Real *jobs_per_traffic) {
  const SubsetSpace *const space = &general->space;
  const size_t sets = subsets_count(space);
  Scalar *const visits = scalars_new(space->arithmetic, sets);
  scalar_set_integer(space->arithmetic, &visits[sets - 1], 1);
  subsets_backward(space, NULL, general->gaps, visits);
  for (size_t set = 0; set < sets; set++)
    scalar_mul(space->arithmetic, &visits[set], &visits[set], &general->forward[set]);
  subsets_sum_supersets(space, visits);
  for (size_t i = 0; i < general->cluster->class_count; i++)
    jobs_per_traffic[i] = over_total(general, &visits[general->cluster->neighbours[i]]);
  scalars_free(space->arithmetic, visits, sets);
}

static void solve_over_servers(const General *general, KernelResult *result) {
  const SubsetCluster *const cluster = general->cluster;
  const Arithmetic *const arithmetic = general->space.arithmetic;
  const size_t all = subsets_count(&general->space) - 1;
  subsets_forward(&general->space, NULL, general->gaps, general->forward);
  scalar_set(arithmetic, general->total, &general->forward[all]);
  Scalar *const z = scalars_new(arithmetic, 1), *const spare = general->spare;
  scalar_set(arithmetic, z, general->total);
  for (size_t k = 0; k < cluster->server_count; k++) {
    scalar_set_real(arithmetic, spare, cluster->rates[k]);
    scalar_mul(arithmetic, z, z, spare);
    if (!result->busy) continue;
    scalar_div(arithmetic, spare, &general->forward[all ^ (size_t)1 << k], spare);
    result->busy[k] = subsets_server_is_used(cluster, k)
                          ? kernel_busy(arithmetic, general->arena, spare, general->total)
                          : real_integer(0);
  }
  result->z = scalar_to_real(arithmetic, general->arena, z);
  scalars_free(arithmetic, z, 1);
  if (result->jobs_per_traffic) jobs_over_servers(general, result->jobs_per_traffic);
}

/* Over sets of classes */

static void busy_over_classes(const General *general, Real *busy) {
  const SubsetCluster *const cluster = general->cluster;
  const SubsetSpace *const space = &general->space;
  const size_t sets = subsets_count(space);
  Scalar *const absent = scalars_new(space->arithmetic, sets);
  for (size_t set = 0; set < sets; set++)
    scalar_set(space->arithmetic, &absent[sets - 1 - set], &general->forward[set]);
  subsets_sum_supersets(space, absent);
  for (size_t k = 0; k < cluster->server_count; k++) {
    scalar_set(space->arithmetic, general->spare, &absent[cluster->neighbours[k]]);
    busy[k] = subsets_server_is_used(cluster, k)
                  ? kernel_busy(space->arithmetic, general->arena, general->spare, general->total)
                  : real_integer(0);
  }
  scalars_free(space->arithmetic, absent, sets);
}

/* dZ / d(traffic of i) = the sum over A that hold i of B(A) (pi(A) + pi(A - i)) */
static void jobs_over_classes(const General *general, const Scalar *traffics,
                              Real *jobs_per_traffic) {
  const SubsetSpace *const space = &general->space;
  const Arithmetic *const arithmetic = space->arithmetic;
  const size_t sets = subsets_count(space), classes = general->cluster->class_count;
  Scalar *const backward = scalars_new(arithmetic, sets);
  Scalar *const sums = scalars_new(arithmetic, classes);
  for (size_t set = 0; set < sets; set++) scalar_set_integer(arithmetic, &backward[set], 1);
  subsets_backward(space, traffics, general->gaps, backward);
  for (size_t set = 1; set < sets; set++) {
    for (size_t rest = set; rest; rest &= rest - 1) {
      const int i = __builtin_ctzll(rest);
      scalar_add_product(arithmetic, &sums[i], &backward[set],
                         &general->forward[set ^ (size_t)1 << i]);
    }
    scalar_mul(arithmetic, &backward[set], &backward[set], &general->forward[set]);
  }
  subsets_sum_supersets(space, backward);
  for (size_t i = 0; i < classes; i++) {
    scalar_add(arithmetic, &sums[i], &sums[i], &backward[(size_t)1 << i]);
    jobs_per_traffic[i] = over_total(general, &sums[i]);
  }
  scalars_free(arithmetic, sums, classes);
  scalars_free(arithmetic, backward, sets);
}

static void solve_over_classes(const General *general, KernelResult *result) {
  const Arithmetic *const arithmetic = general->space.arithmetic;
  const size_t classes = general->cluster->class_count;
  Scalar *const traffics = scalars_new(arithmetic, classes);
  for (size_t i = 0; i < classes; i++)
    scalar_set_real(arithmetic, &traffics[i], general->cluster->traffics[i]);
  subsets_forward(&general->space, traffics, general->gaps, general->forward);
  for (size_t set = 0; set < subsets_count(&general->space); set++)
    scalar_add(arithmetic, general->total, general->total, &general->forward[set]);
  result->z = scalar_to_real(arithmetic, general->arena, general->total);
  if (result->busy) busy_over_classes(general, result->busy);
  if (result->jobs_per_traffic) jobs_over_classes(general, traffics, result->jobs_per_traffic);
  scalars_free(arithmetic, traffics, classes);
}

KernelResult subsets_solve_general(const SubsetCluster *cluster, const KernelRequest *request,
                                   Arena *arena) {
  const KernelNumbers numbers = subsets_numbers(cluster);
  const Arithmetic arithmetic = kernel_arithmetic(&numbers, request);
  const SubsetSpace space = {&arithmetic, (int)subsets_member_count(cluster), request->threads};
  const size_t sets = subsets_count(&space), count = 2 * sets + 2;
  KernelResult result = kernel_result_new(&numbers, request, arena);
  Scalar *const scalars = scalars_new(&arithmetic, count);
  const General general = {cluster,
                           space,
                           .gaps = scalars,
                           .forward = scalars + sets,
                           .total = scalars + 2 * sets,
                           .spare = scalars + 2 * sets + 1,
                           .arena = arena};
  subsets_gaps(&space, cluster, general.gaps);
  scalar_set_integer(&arithmetic, &general.forward[0], 1);
  if (cluster->side == SUBSETS_OF_SERVERS)
    solve_over_servers(&general, &result);
  else
    solve_over_classes(&general, &result);
  scalars_free(&arithmetic, scalars, count);
  return result;
}

Cost subsets_general_cost(const SubsetCluster *cluster, const KernelRequest *request) {
  const KernelNumbers numbers = subsets_numbers(cluster);
  const Arithmetic arithmetic = kernel_arithmetic(&numbers, request);
  const double bits = request->accuracy.rational ? subsets_rational_bits(cluster) : 0;
  const double members = (double)subsets_member_count(cluster), sets = exp2(members);
  const double terms = (double)(cluster->server_count + cluster->class_count);
  const bool of_classes = cluster->side == SUBSETS_OF_CLASSES;
  const bool sums_absent = of_classes && request->wants_servers;
  const double passes = 1 + sums_absent + (request->wants_classes ? 2 + of_classes : 0);
  const double steps = sets * (passes * members / 2 + 8 + terms / 4096) + 4 * terms;
  const double tables = request->wants_classes || sums_absent ? 3 : 2;
  return (Cost){steps * arithmetic_seconds(&arithmetic, bits),
                (tables * sets + 2 * terms) * arithmetic_bytes(&arithmetic, bits)};
}
