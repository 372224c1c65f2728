#include "tests/support/random_cluster.h"

enum { MOST_SERVERS = 16 };

typedef struct {
  Random *random;
  Arena *arena;
  int size;
  int order[MOST_SERVERS];
  Pool *pools;
  int pool_count;
  LIST_OF(JobClass) classes;
} Maker;

static Calculator exact(Arena *arena) {
  return (Calculator){arena, GMP_NUMB_BITS};
}

static int between(const Maker *maker, int low, int high) {
  return high > low ? random_between(maker->random, low, high) : low;
}

static void make_pools(Maker *maker, int most, bool equal) {
  maker->pools = ARENA_NEW(maker->arena, Pool, (size_t)most);
  for (int first = 0; first < maker->size;) {
    const int left = maker->size - first;
    const int count = maker->pool_count + 1 == most ? left : between(maker, 1, left);
    Real *const rates = ARENA_NEW(maker->arena, Real, (size_t)count);
    bool uniform = true;
    const bool varied = !equal && between(maker, 0, 1);
    for (int i = 0; i < count; i++) {
      rates[i] = i && !varied ? rates[0] : real_fraction(between(maker, 1, 3), 2);
      uniform &= real_compare(rates[i], rates[0]) == 0;
    }
    maker->pools[maker->pool_count] =
        (Pool){arena_printf(maker->arena, "p%d", maker->pool_count),
               .servers = {(size_t)first, (size_t)count}, uniform, rates, UNLIMITED};
    maker->pool_count++;
    first += count;
  }
}

static JobClass *add_class(Maker *maker, unsigned servers) {
  ServerRange *const fixed = ARENA_NEW(maker->arena, ServerRange, MOST_SERVERS);
  size_t count = 0;
  for (size_t server = 0; server < (size_t)maker->size; server++) {
    if (!(servers >> server & 1)) continue;
    if (!count || fixed[count - 1].first + fixed[count - 1].count < server)
      fixed[count++].first = server;
    fixed[count - 1].count++;
  }
  const JobClass job_class = {arena_printf(maker->arena, "c%zu", maker->classes.count),
                              .arrivals = real_fraction(between(maker, 0, 9), 4),
                              .size = {.mean = real_fraction(between(maker, 1, 3), 2)}, fixed,
                              count};
  LIST_PUSH(maker->arena, maker->classes, job_class);
  return &maker->classes.items[maker->classes.count - 1];
}

static unsigned arc(const Maker *maker, int first, int length) {
  unsigned servers = 0;
  for (int i = 0; i < length; i++) servers |= 1U << maker->order[(first + i) % maker->size];
  return servers;
}

static unsigned some_servers(const Maker *maker, int most) {
  unsigned servers = 0;
  for (int i = between(maker, 1, most); i--;) servers |= 1U << between(maker, 0, maker->size - 1);
  return servers;
}

static void add_drawn_class(Maker *maker, bool lone) {
  Draw *const draws = ARENA_NEW(maker->arena, Draw, 3);
  size_t count = 0;
  for (int i = lone ? 1 : between(maker, 0, 3); i--;) {
    const int pool = between(maker, 0, maker->pool_count - 1);
    const int servers = (int)maker->pools[pool].servers.count;
    if (servers == 1) continue;
    const int size = between(maker, 1, between(maker, 1, servers - 1));
    const int kind =
        size == 1 || between(maker, 0, 1) ? DRAW_GLOBAL : between(maker, DRAW_LINE, DRAW_RING);
    draws[count++] = (Draw){(DrawKind)kind, (size_t)pool, (size_t)size};
  }
  const bool pinned = !count || (!lone && !between(maker, 0, 3));
  JobClass *const job_class = add_class(maker, pinned ? some_servers(maker, 3) : 0);
  job_class->draws = draws;
  job_class->draw_count = count;
}

static void add_nested(Maker *maker, int first, int length) {
  if (length == maker->size || between(maker, 0, 2)) add_class(maker, arc(maker, first, length));
  if (length == 1) return;
  const int left = between(maker, 1, length - 1);
  add_nested(maker, first, left);
  add_nested(maker, first + left, length - left);
}

static void add_windows(Maker *maker) {
  const bool ring = between(maker, 0, 1);
  for (int i = between(maker, 1, 2); i--;) {
    const int length = between(maker, 1, maker->size - 1);
    const Real arrivals = real_fraction(between(maker, 1, 9), 4);
    for (int first = 0; first + (ring ? 1 : length) <= maker->size; first++) {
      JobClass *const job_class = add_class(maker, arc(maker, first, length));
      job_class->arrivals = real_div(exact(maker->arena), arrivals, job_class->size.mean);
    }
  }
}

static void add_one(Maker *maker, Family family) {
  const int length = between(maker, 1, between(maker, 2, maker->size));
  switch (family) {
  case FAMILY_SETS: add_class(maker, some_servers(maker, 5)); break;
  case FAMILY_LINE:
    add_class(maker, arc(maker, between(maker, 0, maker->size - length), length));
    break;
  case FAMILY_RING: add_class(maker, arc(maker, between(maker, 0, maker->size - 1), length)); break;
  default: add_drawn_class(maker, family == FAMILY_ONE_POOL);
  }
}

