#include "solver/structure/random_split.h"

#include "solver/numeric/tally.h"
#include "solver/structure/graph.h"
#include "solver/structure/outcomes.h"

#include <math.h>

/* The law of a number of servers: weights[i] is the probability of least + i. */
typedef struct {
  size_t least, count;
  const Real *weights;
} CountLaw;

static const Real CERTAIN = {.form = REAL_FRACTION, .fraction = {1, 1}};

double class_split_seconds(const Cluster *cluster, const JobClass *job_class) {
  if (class_is_lone_draw(job_class))
    return job_class->draws->kind == DRAW_LINE ? 2e-7 * (double)job_class->draws->size : 0;
  double overlaps = 1, limbs = 1;
  for (size_t i = 0; i < job_class->draw_count; i++) {
    const Draw draw = job_class->draws[i];
    const ServerRange pool = cluster->pools[draw.pool].servers;
    if (draw.kind != DRAW_GLOBAL) continue;
    double others = (double)ranges_overlap(job_class->fixed, job_class->fixed_count, pool);
    for (size_t j = 0; j < job_class->draw_count; j++)
      if (job_class->draws[j].pool == draw.pool &&
          (j < i || job_class->draws[j].kind != DRAW_GLOBAL))
        others += (double)job_class->draws[j].size;
    overlaps += fmin(others, (double)draw.size);
    if (others > 0) limbs += (double)draw.size * log2((double)pool.count) / GMP_NUMB_BITS;
  }
  const OutcomesSize size = outcomes_size(cluster, job_class, false);
  const double draws = (double)job_class->draw_count;
  const double steps = draws * draws * overlaps * (draws > 2 ? overlaps : 1);
  return size.count * 3e-7 * (size.ranges + steps * pow(limbs, 1.3));
}

/* That a draw meets `covered` given servers of its pool in just `shared`. */
static Real overlap_probability(size_t servers, size_t size, size_t covered, size_t shared,
                                Arena *arena) {
  if (!covered) return CERTAIN;
  mpq_t ratio;
  mpq_init(ratio);
  mpz_bin_uiui(mpq_numref(ratio), covered, shared);
  mpz_bin_uiui(mpq_denref(ratio), servers - covered, size - shared);
  mpz_mul(mpq_numref(ratio), mpq_numref(ratio), mpq_denref(ratio));
  mpz_bin_uiui(mpq_denref(ratio), servers, size);
  mpq_canonicalize(ratio);
  const Real result = real_from_mpq(arena, ratio);
  mpq_clear(ratio);
  return result;
}

/* From the law of the servers of a pool that are covered, to that after one more draw. */
static CountLaw after_draw(CountLaw law, size_t servers, size_t size, Arena *arena) {
  const Calculator calculator = exact_calculator(arena);
  const size_t least = law.least > size ? law.least : size;
  const size_t most = law.least + law.count - 1 + size;
  Tally tally = {0};
  for (size_t covered = law.least; covered < law.least + law.count; covered++)
    for (size_t total = covered > size ? covered : size;
         total <= covered + size && total <= servers; total++) {
      const Real chance =
          overlap_probability(servers, size, covered, covered + size - total, arena);
      LIST_PUSH(arena, tally,
                (TallyTerm){total - least,
                            real_mul(calculator, law.weights[covered - law.least], chance)});
    }
  const size_t count = (most < servers ? most : servers) - least + 1;
  return (CountLaw){least, count, tally_totals(calculator, &tally, count)};
}

static CountLaw sum_of(CountLaw a, CountLaw b, Arena *arena) {
  const Calculator calculator = exact_calculator(arena);
  Tally tally = {0};
  for (size_t i = 0; i < a.count; i++)
    for (size_t j = 0; j < b.count; j++)
      LIST_PUSH(arena, tally, (TallyTerm){i + j, real_mul(calculator, a.weights[i], b.weights[j])});
  const size_t count = a.count + b.count - 1;
  return (CountLaw){a.least + b.least, count, tally_totals(calculator, &tally, count)};
}

/* The mean of 1 / the number, over `one_in`. */
static Real mean_inverse(CountLaw law, size_t one_in, Arena *arena) {
  Real *const terms = ARENA_NEW(arena, Real, law.count);
  for (size_t i = 0; i < law.count; i++)
    terms[i] = real_div(exact_calculator(arena), law.weights[i],
                        real_integer((int64_t)((law.least + i) * one_in)));
  return real_sum(exact_calculator(arena), terms, law.count);
}

/* The servers that an outcome's remaining draws add in one pool. */
typedef struct {
  ServerRange pool;
  size_t unfixed;
  CountLaw law;
} Addition;

static Addition addition_in(const Cluster *cluster, const DrawOutcome *outcome, size_t pool,
                            Arena *arena) {
  const ServerRange servers = cluster->pools[pool].servers;
  const size_t fixed = ranges_overlap(outcome->fixed, outcome->fixed_count, servers);
  CountLaw law = {fixed, 1, &CERTAIN};
  for (size_t i = 0; i < outcome->draw_count; i++)
    if (outcome->draws[i].pool == pool)
      law = after_draw(law, servers.count, outcome->draws[i].size, arena);
  law.least -= fixed;
  return (Addition){servers, servers.count - fixed, law};
}

/* Each weight times the chance that a given server, not fixed, is among so many added. */
static CountLaw given_one_added(const Addition *addition, Arena *arena) {
  CountLaw law = addition->law;
  Real *const weights = ARENA_NEW(arena, Real, law.count);
  for (size_t i = 0; i < law.count; i++)
    weights[i] = real_mul(exact_calculator(arena), law.weights[i],
                          real_fraction((int64_t)(law.least + i), (int64_t)addition->unfixed));
  law.weights = weights;
  return law;
}

