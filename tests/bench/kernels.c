/* The subset and interval kernels alone, giving every class and server: by size, vector width,
 * threads and digits. The last lines time what bounds them: page faults, memory and arithmetic. */
#include "compiler/real_text.h"
#include "solver/balanced/intervals/tile_steps.h"
#include "solver/balanced/intervals/tuned.h"
#include "solver/balanced/subsets/tuned.h"
#include "support/clock.h"
#include "support/pages.h"
#include "tests/support/random.h"

#include <omp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

typedef enum { GRAPH, FEW_CLASSES, LINE, RING } Shape;

typedef struct {
  const char *name;
  Shape shape;
  int servers, classes;
  int load; /* in percent */
  int digits;
  bool long_fractions;
} Benchmark;

typedef struct {
  Shape shape;
  SubsetCluster subsets;
  IntervalCluster intervals;
} Built;

static Arc random_arc(Random *random, const Benchmark *benchmark, int home) {
  const int servers = benchmark->servers;
  int first = home - random_between(random, 0, 6), end = home + 1 + random_between(random, 0, 6);
  if (benchmark->shape == LINE && first < 0) first = 0;
  if (benchmark->shape == LINE && end > servers) end = servers;
  return (Arc){(size_t)((first + servers) % servers), (size_t)(end - first)};
}

/* Each class takes a share of one server's rate, so the cluster is stable. */
static Built build(const Benchmark *benchmark, Arena *arena) {
  const int servers = benchmark->servers, classes = benchmark->classes;
  const bool of_classes = benchmark->shape == FEW_CLASSES;
  Random random = {1};
  Real *const rates = ARENA_NEW(arena, Real, (size_t)servers);
  Real *const traffics = ARENA_NEW(arena, Real, (size_t)classes);
  Arc *const arcs = ARENA_NEW(arena, Arc, (size_t)classes);
  Subset *const neighbours = ARENA_NEW(arena, Subset, (size_t)servers + (size_t)classes);
  for (int k = 0; k < servers; k++) rates[k] = real_integer(random_between(&random, 8, 16));
  for (int i = 0; i < classes; i++) {
    const int64_t rate = of_classes ? 8 : rates[i % servers].fraction.numerator;
    traffics[i] = real_fraction(rate * benchmark->load * servers,
                                100 * classes + (benchmark->long_fractions ? i : 0));
    arcs[i] = random_arc(&random, benchmark, i % servers);
  }
  const int few = of_classes ? classes : servers, many = of_classes ? servers : classes;
  for (int n = 0; benchmark->shape < LINE && n < many; n++)
    for (int pick = 0; pick < 4; pick++)
      neighbours[n] |= (Subset)1 << (pick ? random_between(&random, 0, few - 1) : n % few);
  return (Built){
      benchmark->shape,
      {of_classes ? SUBSETS_OF_CLASSES : SUBSETS_OF_SERVERS, (size_t)servers, (size_t)classes,
       rates, traffics, neighbours},
      {benchmark->shape == RING, (size_t)servers, (size_t)classes, rates, traffics, arcs}};
}

static KernelResult solve(const Built *built, const KernelRequest *request, VectorLevel level,
                          Arena *arena) {
  const bool subsets = built->shape < LINE;
  if (level == vector_level_best())
    return subsets ? subsets_solve(&built->subsets, request, arena)
                   : intervals_solve(&built->intervals, request, arena);
  KernelResult result;
  if (!(subsets ? subsets_solve_tuned(&built->subsets, request, level, arena, &result)
                : intervals_solve_tuned(&built->intervals, request, level, arena, &result)))
    result.z = real_unknown();
  return result;
}

static double peak_megabytes(void) {
  struct rusage usage;
  getrusage(RUSAGE_SELF, &usage);
  return (double)usage.ru_maxrss / 1024;
}

