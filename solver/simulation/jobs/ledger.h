/* What the job engines measure. Each part of a model has an account of running totals, and a watch
 * if a question needs the law of one of its quantities. At the end of each piece of a stretch, the
 * totals that the estimators use are copied to the driver's row. */
#pragma once

#include "solver/simulation/engine.h"
#include "solver/simulation/jobs/branchless.h"
#include "solver/simulation/jobs/timescale.h"

/* The first four count jobs by their fate, in an order that makes each total a run of them. */
typedef enum {
  FIELD_LOST,
  FIELD_DROPPED, /* admitted to a network, and lost further on */
  FIELD_ABANDONED,
  FIELD_SERVED,
  FIELD_RESPONSE, /* the sum of stays, which is also the integral of the jobs present */
  FIELD_WAIT,
  FIELD_DELAYED,
  FIELD_WORK,
  FIELD_BUSY,
  FIELD_IDLE,
  FIELD_TIME,
  FIELD_COUNT,
} Field;

enum { MODEL_ACCOUNT = 0 };

typedef struct {
  size_t first, count;
} Accounts;

typedef enum {
  QUANTITY_JOBS,
  QUANTITY_BUSY,
  QUANTITY_RESPONSE,
  QUANTITY_WAIT,
  QUANTITY_SERVED_WAIT,
  QUANTITY_COUNT,
} Quantity;

/* The law of one quantity. */
typedef struct {
  LIST_OF(double) cuts; /* ascending; the weight between each two has a total */
  size_t cells;         /* the first of those totals, followed by the sums of values and squares */
  bool has_moments, has_histogram;
  size_t buckets; /* in the row itself */
  Histogram histogram;
} Probe;

typedef struct {
  CountRange jobs, busy;
  size_t place; /* in the row */
} JointRange;

typedef struct {
  size_t account;
  Probe *probes[QUANTITY_COUNT];
  LIST_OF(JointRange) joints;
  bool counts, times;
} Watch;

/* row[place] = factor * the sum of `repeats` runs of `length` totals, an account apart. */
typedef struct {
  size_t first, length, repeats;
  double factor;
  size_t place;
} Posting;

typedef struct {
  size_t total_count, sum_count;
  Watch **watches; /* of each account, or NULL */
  LIST_OF(Watch *) watch_list;
  LIST_OF(const Posting *) postings;
} LedgerPlan;

/* The counts of a watched account, since they last changed. */
typedef struct {
  int64_t jobs, busy;
  double since;
} Gauge;

typedef struct {
  const LedgerPlan *plan;
  double *totals;
  Gauge *gauges;
  double *row; /* of the piece in hand */
  double opened;
} Ledger;

Ledger ledger_start(const LedgerPlan *plan, size_t account_count);
void ledger_free(Ledger *ledger);
/* Posts the piece that ends now, and clears the totals. */
void ledger_close(Ledger *ledger, double now);
/* Makes `now` the origin of time. */
void ledger_rebase(Ledger *ledger, double now);

static inline double *ledger_account(const Ledger *ledger, size_t account) {
  return ledger->totals + account * FIELD_COUNT;
}

void ledger_observe(Ledger *ledger, const Probe *probe, const double *values, size_t count);
void ledger_watch_stay(Ledger *ledger, const Watch *watch, Field fate, double wait,
                       double response);
void ledger_watch_change(Ledger *ledger, const Watch *watch, double now, int64_t jobs,
                         int64_t busy);

/* Gives an admitted job to the account's watch alone. */
static inline void ledger_show_stay(Ledger *ledger, size_t account, Field fate, double wait,
                                    double response) {
  const Watch *const watch = ledger->plan->watches[account];
  if (watch && watch->times) ledger_watch_stay(ledger, watch, fate, wait, response);
}

static inline void ledger_stay(Ledger *ledger, size_t account, Field fate, double wait,
                               double response, double work) {
  double *const totals = ledger_account(ledger, account);
  totals[fate] += 1;
  totals[FIELD_RESPONSE] += response;
  totals[FIELD_WAIT] += wait;
  totals[FIELD_DELAYED] += one_if_positive(wait);
  totals[FIELD_WORK] += work;
  ledger_show_stay(ledger, account, fate, wait, response);
}

/* Changes the account's jobs and busy servers by these amounts. */
static inline void ledger_change(Ledger *ledger, size_t account, double now, int64_t jobs,
                                 int64_t busy) {
  const Watch *const watch = ledger->plan->watches[account];
  if (watch && watch->counts) ledger_watch_change(ledger, watch, now, jobs, busy);
}