Model random_cluster(Random *random, Family family, int most_servers, Arena *arena) {
  Maker maker = {random, arena, random_between(random, 3, most_servers)};
  for (int i = 0; i < maker.size; i++) {
    const int other = between(&maker, 0, i);
    maker.order[i] = maker.order[other];
    maker.order[other] = i;
  }
  const bool equal = family == FAMILY_WINDOWS || family == FAMILY_ONE_POOL;
  make_pools(&maker, equal ? 1 : 3, equal);
  const int most_classes = family == FAMILY_ONE_POOL ? 2
                           : family == FAMILY_DRAWS  ? 4
                                                     : 2 * maker.size;
  if (family == FAMILY_NESTED)
    add_nested(&maker, 0, maker.size);
  else if (family == FAMILY_WINDOWS)
    add_windows(&maker);
  else
    for (int i = between(&maker, 1, most_classes); i--;) add_one(&maker, family);
  return (Model){MODEL_CLUSTER, "m",
                 .cluster = {DISCIPLINE_BALANCED, maker.pools, (size_t)maker.pool_count,
                             maker.classes.items, maker.classes.count, (size_t)maker.size}};
}

static Real *zeros(size_t count, Arena *arena) {
  Real *const values = ARENA_NEW(arena, Real, count);
  for (size_t i = 0; i < count; i++) values[i] = real_integer(0);
  return values;
}

static bool can_draw(Draw draw, size_t servers, size_t set) {
  if (draw.kind == DRAW_GLOBAL) return (size_t)__builtin_popcountll(set) == draw.size;
  for (size_t first = 0; first < servers; first++) {
    const size_t window = (((size_t)1 << draw.size) - 1) << first;
    const size_t wrapped = (window | window >> servers) & (((size_t)1 << servers) - 1);
    if (set == (draw.kind == DRAW_RING ? wrapped : window)) return true;
  }
  return false;
}

const Real *class_set_chances(const Cluster *cluster, const JobClass *job_class, Arena *arena) {
  const size_t set_count = (size_t)1 << cluster->server_count;
  size_t fixed = 0;
  for (size_t i = 0; i < job_class->fixed_count; i++)
    fixed |= (((size_t)1 << job_class->fixed[i].count) - 1) << job_class->fixed[i].first;
  Real *chances = zeros(set_count, arena);
  chances[fixed] = real_integer(1);
  for (size_t i = 0; i < job_class->draw_count; i++) {
    const ServerRange pool = cluster->pools[job_class->draws[i].pool].servers;
    IndexList drawn = {0};
    for (size_t set = 0; set < (size_t)1 << pool.count; set++)
      if (can_draw(job_class->draws[i], pool.count, set))
        LIST_PUSH(arena, drawn, set << pool.first);
    Real *const next = zeros(set_count, arena);
    for (size_t set = 0; set < set_count; set++)
      for (size_t j = 0; j < drawn.count && !real_is_zero(chances[set]); j++)
        next[set | drawn.items[j]] =
            real_add(exact(arena), next[set | drawn.items[j]],
                     real_div(exact(arena), chances[set], real_integer((int64_t)drawn.count)));
    chances = next;
  }
  return chances;
}

static const Real *summed_over_subsets(const Cluster *cluster, Real *values, Arena *arena) {
  const size_t set_count = (size_t)1 << cluster->server_count;
  for (size_t bit = 1; bit < set_count; bit *= 2)
    for (size_t set = 0; set < set_count; set++)
      if (set & bit) values[set] = real_add(exact(arena), values[set], values[set ^ bit]);
  return values;
}

const Real *set_capacities(const Cluster *cluster, Arena *arena) {
  Real *const values = zeros((size_t)1 << cluster->server_count, arena);
  for (const Pool *pool = cluster->pools; pool < cluster->pools + cluster->pool_count; pool++)
    for (size_t i = 0; i < pool->servers.count; i++)
      values[(size_t)1 << (pool->servers.first + i)] = pool_rate(pool, i);
  return summed_over_subsets(cluster, values, arena);
}

const Real *set_traffics(const Cluster *cluster, Arena *arena) {
  const size_t set_count = (size_t)1 << cluster->server_count;
  Real *const values = zeros(set_count, arena);
  for (size_t i = 0; i < cluster->class_count; i++) {
    const JobClass *const job_class = &cluster->classes[i];
    const Real traffic = real_mul(exact(arena), job_class->arrivals, job_class->size.mean);
    const Real *const chances = class_set_chances(cluster, job_class, arena);
    for (size_t set = 0; set < set_count; set++)
      if (!real_is_zero(chances[set]))
        values[set] =
            real_add(exact(arena), values[set], real_mul(exact(arena), traffic, chances[set]));
  }
  return summed_over_subsets(cluster, values, arena);
}

void scale_to_load(Model *model, Real load, Arena *arena) {
  Cluster *const cluster = &model->cluster;
  const Real *const capacities = set_capacities(cluster, arena), *const traffics =
                                                                     set_traffics(cluster, arena);
  Real worst = real_integer(0);
  for (size_t set = 1; set < (size_t)1 << cluster->server_count; set++)
    worst = real_max(exact(arena), worst, real_div(exact(arena), traffics[set], capacities[set]));
  if (real_is_zero(worst)) return;
  JobClass *const classes = ARENA_COPY(arena, JobClass, cluster->classes, cluster->class_count);
  for (size_t i = 0; i < cluster->class_count; i++)
    classes[i].arrivals =
        real_mul(exact(arena), classes[i].arrivals, real_div(exact(arena), load, worst));
  cluster->classes = classes;
}
