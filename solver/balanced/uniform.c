/* Uniform lines and rings, where Z of an interval depends on its length alone:
 * Z(n) = rate / gap(n) * the sum over k < n of Z(k) Z(n - 1 - k). A ring less a server is a line.
 */
#include "solver/balanced/method.h"

#include <math.h>

enum { TERM, SUM, DOUBLE_SUM, RING_DELAY, RATE, TEMPORARY_COUNT };
enum { TABLE_COUNT = 4, SPARE_BITS = 16 };

typedef struct {
  const Layout *layout;
  Arithmetic arithmetic;
  size_t size, longest; /* the servers, and those of the longest interval */
  Real rate;
  Scalar *gaps, *z; /* by length */
  Scalar *weights;  /* the derivative of log Z by Z(n), times rate / gap(n) */
  Scalar *delays;   /* of an edge, by length */
  Scalar *temporaries;
} Uniform;

static bool is_uniform_line(const Component *component) {
  return !component->sizes_matter && component->layout.uniform &&
         component->layout.shape == SHAPE_LINE && !component->wants.places;
}

static bool is_uniform_ring(const Component *component) {
  return !component->sizes_matter && component->layout.uniform &&
         component->layout.shape == SHAPE_RING;
}

Cost uniform_cost(Accuracy accuracy, size_t size, double gap_bits) {
  const double servers = (double)size;
  /* The gap of length n divides Z up to size / n times. */
  const double bits = servers * log(servers + 1) * (gap_bits + log2(servers)) / 2;
  return scalar_cost(accuracy, servers * (0.4 * servers + 30), TABLE_COUNT * servers, bits);
}

/* On a line, busy is 1 - idle: a small one needs as many more bits as it has leading zeros. */
static Accuracy accuracy_for(const Component *component, Accuracy accuracy) {
  const Layout *const layout = &component->layout;
  if (!component->wants.busy || layout->shape == SHAPE_RING || !layout->window_count)
    return accuracy;
  Arena arena = {0};
  const Calculator calculator = exact_calculator(&arena);
  const Real ratio = real_div(calculator, component->graph.nodes->rate, layout->windows->traffic);
  const long zeros = (long)real_size_in_bits(real_floor(calculator, ratio));
  arena_free(&arena);
  if (zeros > SPARE_BITS) accuracy.bits += zeros;
  return accuracy;
}

static Cost cost_of(const Component *component, const Problem *problem, double seconds_to_beat) {
  (void)seconds_to_beat;
  const Graph *const graph = &component->graph;
  return uniform_cost(accuracy_for(component, problem->accuracy), graph->node_count,
                      problem->accuracy.rational ? graph_input_bits(graph) : 0);
}

static const char *why(const Component *component, Arena *arena) {
  return arena_printf(arena, "%s, and the sets are windows on a uniform %s",
                      component_text(component, arena),
                      component->layout.shape == SHAPE_RING ? "ring" : "line");
}

/* One more server brings its rate, and one more window of each length that fits. */
static void set_gaps(const Uniform *uniform) {
  Arena steps = {0}, scratch = {0};
  const Window *window = uniform->layout->windows;
  size_t windows_left = uniform->layout->window_count, base_length = 0;
  Real base = real_integer(0), slope = uniform->rate;
  for (size_t length = 1; length <= uniform->longest; length++, arena_reset(&scratch)) {
    if (windows_left && window->length == length) {
      const Calculator kept = exact_calculator(&steps);
      base = real_add(kept, base,
                      real_mul(kept, slope, real_integer((int64_t)(length - 1 - base_length))));
      base_length = length - 1;
      slope = real_sub(kept, slope, window++->traffic);
      windows_left--;
    }
    const Calculator calculator = exact_calculator(&scratch);
    const Real rise = real_mul(calculator, slope, real_integer((int64_t)(length - base_length)));
    scalar_set_real(&uniform->arithmetic, &uniform->gaps[length], real_add(calculator, base, rise));
  }
  arena_free(&scratch);
  arena_free(&steps);
}

static void forward(const Uniform *uniform) {
  const Arithmetic *const arithmetic = &uniform->arithmetic;
  Scalar *const z = uniform->z;
  scalar_set_integer(arithmetic, &z[0], 1);
  for (size_t n = 1; n <= uniform->longest && !deadline_stops(arithmetic->deadline, n); n++) {
    scalar_dot(arithmetic, &z[n], z, 1, &z[n - 1], -1, n / 2); /* each product comes twice */
    scalar_add(arithmetic, &z[n], &z[n], &z[n]);
    if (n % 2) scalar_add_product(arithmetic, &z[n], &z[n / 2], &z[n / 2]);
    scalar_mul(arithmetic, &z[n], &z[n], &uniform->temporaries[RATE]);
    scalar_div(arithmetic, &z[n], &z[n], &uniform->gaps[n]);
  }
}

