#include "solver/simulation/jobs/cluster_tables.h"

#include "solver/simulation/jobs/least_tree.h"
#include "solver/simulation/quotient.h"
#include "solver/simulation/widths.h"

#include <math.h>

enum { UNIT_BYTES = 100, CLASS_BYTES = 200, SERVER_BYTES = 5 };

typedef struct {
  Real least, most;
} Extremes;

/* Of the classes that have arrivals, if any has. */
typedef struct {
  Extremes rates, sizes, arrivals;
} Magnitudes;

static void take_in(Extremes *extremes, Real value) {
  if (!real_is_exact(extremes->least) || real_compare(value, extremes->least) < 0)
    extremes->least = value;
  if (!real_is_exact(extremes->most) || real_compare(value, extremes->most) > 0)
    extremes->most = value;
}

static Magnitudes magnitudes_of(const Cluster *cluster) {
  Magnitudes magnitudes = {0};
  for (const Pool *pool = cluster->pools; pool < cluster->pools + cluster->pool_count; pool++)
    for (size_t k = 0; k < (pool->uniform ? 1 : pool->servers.count); k++)
      take_in(&magnitudes.rates, pool->rates[k]);
  for (size_t c = 0; c < cluster->class_count; c++) {
    if (real_is_zero(cluster->classes[c].arrivals)) continue;
    take_in(&magnitudes.sizes, cluster->classes[c].size.mean);
    take_in(&magnitudes.arrivals, cluster->classes[c].arrivals);
  }
  return magnitudes;
}

static double spread(Extremes extremes) {
  return quotient_to_double(extremes.most, extremes.least);
}

/* The smallest job on the fastest server. */
static Real time_unit(const Magnitudes *magnitudes, Arena *arena) {
  return real_div((Calculator){arena, GMP_NUMB_BITS}, magnitudes->sizes.least,
                  magnitudes->rates.most);
}

/* Of the commonest class, in a unit of time. */
static double highest_arrivals(const Magnitudes *magnitudes, Arena *arena) {
  return real_to_double(real_mul((Calculator){arena, GMP_NUMB_BITS}, magnitudes->arrivals.most,
                                 time_unit(magnitudes, arena)));
}

const char *cluster_tables_refusal(const Model *model, const Sampling *sampling) {
  if (model->kind != MODEL_CLUSTER) return "it is not a cluster";
  const Magnitudes magnitudes = magnitudes_of(&model->cluster);
  const char *const refusal = job_schedule_refusal(sampling);
  if (refusal || !real_is_exact(magnitudes.arrivals.most)) return refusal;
  Arena scratch = {0};
  const double gap = 1 / highest_arrivals(&magnitudes, &scratch);
  arena_free(&scratch);
  return timescale_refusal(fmax(spread(magnitudes.sizes) * spread(magnitudes.rates), gap) /
                           fmin(gap, 1));
}

static Upkeep upkeep_of(const Problem *problem) {
  const Cluster *const cluster = &problem->model->cluster;
  const bool traced = problem->sampling.trace != NULL;
  Upkeep upkeep = {.unit_jobs = traced || cluster->discipline == DISCIPLINE_JSQ, .copies = traced};
  for (size_t p = 0; p < cluster->pool_count; p++)
    upkeep.unit_jobs |= cluster->pools[p].capacity != UNLIMITED;
  for (size_t q = 0; q < problem->question_count; q++) {
    const Question *const question = &problem->questions[q];
    const bool of_servers = question->part.kind == PART_SERVER || question->part.kind == PART_POOL;
    const bool of_busy = question->metric == METRIC_BUSY || question->joint;
    if (question_needs_counts(question)) {
      upkeep.census = true;
      upkeep.unit_jobs |= of_servers || of_busy;
      upkeep.copies |= of_servers;
    } else {
      upkeep.service |= of_servers || of_busy || question->metric == METRIC_UTILIZATION;
      upkeep.copy_times |= of_servers && question->metric != METRIC_UTILIZATION;
    }
  }
  upkeep.census |= upkeep.unit_jobs;
  upkeep.copies &= cluster->discipline == DISCIPLINE_FCFS;
  upkeep.copy_times &= cluster->discipline == DISCIPLINE_FCFS;
  return upkeep;
}

