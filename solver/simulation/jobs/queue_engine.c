/* A lone first-come queue with unlimited room, with no event list: each job's stay follows from
 * those before it (Lindley's recursion for one server, Kiefer and Wolfowitz's for several). */
#include "solver/simulation/jobs/station_tables.h"

typedef struct {
  JobTrajectory base;
  const Station *station;
  FirstCome queue;
  double empty_at;      /* with several servers */
  double wait, service; /* of the last job, with one */
  Variates gaps;        /* their own stream, even if services have the same shape */
} QueueRun;

static size_t available(Variates *variates) {
  if (variates->next == variates->count) variates_refill(variates);
  return variates->count - variates->next;
}

static void show_block(QueueRun *run, const double *waits, const double *responses, size_t count) {
  Ledger *const ledger = &run->base.ledger;
  const Watch *const watch = ledger->plan->watches[station_account(0)];
  for (Quantity quantity = QUANTITY_RESPONSE; watch && quantity < QUANTITY_COUNT; quantity++)
    if (watch->probes[quantity])
      ledger_observe(ledger, watch->probes[quantity],
                     quantity == QUANTITY_RESPONSE ? responses : waits, count);
}

/* One addition and one maximum per job depend on the job before; all else overlaps with them. */
static void lindley_block(QueueRun *run, const double *gaps, const double *services, size_t count) {
  const double gap_mean = run->station->gap.mean, service_mean = run->station->service.mean;
  const double slack = run->base.simulation->timescale.slack;
  double waits[VARIATE_BLOCK], responses[VARIATE_BLOCK];
  double wait = run->wait, service = run->service, time = 0, waited = 0, work = 0, idle = 0;
  int64_t delayed = 0;
  for (size_t i = 0; i < count; i++) {
    const double gap = gaps[i] * gap_mean, backlog = wait + (service - gap);
    wait = later(backlog, 0);
    idle += wait - backlog;
    if (slack > 0) wait = if_at_most(slack, wait, wait);
    service = services[i] * service_mean;
    time += gap;
    waited += wait;
    work += service;
    delayed += wait > 0;
    waits[i] = wait;
    responses[i] = wait + service;
  }
  run->wait = wait;
  run->service = service;
  double *const totals = ledger_account(&run->base.ledger, station_account(0));
  totals[FIELD_SERVED] += (double)count;
  totals[FIELD_RESPONSE] += waited + work;
  totals[FIELD_WAIT] += waited;
  totals[FIELD_DELAYED] += (double)delayed;
  totals[FIELD_WORK] += work;
  totals[FIELD_IDLE] += idle;
  ledger_account(&run->base.ledger, MODEL_ACCOUNT)[FIELD_TIME] += time;
  show_block(run, waits, responses, count);
}

static bool run_one_server(JobTrajectory *trajectory, uint64_t events) {
  QueueRun *const run = (QueueRun *)trajectory;
  Variates *const gaps = &run->gaps, *const services =
                                         &trajectory->variates[run->station->service.shape];
  for (uint64_t left = job_trajectory_arrivals(trajectory, events); left > 0;) {
    size_t count = available(gaps) < available(services) ? available(gaps) : available(services);
    if (count > left) count = left;
    lindley_block(run, gaps->values + gaps->next, services->values + services->next, count);
    gaps->next += count;
    services->next += count;
    left -= count;
  }
  return true;
}

static bool run_any_servers(JobTrajectory *trajectory, uint64_t events) {
  QueueRun *const run = (QueueRun *)trajectory;
  const double horizon = trajectory->simulation->timescale.horizon;
  double idle = 0;
  for (uint64_t left = job_trajectory_arrivals(trajectory, events); left > 0; left--) {
    trajectory->now += variates_next(&run->gaps) * run->station->gap.mean;
    if (trajectory->now > horizon) {
      const double origin = job_trajectory_rebase(trajectory);
      heap_shift(&run->queue.free_at, origin);
      run->empty_at -= origin;
    }
    idle += positive_part(trajectory->now - run->empty_at);
    const Stay stay = station_serve(trajectory, run->station, station_account(0), &run->queue);
    run->empty_at = later(run->empty_at, trajectory->now + stay.response);
  }
  ledger_account(&trajectory->ledger, station_account(0))[FIELD_IDLE] += idle;
  return (int64_t)run->queue.free_at.count <= trajectory->simulation->most_jobs;
}

static void release(JobTrajectory *trajectory) {
  heap_free(&((QueueRun *)trajectory)->queue.free_at);
}

static bool has_one_patient_server(const Queue *queue) {
  return queue->servers == 1 && !queue->impatient;
}

static Trajectory *start(const Simulation *simulation, size_t index) {
  const StationTables *const tables = (const StationTables *)simulation;
  QueueRun *const run = (QueueRun *)job_trajectory_start(&tables->base, index, sizeof(QueueRun));
  run->base.run = has_one_patient_server(&tables->base.problem->model->queue) ? run_one_server
                                                                              : run_any_servers;
  run->base.release = release;
  run->station = tables->stations;
  run->queue = first_come_start(run->station->servers);
  /* Nothing here is routed, so the uniform stream is free. */
  run->gaps = run->base.variates[SHAPE_UNIT_UNIFORM];
  run->gaps.shape = run->base.variates[run->station->gap.shape].shape;
  return &run->base.base;
}

static const char *refuses_model(const Model *model, const Sampling *sampling) {
  if (model->kind != MODEL_QUEUE) return "it is not a lone queue";
  const Queue *const queue = &model->queue;
  if (sampling->trace || queue->capacity != UNLIMITED || queue->population != UNLIMITED ||
      (queue->discipline == DISCIPLINE_PS && queue->servers != UNLIMITED))
    return "it needs a list of events";
  return station_tables_refusal(model, sampling);
}

static const char *refuses_question(const Model *model, const Question *question) {
  (void)model;
  return question_needs_counts(question) ? "the law of `jobs` needs a list of events" : NULL;
}

static EnginePlan plan(const Problem *problem) {
  return station_tables_plan(
      problem,
      (EnginePlan){
          .method = "recursion",
          .why = "a first-come queue with unlimited room needs only its servers' next free times",
          .seconds_per_event = has_one_patient_server(&problem->model->queue) ? 5e-9 : 1.2e-8});
}

static Simulation *prepare(const Problem *problem, Arena *arena) {
  Simulation *const simulation = &station_tables_make(problem, arena)->base.base;
  simulation->start = start;
  return simulation;
}

const Engine QUEUE_ENGINE = {refuses_model, refuses_question, plan, prepare};
