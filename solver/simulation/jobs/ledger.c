#include "solver/simulation/jobs/ledger.h"

#include <stdlib.h>

Ledger ledger_start(const LedgerPlan *plan, size_t account_count) {
  return (Ledger){.plan = plan,
                  .totals = MEMORY_NEW(double, plan->total_count),
                  .gauges = MEMORY_NEW(Gauge, account_count)};
}

void ledger_free(Ledger *ledger) {
  free(ledger->totals);
  free(ledger->gauges);
}

/* The number of cuts that are at most the value. */
static inline size_t cell_of(const Probe *probe, double value) {
  const double *base = probe->cuts.items;
  size_t left = probe->cuts.count;
  if (left == 0) return 0;
  for (; left > 1; left -= left / 2) base += base[left / 2] <= value ? left / 2 : 0;
  return (size_t)(base - probe->cuts.items) + (*base <= value);
}

static inline void record(Ledger *ledger, const Probe *probe, double value, double weight) {
  if (!probe) return;
  double *const cells = ledger->totals + probe->cells;
  cells[cell_of(probe, value)] += weight;
  if (probe->has_moments) {
    cells[probe->cuts.count + 1] += weight * value;
    cells[probe->cuts.count + 2] += weight * value * value;
  }
  if (probe->has_histogram)
    ledger->row[probe->buckets + histogram_bucket(&probe->histogram, value)] += weight;
}

void ledger_observe(Ledger *ledger, const Probe *probe, const double *values, size_t count) {
  if (probe->cuts.count > 0 || probe->has_moments || !probe->has_histogram) {
    for (size_t i = 0; i < count; i++) record(ledger, probe, values[i], 1);
    return;
  }
  const Histogram histogram = probe->histogram;
  double *const buckets = ledger->row + probe->buckets;
  for (size_t i = 0; i < count; i++) buckets[histogram_bucket(&histogram, values[i])] += 1;
  ledger->totals[probe->cells] += (double)count;
}

void ledger_watch_stay(Ledger *ledger, const Watch *watch, Field fate, double wait,
                       double response) {
  record(ledger, watch->probes[QUANTITY_RESPONSE], response, 1);
  record(ledger, watch->probes[QUANTITY_WAIT], wait, 1);
  if (fate == FIELD_SERVED) record(ledger, watch->probes[QUANTITY_SERVED_WAIT], wait, 1);
}

static bool holds(CountRange range, int64_t count) {
  return range.low <= count && count <= range.high;
}

void ledger_watch_change(Ledger *ledger, const Watch *watch, double now, int64_t jobs,
                         int64_t busy) {
  Gauge *const gauge = &ledger->gauges[watch->account];
  const double elapsed = now - gauge->since;
  record(ledger, watch->probes[QUANTITY_JOBS], (double)gauge->jobs, elapsed);
  record(ledger, watch->probes[QUANTITY_BUSY], (double)gauge->busy, elapsed);
  for (size_t i = 0; i < watch->joints.count; i++) {
    const JointRange *const joint = &watch->joints.items[i];
    if (holds(joint->jobs, gauge->jobs) && holds(joint->busy, gauge->busy))
      ledger->row[joint->place] += elapsed;
  }
  *gauge = (Gauge){gauge->jobs + jobs, gauge->busy + busy, now};
}

static void settle(Ledger *ledger, double now, double new_now) {
  for (size_t i = 0; i < ledger->plan->watch_list.count; i++) {
    const Watch *const watch = ledger->plan->watch_list.items[i];
    if (!watch->counts) continue;
    ledger_watch_change(ledger, watch, now, 0, 0);
    ledger->gauges[watch->account].since = new_now;
  }
  ledger_account(ledger, MODEL_ACCOUNT)[FIELD_TIME] += now - ledger->opened;
  ledger->opened = new_now;
}

void ledger_rebase(Ledger *ledger, double now) {
  settle(ledger, now, 0);
}

void ledger_close(Ledger *ledger, double now) {
  settle(ledger, now, now);
  for (size_t p = 0; p < ledger->plan->postings.count; p++) {
    const Posting *const posting = ledger->plan->postings.items[p];
    double sum = 0;
    for (size_t repeat = 0; repeat < posting->repeats; repeat++)
      for (size_t i = 0; i < posting->length; i++)
        sum += ledger->totals[posting->first + repeat * FIELD_COUNT + i];
    ledger->row[posting->place] = posting->factor * sum;
  }
  memset(ledger->totals, 0, ledger->plan->total_count * sizeof *ledger->totals);
}
