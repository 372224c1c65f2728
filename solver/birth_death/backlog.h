/* What becomes of a job that finds others at a first-come queue. */
#pragma once

#include "solver/birth_death/law.h"

typedef struct {
  Law *found; /* the number of jobs that it finds */
  int64_t servers;
  Real service_rate, patience_rate; /* of one server and one job; the second may be 0 */
} Backlog;

/* The rate at which a job gains a place, with `ahead` others waiting before it. */
Real backlog_pace(const Backlog *backlog, int64_t ahead);

/* Of the states in which every server is busy. */
const Growth *backlog_growth(const Backlog *backlog);
/* Whether those are a long geometric row, which has closed forms. */
bool backlog_is_geometric(const Backlog *backlog);

/* -log2 of the chance that a time of this rate lasts, held to where numbers underflow. */
double bits_of_decay(Calculator calculator, Real rate, Real time);

/* About the wait of a job that finds the likeliest number of others, and has to wait. */
Real backlog_peak_wait(const Backlog *backlog);
/* About when that job would start, if it never abandoned. */
Real backlog_peak_start(const Backlog *backlog);

/* The jobs to count, some time after they came. */
typedef struct {
  Real time; /* positive */
  bool waiting, started;
  Real exit_rate; /* at which a started job stops counting: that of service, or 0 */
  bool roughly;   /* the chance is wanted only to within 2^-bits, not of itself */
} Fate;

/* The share of admitted jobs with that fate. The arithmetic must not be rational. */
Real backlog_chance(const Backlog *backlog, const Fate *fate);
/* About how many terms that takes. */
double backlog_terms(const Backlog *backlog, const Fate *fate);

/* Of the wait, or with `served` of the response. Needs a law of order 2. */
Real backlog_variance(const Backlog *backlog, bool served);
/* The states that the variance visits one at a time. */
int64_t backlog_variance_terms(const Backlog *backlog);

/* The part of backlog_chance that is of jobs that find every server busy, where the states from
 * there on are geometric and no job abandons. */
Real backlog_geometric_chance(const Backlog *backlog, const Fate *fate);