/* The units that a job of this class has to look at. */
static double units_visited(const Cluster *cluster, const JobClass *job_class, size_t units) {
  if (cluster->discipline == DISCIPLINE_RANDOM || cluster->discipline == DISCIPLINE_TRANSFER)
    return 1;
  double visited = fmin((double)class_width(job_class).most, (double)units);
  if (!discipline_has_one_server(cluster->discipline)) return visited;
  double looked_up = (double)job_class->fixed_count * WIDEST_SCAN;
  for (size_t d = 0; d < job_class->draw_count; d++)
    looked_up +=
        job_class->draws[d].kind == DRAW_GLOBAL ? (double)job_class->draws[d].size : WIDEST_SCAN;
  return fmin(visited, looked_up);
}

static double state_size(const Cluster *cluster, size_t units) {
  return (double)(units + cluster->class_count);
}

EnginePlan cluster_tables_plan(const Problem *problem) {
  const Cluster *const cluster = &problem->model->cluster;
  const size_t units = units_bound(problem);
  double visited = 0, shaped = 0;
  for (size_t c = 0; c < cluster->class_count; c++) {
    visited += units_visited(cluster, &cluster->classes[c], units) / (double)cluster->class_count;
    shaped += cluster->classes[c].size.kind != DISTRIBUTION_EXPONENTIAL;
  }
  const bool census = upkeep_of(problem).census;
  const double trajectories =
      (double)job_trajectories(&problem->sampling, state_size(cluster, units));
  return (EnginePlan){
      .method = census ? "events" : "recursion",
      .why = census ? "the jobs present are counted as they come and go"
                    : "each job's stay follows from its servers' next free times",
      .seconds_per_event = 1e-8 + 5e-9 * visited + (census ? 2e-8 + 4e-9 * log2((double)units) : 0),
      .trajectories = (size_t)trajectories,
      .least_events = job_least_events(&problem->sampling, state_size(cluster, units)),
      .bytes = (double)cluster->server_count * SERVER_BYTES +
               trajectories * ((double)(units * UNIT_BYTES + cluster->class_count * CLASS_BYTES) +
                               shaped * sizeof(Variates))};
}

static Subject subject_of_servers(const ClusterTables *tables, ServerRange servers) {
  const Units *const units = &tables->units;
  const size_t first = units->units[units->unit_of[servers.first]].section;
  const size_t last = units->units[units->unit_of[servers.first + servers.count - 1]].section;
  const Accounts accounts = {section_account(tables, first), last - first + 1};
  Subject subject = {.account = accounts.first,
                     .presence = accounts,
                     .service = accounts,
                     .sharers = servers.count,
                     .stretch = real_integer(1)};
  for (size_t s = first; s <= last; s++) subject.capacity += units->sections[s].speed;
  return subject;
}

static Subject subject_of(const JobSimulation *simulation, Part part) {
  const ClusterTables *const tables = (const ClusterTables *)simulation;
  const Cluster *const cluster = tables->cluster;
  const ServerRange all = {0, cluster->server_count};
  if (part.kind == PART_POOL) return subject_of_servers(tables, cluster->pools[part.index].servers);
  if (part.kind == PART_CLASS) {
    const Accounts own = {class_account(part.index), 1};
    return (Subject){.account = own.first,
                     .stays = own,
                     .presence = own,
                     .stretch = tables->classes[part.index].stretch,
                     .typical_time = tables->classes[part.index].typical_time};
  }
  if (part.kind == PART_SERVER) {
    const Subject own = subject_of_servers(tables, (ServerRange){part.index, 1});
    if (cluster->discipline != DISCIPLINE_TRANSFER) return own;
    Subject any = subject_of_servers(tables, all); /* they are alike */
    any.account = own.account;
    return any;
  }
  Subject subject = subject_of_servers(tables, all);
  subject.account = MODEL_ACCOUNT;
  subject.stays = subject.presence = (Accounts){class_account(0), cluster->class_count};
  subject.sharers = 1;
  subject.typical_time = tables->typical_time;
  return subject;
}

/* Gives every class the mean size of all, and turns its weight from arrivals into traffic. */
static void make_sizes_alike(ClassTable *classes, double *weights, size_t count, Arena *arena) {
  double arrivals = 0, traffic = 0;
  for (size_t c = 0; c < count; c++) {
    arrivals += weights[c];
    traffic += weights[c] * classes[c].size.mean;
  }
  for (size_t c = 0; c < count; c++) {
    const double stretch = classes[c].size.mean / (traffic / arrivals);
    weights[c] *= stretch;
    classes[c].stretch = real_from_double(arena, stretch);
    classes[c].size = (Sampler){SHAPE_EXPONENTIAL, traffic / arrivals};
  }
}

