#include "solver/simulation/jobs/station_tables.h"

#include "solver/simulation/quotient.h"
#include "solver/simulation/stations.h"

enum { STATION_BYTES = 1000 };

static Real shortest_service(const Network *network) {
  Real shortest = network->queues[0].service.mean;
  for (size_t i = 1; i < network->queue_count; i++)
    if (real_compare(network->queues[i].service.mean, shortest) < 0)
      shortest = network->queues[i].service.mean;
  return shortest;
}

const char *station_tables_refusal(const Model *model, const Sampling *sampling) {
  if (model->kind != MODEL_QUEUE && model->kind != MODEL_NETWORK) return "it has no queues";
  const Network network = stations_network(model);
  const Real unit = shortest_service(&network);
  double shortest = 1, longest = 1;
  for (size_t i = 0; i < network.queue_count; i++) {
    const Queue *const queue = &network.queues[i];
    longest = fmax(longest, quotient_to_double(queue->service.mean, unit));
    /* A very long patience is merely one that never runs out. */
    if (queue->impatient && !real_is_zero(queue->patience.mean))
      shortest = fmin(shortest, quotient_to_double(queue->patience.mean, unit));
    if (real_is_zero(queue->arrivals)) continue;
    const double gap = quotient_to_double(queue->interarrival.mean, unit);
    shortest = fmin(shortest, gap);
    longest = fmax(longest, gap);
  }
  const char *const refusal = job_schedule_refusal(sampling);
  return refusal ? refusal : timescale_refusal(longest / shortest);
}

/* Jobs that never meet, and that nothing counts, need not be held. */
static bool holds_no_jobs(const Problem *problem) {
  bool alone = problem->model->kind == MODEL_QUEUE && problem->model->queue.servers == UNLIMITED &&
               problem->model->queue.population == UNLIMITED && !problem->sampling.trace;
  for (size_t q = 0; q < problem->question_count; q++)
    alone &= !question_needs_counts(&problem->questions[q]);
  return alone;
}

/* The queues, and the jobs that they are sure to hold. */
static double state_size(const Problem *problem, const Network *network, const Flow *flows) {
  double size = (double)network->queue_count;
  if (holds_no_jobs(problem)) return size;
  if (network->population != UNLIMITED) return size + (double)network->population;
  for (size_t i = 0; i < network->queue_count; i++)
    size += fmin(flows[i].traffic, (double)network->queues[i].capacity);
  return size;
}

EnginePlan station_tables_plan(const Problem *problem, EnginePlan plan) {
  Arena scratch = {0};
  const Network network = stations_network(problem->model);
  const double size = state_size(problem, &network, stations_flows(problem->model, &scratch));
  arena_free(&scratch);
  plan.least_events = job_least_events(&problem->sampling, size);
  plan.trajectories = job_trajectories(&problem->sampling, size);
  plan.bytes = (double)plan.trajectories *
               (size * 2 * sizeof(HeapEntry) + (double)network.queue_count * STATION_BYTES);
  return plan;
}

static Routing visit_routing(const Network *network, Real total, Arena *arena) {
  double *const weights = ARENA_NEW(arena, double, network->queue_count);
  size_t *const targets = ARENA_NEW(arena, size_t, network->queue_count);
  for (size_t i = 0; i < network->queue_count; i++) {
    weights[i] = quotient_to_double(network->queues[i].visits, total);
    targets[i] = i;
  }
  return (Routing){alias_make(arena, weights, network->queue_count), targets};
}

static Routing route_routing(const Route *routes, size_t count, Arena *arena) {
  double *const weights = ARENA_NEW(arena, double, count + 1);
  size_t *const targets = ARENA_NEW(arena, size_t, count + 1);
  Real leaving = real_integer(1);
  for (size_t r = 0; r < count; r++) {
    weights[r] = real_to_double(routes[r].share);
    targets[r] = routes[r].to;
    leaving = real_sub((Calculator){arena, GMP_NUMB_BITS}, leaving, routes[r].share);
  }
  weights[count] = real_to_double(leaving);
  targets[count] = WAY_OUT;
  return (Routing){alias_make(arena, weights, count + !real_is_zero(leaving)), targets};
}

