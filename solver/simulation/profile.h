/* What can and cannot happen in one part of a model. Where in doubt, it can. */
#pragma once

#include "solver/problem.h"

/* All values lie in [low, high]. */
typedef struct {
  Real low, high;
  bool endless;   /* `high` is not set */
  bool never_low; /* `low` itself has no chance */
} Support;

typedef struct {
  bool idle; /* no job ever comes */
  bool waits, loses, abandons, unlimited_servers;
  bool known_inflow; /* of a queue: jobs come at the rate that the traffic equations give */
  bool atoms;        /* a time above 0 may have a chance of its own */
  CountRange jobs, busy;
  Support wait, response;
} Profile;

/* Of a cluster, a queue or a network: one for each question's part, then the whole model's. */
const Profile **profiles_of(const Problem *problem, Arena *arena);
