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

/* The expected size of a table's numbers, were they rational. */
double skill_rational_bits(const Graph *graph);

/* Of the tables, and of the means that are read from them. */
Cost skill_tables_cost(const Graph *graph, const Arithmetic *arithmetic);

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
