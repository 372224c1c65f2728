/* The threads of every rank, doing a round of tasks together. Only states and sums travel. */
#pragma once

#include "solver/simulation/chain/board.h"

/* Seconds are added over all threads. */
typedef struct {
  uint64_t rounds, bytes_sent;
  double computing, waiting, communicating;
} Timesheet;

typedef struct {
  const Team *team;
  size_t threads;      /* of all ranks */
  size_t first, count; /* this rank's */
} Crew;

/* Every rank of the team makes this call, and the two below. */
Crew crew_new(int threads, const Team *team);

/* Worker w of the round is thread w modulo the threads. Every rank gets every task's result. */
void crew_run(const Crew *crew, const Tally *tally, const Pieces *pieces,
              const AssignmentList *round, Timesheet *timesheet);

/* Adds the other ranks' sums to the pieces. */
void crew_share_sums(const Crew *crew, const Tally *tally, const Pieces *pieces,
                     Timesheet *timesheet);