/* The best of the runs that fit in a third of a second. Returns the bits to spare. */
static double run(const Benchmark *benchmark, VectorLevel level, int threads) {
  static const char *const LEVELS[] = {"portable", "AVX2", "AVX-512"};
  Arena arena = {0};
  const Built built = build(benchmark, &arena);
  const KernelRequest request = {
      {(long)ceil(real_bits_for_digits(benchmark->digits))}, true, true, threads};
  double best = INFINITY, bits = INFINITY;
  for (const double first = clock_seconds(); clock_seconds() - first < 0.3;) {
    const double start = clock_seconds();
    const KernelResult result = solve(&built, &request, level, &arena);
    best = fmin(best, clock_seconds() - start);
    bits = fmin(real_accuracy(result.z), real_accuracy(result.jobs_per_traffic[0]));
  }
  printf("%-34s %2d digits  %-8s %d threads %9.1f ms %6.1f bits\n", benchmark->name,
         benchmark->digits, LEVELS[level], threads, best * 1e3, bits);
  arena_free(&arena);
  return bits - (double)request.accuracy.bits;
}

static void time_memory(void) {
  const size_t sets = (size_t)1 << 24;
  const BlockSpace space = block_space(24, 1, vector_level_best());
  double *const table = PAGES_NEW(double, sets), *const block =
                                                     PAGES_NEW(double, space.block_length);
  double start = clock_seconds();
  for (size_t set = 0; set < sets; set += 512) table[set] = 1;
  printf("page faults of the table for 24 servers: %.1f ms\n", (clock_seconds() - start) * 1e3);
  memset(table, 0, sets * sizeof *table);
  start = clock_seconds();
  for (size_t at = 0; at < sets / 4; at += space.block_length) {
    const double *const blocks[] = {table + at, table + sets / 4 + at, table + sets / 2 + at,
                                    table + 3 * sets / 4 + at};
    space.steps->add(space.block_length, block, blocks, COUNT_OF(blocks));
  }
  printf("reading it once: %.1f ms\n", (clock_seconds() - start) * 1e3);
  free(block);
  free(table);
}

static void time_products(void) {
  enum { PRODUCTS = 10000 };
  const TileSteps *const steps = tile_steps_for(vector_level_best());
  _Alignas(64) double operand[TILE_AREA] = {0}, sum[TILE_AREA] = {0};
  const TilePair pair = {operand, operand};
  const double start = clock_seconds();
  for (int n = 0; n < PRODUCTS; n++) steps->add_product(sum, pair, (WideFactor){1, 1}, pair);
  printf("a product of two whole tiles in cache: %.2f us\n",
         (clock_seconds() - start) * 1e6 / PRODUCTS);
}

int main(void) {
  static const Benchmark LARGEST = {"graph, 28 servers", GRAPH, 28, 84, 90, 10};
  static const Benchmark HEADLINES[] = {{"graph, 24 servers", GRAPH, 24, 72, 90, 10},
                                        {"line, 1,000 servers", LINE, 1000, 2000, 70, 10}};
  static const Benchmark OTHERS[] = {
      {"graph, 24 servers, long fractions", GRAPH, 24, 72, 90, 10, true},
      {"20 classes on 1,000 servers", FEW_CLASSES, 1000, 20, 90, 10},
      {"ring, 1,000 servers", RING, 1000, 2000, 70, 10},
      {"line, 1,000 servers, load 0.01", LINE, 1000, 2000, 1, 10},
      {"line, 4,000 servers", LINE, 4000, 8000, 70, 10},
      {"graph, 18 servers", GRAPH, 18, 54, 90, 10},
      {"graph, 18 servers", GRAPH, 18, 54, 90, 15},
      {"graph, 18 servers", GRAPH, 18, 54, 90, 50},
      {"line, 200 servers", LINE, 200, 400, 70, 10},
      {"line, 200 servers", LINE, 200, 400, 70, 15},
      {"line, 200 servers", LINE, 200, 400, 70, 50},
  };
  real_prepare_thread();
  const int threads = omp_get_max_threads();
  const VectorLevel best = vector_level_best();
  double margin = run(&LARGEST, best, threads);
  printf("peak memory: %.0f MiB\n", peak_megabytes());
  for (size_t h = 0; h < COUNT_OF(HEADLINES); h++) {
    margin = fmin(margin, run(&HEADLINES[h], best, 1));
    for (int level = (int)best; level >= VECTOR_PORTABLE; level--)
      margin = fmin(margin, run(&HEADLINES[h], (VectorLevel)level, threads));
  }
  for (size_t b = 0; b < COUNT_OF(OTHERS); b++)
    margin = fmin(margin, run(&OTHERS[b], best, threads));
  time_memory();
  time_products();
  if (margin < 0) fputs("kernels: a result lacked the digits asked for\n", stderr);
  return margin < 0;
}
