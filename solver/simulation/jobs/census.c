#include "solver/simulation/jobs/cluster_run.h"

/* The unit that gains or loses a job once transfers are over: any of the least or most loaded. */
static uint32_t levelled_unit(ClusterRun *run, int32_t change) {
  const uint32_t count = (uint32_t)run->tables->units.unit_count;
  const uint32_t border = (uint32_t)((run->jobs - (change < 0)) % count);
  const uint32_t place = change < 0 ? variates_below(run->base.variates, border + 1)
                                    : border + variates_below(run->base.variates, count - border);
  const uint32_t unit = run->order[place];
  run->order[place] = run->order[border];
  return run->order[border] = unit;
}

/* Returns the change in the number of busy servers. */
static inline int64_t change_units(ClusterRun *run, uint32_t first, uint32_t count,
                                   int32_t change) {
  const ClusterTables *const tables = run->tables;
  if (count > 0 && run->order) first = levelled_unit(run, change);
  int64_t busy = 0;
  for (uint32_t u = first; u < first + count; u++) {
    const Unit *const unit = &tables->units.units[u];
    const int64_t before = run->unit_jobs[u], after = run->unit_jobs[u] += change;
    busy += (int64_t)unit->servers * ((after > 0) - (before > 0));
    ledger_change(&run->base.ledger, section_account(tables, unit->section), run->base.now, change,
                  0);
    if (tables->cluster->discipline == DISCIPLINE_JSQ)
      least_tree_set(&run->least, u,
                     after < tables->units.sections[unit->section].capacity ? (double)after
                                                                            : INFINITY);
  }
  return busy;
}

static inline void apply(ClusterRun *run, Release release) {
  const int64_t busy = change_units(run, release.first, release.count, release.change);
  const int64_t jobs = release.account != MODEL_ACCOUNT ? release.change : 0;
  run->jobs += jobs;
  ledger_change(&run->base.ledger, MODEL_ACCOUNT, run->base.now, jobs, busy);
  if (jobs) ledger_change(&run->base.ledger, release.account, run->base.now, jobs, 0);
}

/* Makes a change now, and its opposite later. */
static inline void hold(ClusterRun *run, Release release, double until) {
  apply(run, release);
  release.change = -release.change;
  wheel_push(&run->releases, (HeapEntry){until, .release = release});
}

void census_admit(ClusterRun *run, size_t account, UnitSet set, double finish) {
  if (!run->unit_jobs) {
    hold(run, (Release){.change = 1, .account = (uint32_t)account}, finish);
    return;
  }
  for (size_t r = 0; r < set.count; r++)
    hold(run,
         (Release){set.ranges[r].first, set.ranges[r].count, 1,
                   r == 0 ? (uint32_t)account : MODEL_ACCOUNT},
         finish);
}

void census_admit_copies(ClusterRun *run, size_t account, UnitSet set, double start, uint32_t unit,
                         double finish) {
  census_admit(run, account, (UnitSet){&(UnitRange){unit, 1}, 1}, finish);
  census_admit(run, MODEL_ACCOUNT, set, start);
  hold(run, (Release){unit, 1, -1}, start); /* it was counted twice there */
}

void census_release(ClusterRun *run) {
  do apply(run, heap_pop(&run->releases.near).release);
  while (heap_earliest(&run->releases.near) <= run->base.now);
}