static void note_ranges(ClusterTables *tables, const Assignment *assignment) {
  if (assignment->most_ranges > tables->most_ranges) tables->most_ranges = assignment->most_ranges;
  size_t widest = 0, all = 0;
  for (size_t r = 0; r < assignment->fixed.count; r++) {
    const size_t count = assignment->fixed.ranges[r].count;
    widest = count > widest ? count : widest;
    all += count;
  }
  for (size_t d = 0; d < assignment->draw_count; d++) {
    const UnitDraw *const draw = &assignment->draws[d];
    if (draw->kind != DRAW_GLOBAL && draw->size > widest) widest = draw->size;
    all += draw->size;
  }
  if (assignment->may_overlap) widest = all; /* neighbours join up */
  if (widest > tables->widest_range) tables->widest_range = widest;
}

static void make_classes(ClusterTables *tables, const Magnitudes *magnitudes, Arena *arena) {
  const Cluster *const cluster = tables->cluster;
  ClassTable *const classes = ARENA_NEW(arena, ClassTable, cluster->class_count);
  double *const weights = ARENA_NEW(arena, double, cluster->class_count);
  const bool balanced = cluster->discipline == DISCIPLINE_BALANCED;
  const double typical_slowdown = sqrt(spread(magnitudes->rates));
  double all_weights = 0, most_together = 1;
  bool atoms = false;
  for (size_t c = 0; c < cluster->class_count; c++) {
    const JobClass *const job_class = &cluster->classes[c];
    classes[c] = (ClassTable){.size.mean = 1, .stretch = real_integer(1), .typical_time = 1};
    if (real_is_zero(job_class->arrivals)) continue;
    const double size = quotient_to_double(job_class->size.mean, magnitudes->sizes.least);
    const double together =
        discipline_has_one_server(cluster->discipline) ? 1 : (double)class_width(job_class).most;
    classes[c].size.mean = size;
    if (!balanced)
      classes[c].size.shape = shapes_add(&tables->base.shapes, &job_class->size, arena);
    classes[c].assignment = assignment_make(cluster, job_class, &tables->units, arena);
    classes[c].typical_time = size * typical_slowdown / together;
    note_ranges(tables, &classes[c].assignment);
    weights[c] = quotient_to_double(job_class->arrivals, magnitudes->arrivals.most);
    all_weights += weights[c];
    most_together = fmax(most_together, together);
    atoms |= distribution_has_atoms(&job_class->size);
  }
  if (balanced) make_sizes_alike(classes, weights, cluster->class_count, arena);
  tables->classes = classes;
  tables->class_choice = alias_make(arena, weights, cluster->class_count);
  tables->gap =
      (Sampler){SHAPE_EXPONENTIAL, 1 / (all_weights * highest_arrivals(magnitudes, arena))};
  tables->typical_time = typical_slowdown * sqrt(spread(magnitudes->sizes) / most_together);
  tables->base.timescale = timescale_make(time_unit(magnitudes, arena),
                                          fmin(tables->gap.mean, 1 / most_together), atoms, false);
}

ClusterTables *cluster_tables_make(const Problem *problem, Arena *arena) {
  const Cluster *const cluster = &problem->model->cluster;
  const Magnitudes magnitudes = magnitudes_of(cluster);
  ClusterTables *const tables = ARENA_NEW(arena, ClusterTables, 1);
  *tables = (ClusterTables){.base = {.problem = problem,
                                     .speed_unit = magnitudes.rates.most,
                                     .shapes = shapes_start(arena),
                                     .subject = subject_of},
                            .cluster = cluster,
                            .units = units_make(problem, magnitudes.rates.most, arena),
                            .upkeep = upkeep_of(problem)};
  tables->base.account_count = section_account(tables, tables->units.section_count);
  make_classes(tables, &magnitudes, arena);
  job_simulation_plan(&tables->base, (Accounts){class_account(0), cluster->class_count},
                      FIELD_RESPONSE, state_size(cluster, tables->units.unit_count), arena);
  return tables;
}
