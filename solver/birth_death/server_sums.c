#include "solver/birth_death/server_sums.h"

#include "solver/numeric/special.h"

#include <float.h>
#include <math.h>

enum { LEAF_GROUPS = 8, MOST_BITS_IN_DOUBLES = 42 };

Real server_figure(Calculator calculator, const ServerGroup *group, ServerFigure figure) {
  switch (figure) {
  case SERVER_SPEED: return group->rate;
  case SERVER_WORK: return real_mul(calculator, group->busy, group->rate);
  case SERVER_BUSY: return group->busy;
  case SERVER_BUSY_VARIANCE: return real_mul(calculator, group->busy, group->idle);
  case SERVER_JOBS:
    return real_add_product(calculator, group->busy, group->offered.moments[0],
                            real_mul(calculator, group->admits, group->wait));
  case SERVER_JOBS_VARIANCE: return group->jobs_variance;
  case SERVER_LOST: return group->loss;
  case SERVER_ADMITTED: return group->admits;
  case SERVER_DELAYED: return real_mul(calculator, group->admits, group->delayed);
  case SERVER_WAIT: return real_mul(calculator, group->admits, group->wait);
  case SERVER_SERVICE: return real_div(calculator, group->admits, group->rate);
  default: return real_integer(1);
  }
}

typedef struct {
  ServerFigure figure;
  bool per_arrival; /* times the server's arrival rate */
} Term;

/* A long sum of exact numbers would grow with every denominator. */
static Real shortened(const ServerSums *sums, Real x) {
  if (sums->arithmetic->kind == ARITHMETIC_RATIONAL || sums->all->groups.count <= LEAF_GROUPS ||
      !real_is_exact(x) || real_is_int64(x))
    return x;
  const double near = real_to_double(x);
  if (sums->arithmetic->bits <= MOST_BITS_IN_DOUBLES && isnormal(near))
    return real_within(sums->calculator.arena, near, 0, 2 * DBL_EPSILON);
  return real_rounded(sums->calculator, x);
}

/* Over the groups from `first` to before `end`, counting only these servers. */
static Real plain_sum(const ServerSums *sums, Term term, size_t first, size_t end,
                      ServerRange servers) {
  const Calculator calculator = sums->calculator;
  Real sum = real_integer(0);
  for (size_t i = first; i < end && i < sums->all->groups.count; i++) {
    const ServerGroup *const group = &sums->all->groups.items[i];
    Real value = server_figure(calculator, group, term.figure);
    if (term.per_arrival) value = real_mul(calculator, value, group->offered.moments[0]);
    sum = real_add_product(calculator, sum, shortened(sums, value),
                           real_integer(servers_shared(servers, group->servers)));
  }
  return sum;
}

static size_t leaf_count(const ServerSums *sums) {
  return (sums->all->groups.count + LEAF_GROUPS - 1) / LEAF_GROUPS;
}

static ServerRange every_server(const ServerSums *sums) {
  return (ServerRange){0, sums->all->cluster->server_count};
}

/* Node i is the sum of nodes 2i and 2i + 1, and the leaves come last. */
static const Real *tree_of(ServerSums *sums, Term term) {
  Real **const tree = &sums->trees[term.per_arrival][term.figure];
  if (*tree) return *tree;
  const size_t leaves = leaf_count(sums);
  Real *const nodes = *tree = ARENA_NEW(sums->calculator.arena, Real, 2 * leaves);
  for (size_t i = 0; i < leaves; i++)
    nodes[leaves + i] =
        plain_sum(sums, term, i * LEAF_GROUPS, (i + 1) * LEAF_GROUPS, every_server(sums));
  for (size_t i = leaves - 1; i > 0; i--)
    nodes[i] = real_add(sums->calculator, nodes[2 * i], nodes[2 * i + 1]);
  return nodes;
}

static Real range_sum(ServerSums *sums, Term term, ServerRange servers) {
  const Calculator calculator = sums->calculator;
  const size_t first = server_group_index(sums->all, servers.first);
  const size_t last = server_group_index(sums->all, servers.first + servers.count - 1);
  size_t low = first / LEAF_GROUPS + 1, high = last / LEAF_GROUPS; /* the leaves in between */
  if (low >= high) return plain_sum(sums, term, first, last + 1, servers);
  Real sum = real_add(calculator, plain_sum(sums, term, first, low * LEAF_GROUPS, servers),
                      plain_sum(sums, term, high * LEAF_GROUPS, last + 1, servers));
  const Real *const nodes = tree_of(sums, term);
  for (low += leaf_count(sums), high += leaf_count(sums); low < high; low /= 2, high /= 2) {
    if (low % 2) sum = real_add(calculator, sum, nodes[low++]);
    if (high % 2) sum = real_add(calculator, sum, nodes[--high]);
  }
  return sum;
}

Real server_sum(ServerSums *sums, ServerFigure figure, ServerRange servers) {
  return range_sum(sums, (Term){figure, false}, servers);
}

/* In pairs, which keeps the roundings few. */
static Real shares_sum(ServerSums *sums, ServerFigure figure, const ServerShare *shares,
                       size_t count) {
  if (count == 0) return real_integer(0);
  if (count == 1)
    return real_mul(sums->calculator, shares->share, server_sum(sums, figure, shares->servers));
  return real_add(sums->calculator, shares_sum(sums, figure, shares, count / 2),
                  shares_sum(sums, figure, shares + count / 2, count - count / 2));
}

Real server_flow(ServerSums *sums, ServerFigure figure, Part part) {
  if (part.kind != PART_CLASS) return range_sum(sums, (Term){figure, true}, every_server(sums));
  const ServerShares *const split = &sums->all->splits[part.index];
  return real_mul(sums->calculator, sums->all->cluster->classes[part.index].arrivals,
                  shares_sum(sums, figure, split->items, split->count));
}