static void set_routing(StationTables *tables, Station *stations, const Network *network,
                        Arena *arena) {
  if (network->has_visits) {
    tables->stretch = real_integer(0);
    for (size_t i = 0; i < network->queue_count; i++)
      tables->stretch =
          real_add((Calculator){arena, GMP_NUMB_BITS}, tables->stretch, network->queues[i].visits);
    const Routing routing = visit_routing(network, tables->stretch, arena);
    for (size_t i = 0; i < network->queue_count; i++) stations[i].routing = routing;
    return;
  }
  for (size_t i = 0, first = 0, end = 0; i < network->queue_count; i++, first = end) {
    while (end < network->route_count && network->routes[end].from == i) end++;
    stations[i].routing =
        route_routing(end > first ? &network->routes[first] : NULL, end - first, arena);
  }
}

static Sampler sampler_of(Shapes *shapes, const Distribution *law, Real unit, Arena *arena) {
  return (Sampler){shapes_add(shapes, law, arena),
                   fmin(quotient_to_double(law->mean, unit), 1e200)};
}

static Station station_of(const Queue *queue, Shapes *shapes, Real unit, Arena *arena) {
  Station station = {.service = sampler_of(shapes, &queue->service, unit, arena),
                     .has_source = !real_is_zero(queue->arrivals),
                     .impatient = queue->impatient,
                     .shares = queue->discipline == DISCIPLINE_PS && queue->servers != UNLIMITED,
                     .servers = queue->servers,
                     .capacity = queue->capacity,
                     .population = queue->population};
  if (station.has_source) station.gap = sampler_of(shapes, &queue->interarrival, unit, arena);
  if (station.impatient) station.patience = sampler_of(shapes, &queue->patience, unit, arena);
  return station;
}

static void set_timescale(StationTables *tables, const Network *network, Real unit) {
  double arrival_rate = 1, longest = 1;
  bool atoms = false;
  for (size_t i = 0; i < tables->count; i++) {
    const Station *const station = &tables->stations[i];
    atoms |= queue_has_atoms(&network->queues[i]);
    longest = fmax(longest, station->service.mean);
    if (station->has_source)
      arrival_rate +=
          (station->population == UNLIMITED ? 1 : (double)station->population) / station->gap.mean;
  }
  tables->base.timescale = timescale_make(unit, 1 / arrival_rate, atoms, true);
  tables->typical_time = sqrt(longest);
}

static Subject subject_of(const JobSimulation *simulation, Part part) {
  const StationTables *const tables = (const StationTables *)simulation;
  if (part.kind == PART_MODEL && simulation->problem->model->kind == MODEL_NETWORK)
    return (Subject){.account = MODEL_ACCOUNT,
                     .stays = {MODEL_ACCOUNT, 1},
                     .presence = {station_account(0), tables->count},
                     .stretch = tables->stretch,
                     .typical_time = tables->typical_time};
  const size_t index = part.kind == PART_MODEL ? 0 : part.index;
  const Station *const station = &tables->stations[index];
  const Accounts own = {station_account(index), 1};
  return (Subject){.account = own.first,
                   .stays = own,
                   .presence = own,
                   .service = own,
                   .capacity = (double)station->servers,
                   .job_work = station->service.mean,
                   .stretch = real_integer(1),
                   .typical_time = station->service.mean};
}

StationTables *station_tables_make(const Problem *problem, Arena *arena) {
  const Network network = stations_network(problem->model);
  const Flow *const flows = stations_flows(problem->model, arena);
  const Real unit = shortest_service(&network);
  Station *const stations = ARENA_NEW(arena, Station, network.queue_count);
  StationTables *const tables = ARENA_NEW(arena, StationTables, 1);
  *tables = (StationTables){.base = {.problem = problem,
                                     .shapes = shapes_start(arena),
                                     .account_count = station_account(network.queue_count),
                                     .subject = subject_of},
                            .stations = stations,
                            .count = network.queue_count,
                            .population = network.population,
                            .has_visits = network.has_visits,
                            .stretch = real_integer(1)};
  for (size_t i = 0; i < network.queue_count; i++)
    stations[i] = station_of(&network.queues[i], &tables->base.shapes, unit, arena);
  set_routing(tables, stations, &network, arena);
  set_timescale(tables, &network, unit);

  const double size = state_size(problem, &network, flows);
  if (network.population == UNLIMITED)
    job_simulation_plan(&tables->base, (Accounts){station_account(0), tables->count},
                        FIELD_RESPONSE, size, arena);
  else /* its jobs are constant, so its engine keeps a measure of where they are */
    job_simulation_plan(&tables->base, (Accounts){MODEL_ACCOUNT, 1}, FIELD_BUSY, size, arena);
  return tables;
}
