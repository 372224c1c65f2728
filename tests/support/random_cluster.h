/* Small random clusters, and their classes' sets of servers by brute force. */
#pragma once

#include "compiler/ir.h"
#include "tests/support/random.h"

typedef enum {
  FAMILY_SETS,  /* any fixed sets */
  FAMILY_DRAWS, /* unions of draws and fixed servers, over several pools */
  FAMILY_LINE,  /* these four are on shuffled servers */
  FAMILY_RING,
  FAMILY_NESTED,
  FAMILY_WINDOWS,  /* a uniform line or ring, written out */
  FAMILY_ONE_POOL, /* lone draws on one pool of equal servers */
  FAMILY_COUNT,
} Family;

/* Balanced, with at most `most_servers` (3 to 16), and stable or not. Some classes may be idle. */
Model random_cluster(Random *random, Family family, int most_servers, Arena *arena);

/* The probability of each set of servers, indexed by its bits. */
const Real *class_set_chances(const Cluster *cluster, const JobClass *job_class, Arena *arena);

/* For each set: its total rate, and the traffic of the jobs that lie within it. */
const Real *set_capacities(const Cluster *cluster, Arena *arena);
const Real *set_traffics(const Cluster *cluster, Arena *arena);

/* Multiplies the arrivals so that the most loaded set has this load, unless there are none. */
void scale_to_load(Model *model, Real load, Arena *arena);
