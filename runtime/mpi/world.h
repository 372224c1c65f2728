/* The ranks that the launcher started, as a team. An error of MPI ends them all. */
#pragma once

#include "support/team.h"

Team world_join(int *argc, char ***argv);

/* Returns once every rank has called it. */
void world_leave(void);

/* This rank's share of the cores that it may run on; at least 1. Every rank makes the call. */
int world_share_of_cores(const Team *team);