static void add_unfixed(ServerShares *shares, const DrawOutcome *outcome, ServerRange pool,
                        Real share, Arena *arena) {
  size_t first = pool.first;
  for (size_t i = 0; i <= outcome->fixed_count && first < range_end(pool); i++) {
    const ServerRange fixed =
        i < outcome->fixed_count ? outcome->fixed[i] : (ServerRange){range_end(pool), 0};
    const size_t end = fixed.first < range_end(pool) ? fixed.first : range_end(pool);
    if (first < end) LIST_PUSH(arena, *shares, (ServerShare){{first, end - first}, share});
    if (range_end(fixed) > first) first = range_end(fixed);
  }
}

static void add_outcome(ServerShares *shares, const Cluster *cluster, const DrawOutcome *outcome,
                        Arena *arena) {
  LIST_OF(Addition) additions = {0};
  for (size_t i = 0; i < outcome->draw_count; i++) {
    size_t first = 0;
    while (outcome->draws[first].pool != outcome->draws[i].pool) first++;
    if (first == i)
      LIST_PUSH(arena, additions, addition_in(cluster, outcome, outcome->draws[i].pool, arena));
  }
  /* The share of a server added in each pool, and last that of a fixed one. */
  for (size_t own = 0; own <= additions.count; own++) {
    CountLaw law = {ranges_total(outcome->fixed, outcome->fixed_count), 1, &CERTAIN};
    for (size_t i = 0; i < additions.count; i++)
      law = sum_of(law,
                   i == own ? given_one_added(&additions.items[i], arena) : additions.items[i].law,
                   arena);
    const Real share = mean_inverse(law, outcome->one_in, arena);
    if (own < additions.count)
      add_unfixed(shares, outcome, additions.items[own].pool, share, arena);
    else
      for (size_t i = 0; i < outcome->fixed_count; i++)
        LIST_PUSH(arena, *shares, (ServerShare){outcome->fixed[i], share});
  }
}

/* The number of windows that hold a server rises by one from each end, up to a plateau. */
static ServerShares split_line(ServerRange pool, size_t size, Arena *arena) {
  const size_t windows = pool.count - size + 1, plateau = size < windows ? size : windows;
  ServerShares shares = {0};
  for (size_t at = 0; at < pool.count;) {
    const size_t from_end = at < pool.count - at ? at + 1 : pool.count - at;
    const size_t holding = from_end < plateau ? from_end : plateau;
    const size_t count = holding < plateau ? 1 : pool.count - 2 * at;
    LIST_PUSH(arena, shares,
              (ServerShare){{pool.first + at, count},
                            real_fraction((int64_t)holding, (int64_t)(size * windows))});
    at += count;
  }
  return shares;
}

ServerShares class_split(const Cluster *cluster, const JobClass *job_class, Arena *arena) {
  ServerShares shares = {0};
  const bool lone = class_is_lone_draw(job_class);
  const Draw *const draw = job_class->draws;
  if (lone && draw->kind == DRAW_LINE)
    return split_line(cluster->pools[draw->pool].servers, draw->size, arena);
  if (lone || !job_class->draw_count) {
    const ServerRange *const ranges = lone ? &cluster->pools[draw->pool].servers : job_class->fixed;
    const size_t count = lone ? 1 : job_class->fixed_count;
    const Real share = real_fraction(1, (int64_t)ranges_total(ranges, count));
    for (size_t i = 0; i < count; i++) LIST_PUSH(arena, shares, (ServerShare){ranges[i], share});
    return shares;
  }
  Arena scratch = {0};
  DrawOutcomes outcomes = {0};
  outcomes_add(&outcomes, cluster, job_class, 0, false, &scratch);
  for (size_t i = 0; i < outcomes.count; i++)
    add_outcome(&shares, cluster, &outcomes.items[i], &scratch);
  shares = shares_summed(shares.items, shares.count, arena);
  arena_free(&scratch);
  return shares;
}

ServerShares shares_summed(const ServerShare *shares, size_t count, Arena *arena) {
  ServerShares sums = {0};
  if (!count) return sums;
  Arena scratch = {0};
  const Calculator calculator = exact_calculator(&scratch);
  size_t *const ends = ARENA_NEW(&scratch, size_t, 2 * count);
  for (size_t i = 0; i < count; i++) {
    ends[2 * i] = shares[i].servers.first;
    ends[2 * i + 1] = range_end(shares[i].servers);
  }
  const Cuts cuts = cuts_new(ends, 2 * count, &scratch);
  Tally tally = {ARENA_NEW(&scratch, TallyTerm, 2 * count), 2 * count};
  for (size_t i = 0; i < count; i++) {
    tally.items[2 * i] = (TallyTerm){cuts_rank(&cuts, shares[i].servers.first), shares[i].share};
    tally.items[2 * i + 1] = (TallyTerm){cuts_rank(&cuts, range_end(shares[i].servers)),
                                         real_negate(calculator, shares[i].share)};
  }
  const Real *const steps = tally_totals(calculator, &tally, cuts.count);
  Real sum = real_integer(0);
  for (size_t i = 0; i + 1 < cuts.count; i++) {
    const ServerRange segment = {cuts.positions[i], cuts.positions[i + 1] - cuts.positions[i]};
    sum = real_add(calculator, sum, steps[i]);
    if (real_is_zero(sum)) continue;
    if (sums.count && real_is_zero(steps[i]))
      sums.items[sums.count - 1].servers.count += segment.count;
    else
      LIST_PUSH(arena, sums, (ServerShare){segment, real_copy(arena, sum)});
  }
  arena_free(&scratch);
  return sums;
}
