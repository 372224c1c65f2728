/* The four recursions of a component under fcfs, over the lattice of its busy servers.
 * docs/methods/skills.md derives them. Rates are in jobs of mean size per unit of time. */
#pragma once

#include "solver/balanced/lattice.h"
#include "solver/problem.h"

/* Each table has a Scalar for each state. */
typedef struct {
  const Graph *graph;
  Arithmetic arithmetic;
  Lattice *lattice;
  Scalar **speeds; /* speeds[node][n]: the rate of n copies together */
  Scalar *gaps;
  Scalar *busy;      /* Z: the weight of one such set of busy servers, with the jobs that wait */
  Scalar *idle;      /* Y: that of the other servers being idle, times the number of such sets */
  Scalar *busy_walk; /* B: times Z, the time that the walk down from the busy set stays here */
  Scalar *idle_walk; /* A: times Y, the same for the walk up */
  Scalar *total;     /* one Scalar: the sum of Y Z */
} SkillTables;

/* The servers, and the expected size of a table's numbers were they rational. */
size_t skill_copies(const Graph *graph);
double skill_rational_bits(const Graph *graph);

/* Of the tables, and of the means that are read from them. */
Cost skill_tables_cost(const Graph *graph, const Arithmetic *arithmetic);

bool skill_is_fixed(const Edge *edge, size_t node);

/* In the state last visited, and given that a job's servers are all busy, the probability that a
 * given busy copy of the node is one of them. False if it is 0, and then `out` is not set. */
bool skill_use(const SkillTables *tables, size_t edge, size_t node, Scalar *out, Scalar *scratch);

/* Keeps the latest tables in each kind of arithmetic, since a law goes back and forth between them.
 * Zeroed, it is empty. */
typedef struct {
  SkillTables *tables[ARITHMETIC_RATIONAL + 1];
  bool generous; /* make MPFR tables a limb finer than asked, as a law is likely to want */
} TableCache;

/* In MPFR they may be finer than asked. */
const SkillTables *table_cache_get(TableCache *cache, const Graph *graph,
                                   const Arithmetic *arithmetic);
void table_cache_free(const TableCache *cache);