/* An interval of n servers holds n - d + 1 windows of length d: hence the sum of running sums. */
static void backward(const Uniform *uniform) {
  const Arithmetic *const arithmetic = &uniform->arithmetic;
  Scalar *const temporaries = uniform->temporaries, *const term = &temporaries[TERM];
  for (size_t n = uniform->longest; n && !deadline_stops(arithmetic->deadline, n); n--) {
    if (n == uniform->longest) {
      scalar_div(arithmetic, term, &uniform->z[0], &uniform->z[n]);
    } else {
      scalar_dot(arithmetic, term, &uniform->weights[n + 1], 1, uniform->z, 1,
                 uniform->longest - n);
      scalar_add(arithmetic, term, term, term);
    }
    scalar_div(arithmetic, term, term, &uniform->gaps[n]);
    scalar_mul(arithmetic, &uniform->weights[n], term, &temporaries[RATE]);
    scalar_add_product(arithmetic, &temporaries[SUM], term, &uniform->z[n]);
    scalar_add(arithmetic, &temporaries[DOUBLE_SUM], &temporaries[DOUBLE_SUM], &temporaries[SUM]);
    const size_t windows = windows_of_length(uniform->layout->shape, uniform->size, n);
    scalar_set_integer(arithmetic, term, (int64_t)windows);
    scalar_div(arithmetic, &uniform->delays[n], &temporaries[DOUBLE_SUM], term);
  }
  for (size_t n = 1; n <= uniform->size; n++)
    scalar_add(arithmetic, &uniform->delays[n], &uniform->delays[n], &temporaries[RING_DELAY]);
}

static Real *delays_of(const Uniform *uniform, size_t edge_count, Arena *arena) {
  backward(uniform);
  Real *const delays = ARENA_NEW(arena, Real, edge_count);
  const NodeRange *const arcs = uniform->layout->arcs;
  for (size_t i = 0; i < edge_count; i++)
    delays[i] = i && arcs[i].count == arcs[i - 1].count
                    ? delays[i - 1]
                    : scalar_to_real(&uniform->arithmetic, arena, &uniform->delays[arcs[i].count]);
  return delays;
}

static Real *busy_on_line(const Uniform *uniform, Arena *arena) {
  const Arithmetic *const arithmetic = &uniform->arithmetic;
  const Scalar *const z = uniform->z;
  Scalar *const term = &uniform->temporaries[TERM];
  Real *const busy = ARENA_NEW(arena, Real, uniform->size);
  for (size_t position = 0; position < uniform->size; position++) {
    scalar_mul(arithmetic, term, &z[position], &z[uniform->size - 1 - position]);
    scalar_div(arithmetic, term, term, &z[uniform->size]);
    scalar_sub(arithmetic, term, &z[0], term);
    busy[uniform->layout->order[position]] =
        uniform->layout->window_count ? scalar_to_real(arithmetic, arena, term) : real_integer(0);
  }
  return busy;
}

/* Sets Z and the utilisation, which on a ring is the load, and the time spent on the whole ring. */
static void close_ring(const Uniform *uniform, Means *means, Arena *arena) {
  const Arithmetic *const arithmetic = &uniform->arithmetic;
  const Calculator calculator = arithmetic_calculator(arithmetic, arena);
  Real traffic = real_integer(0);
  for (size_t i = 0; i < uniform->layout->window_count; i++) {
    const Window window = uniform->layout->windows[i];
    const size_t count = windows_of_length(SHAPE_RING, uniform->size, window.length);
    traffic = real_add(calculator, traffic,
                       real_mul(calculator, window.traffic, real_integer((int64_t)count)));
  }
  const Real capacity = real_mul(calculator, uniform->rate, real_integer((int64_t)uniform->size));
  const Real gap = real_sub(calculator, capacity, traffic);
  scalar_set_real(arithmetic, &uniform->temporaries[RING_DELAY],
                  real_div(calculator, real_integer(1), gap));
  means->z = real_mul(calculator, means->z, real_div(calculator, capacity, gap));
  means->busy = ARENA_NEW(arena, Real, uniform->size);
  means->busy[0] = real_div(calculator, traffic, capacity);
  for (size_t i = 1; i < uniform->size; i++) means->busy[i] = means->busy[0];
}

static Means solve(const Component *component, const Problem *problem, Arena *arena) {
  const size_t size = component->graph.node_count, row = size + 1;
  const bool ring = component->layout.shape == SHAPE_RING;
  const Arithmetic arithmetic = arithmetic_for(accuracy_for(component, problem->accuracy));
  Scalar *const block = scalars_new(&arithmetic, TABLE_COUNT * row + TEMPORARY_COUNT);
  const Uniform uniform = {&component->layout,
                           arithmetic,
                           size,
                           size - ring,
                           component->graph.nodes->rate,
                           block,
                           block + row,
                           block + 2 * row,
                           block + 3 * row,
                           block + TABLE_COUNT * row};
  scalar_set_real(&arithmetic, &uniform.temporaries[RATE], uniform.rate);
  set_gaps(&uniform);
  forward(&uniform);
  Means means = {scalar_to_real(&arithmetic, arena, &uniform.z[uniform.longest]),
                 .wait = real_integer(0)};
  if (ring) close_ring(&uniform, &means, arena);
  if (!ring && component->wants.busy) means.busy = busy_on_line(&uniform, arena);
  if (component->wants.delays)
    means.delays = delays_of(&uniform, component->graph.edge_count, arena);
  scalars_free(&arithmetic, block, TABLE_COUNT * row + TEMPORARY_COUNT);
  return means;
}

const Method UNIFORM_LINE_METHOD = {"line", is_uniform_line, cost_of, why, solve};
const Method UNIFORM_RING_METHOD = {"ring", is_uniform_ring, cost_of, why, solve};
