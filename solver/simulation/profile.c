#include "solver/simulation/profile.h"

#include "solver/simulation/jobs/timescale.h"
#include "solver/simulation/shared_points.h"
#include "solver/simulation/stations.h"
#include "solver/simulation/widths.h"

/* Of the laws with points that have been seen. */
typedef struct {
  Arena *arena;
  LIST_OF(Support) list;
  IndexMap places;
} Supports;

static Support from_zero(bool never_zero) {
  return (Support){.low = real_integer(0), .endless = true, .never_low = never_zero};
}

static Support only_zero(void) {
  return (Support){.low = real_integer(0), .high = real_integer(0)};
}

static Support support_of(Supports *supports, const Distribution *law) {
  if (law->kind == DISTRIBUTION_DETERMINISTIC) return (Support){law->mean, law->mean};
  if (law->kind != DISTRIBUTION_UNIFORM && law->kind != DISTRIBUTION_EMPIRICAL)
    return from_zero(true);
  const size_t place =
      shared_points_place(&supports->places, supports->arena, law, supports->list.count);
  if (place < supports->list.count) return supports->list.items[place];
  Support support = {law->points[0], law->points[0],
                     .never_low = law->kind == DISTRIBUTION_UNIFORM};
  for (size_t i = 1; i < law->point_count; i++) {
    if (real_compare(law->points[i], support.low) < 0) support.low = law->points[i];
    if (real_compare(law->points[i], support.high) > 0) support.high = law->points[i];
  }
  LIST_PUSH(supports->arena, supports->list, support);
  return support;
}

static bool may_be_zero(Support support) {
  return real_is_zero(support.low) && !support.never_low;
}

static int64_t lesser(int64_t a, int64_t b) {
  return a < b ? a : b;
}

static int64_t saturating_sum(int64_t a, int64_t b) {
  return a > UNLIMITED - b ? UNLIMITED : a + b;
}

/* Fed from outside alone, so slowly that a server is always free. */
static bool keeps_up(const Queue *queue, const Flow *flow, Supports *supports) {
  if (flow->routed_to || queue->population != UNLIMITED || real_is_zero(queue->arrivals))
    return false;
  const Support service = support_of(supports, &queue->service);
  const Real respite =
      real_mul((Calculator){supports->arena, GMP_NUMB_BITS},
               support_of(supports, &queue->interarrival).low, real_integer(queue->servers));
  return !service.endless && real_compare(service.high, respite) <= 0;
}

static Profile queue_profile(const Queue *queue, const Flow *flow, int64_t population, bool atoms,
                             Supports *supports) {
  const int64_t most = lesser(population, queue->population);
  const bool crowds = most > queue->servers && !keeps_up(queue, flow, supports);
  const bool queues = crowds && queue->capacity > queue->servers;
  Profile profile = {.idle = !flow->reached,
                     .waits = queues && queue->discipline != DISCIPLINE_PS,
                     .loses = crowds && most > queue->capacity,
                     .unlimited_servers = queue->servers == UNLIMITED,
                     .known_inflow = flow->exact,
                     .atoms = atoms,
                     .jobs = {0, lesser(most, crowds ? queue->capacity : queue->servers)},
                     .wait = only_zero(),
                     .response = support_of(supports, &queue->service)};
  profile.abandons = profile.waits && queue->impatient;
  if (profile.waits) profile.wait = from_zero(false);
  profile.response.endless |= queues;
  if (profile.abandons) {
    const Support patience = support_of(supports, &queue->patience);
    profile.wait.endless = patience.endless;
    profile.wait.high = patience.high;
    profile.waits = patience.endless || !real_is_zero(patience.high);
    profile.response = from_zero(!may_be_zero(patience) && !may_be_zero(profile.response));
  }
  return profile;
}

/* One for each queue, then the network's. */
static Profile *station_profiles(const Model *model, Arena *arena) {
  const Network network = stations_network(model);
  const Flow *const flows = stations_flows(model, arena);
  bool atoms = false;
  for (size_t i = 0; i < network.queue_count; i++) atoms |= queue_has_atoms(&network.queues[i]);
  Profile *const profiles = ARENA_NEW(arena, Profile, network.queue_count + 1);
  Profile whole = {.idle = true, .atoms = atoms, .response = from_zero(true)};
  Supports supports = {arena};
  size_t reached = 0;
  for (size_t i = 0; i < network.queue_count; i++) {
    profiles[i] =
        queue_profile(&network.queues[i], &flows[i], network.population, atoms, &supports);
    if (profiles[i].idle) continue;
    reached++;
    whole.idle = false;
    whole.loses |= profiles[i].loses;
    whole.abandons |= profiles[i].abandons;
    whole.jobs.high = saturating_sum(whole.jobs.high, profiles[i].jobs.high);
    whole.response.never_low &= !may_be_zero(profiles[i].response);
  }
  if (network.population != UNLIMITED) {
    whole.jobs = (CountRange){network.population, network.population};
    for (size_t i = 0; reached == 1 && i < network.queue_count; i++) profiles[i].jobs = whole.jobs;
  }
  profiles[network.queue_count] = model->kind == MODEL_QUEUE ? profiles[0] : whole;
  return profiles;
}

static const Profile **profiles_of_stations(const Problem *problem, Arena *arena) {
  const Profile *const all = station_profiles(problem->model, arena);
  const Profile *const whole = &all[stations_network(problem->model).queue_count];
  const Profile **const profiles = ARENA_NEW(arena, const Profile *, problem->question_count + 1);
  for (size_t q = 0; q < problem->question_count; q++) {
    const Part part = problem->questions[q].part;
    profiles[q] = part.kind == PART_QUEUE ? &all[part.index] : whole;
  }
  profiles[problem->question_count] = whole;
  return profiles;
}

static Profile cluster_profile(const Cluster *cluster, Supports *supports) {
  Profile profile = {.idle = true,
                     .busy = {0, (int64_t)cluster->server_count},
                     .wait = only_zero(),
                     .response = from_zero(true)};
  for (const Pool *pool = cluster->pools; pool < cluster->pools + cluster->pool_count; pool++) {
    const int64_t servers = (int64_t)pool->servers.count;
    profile.waits |= pool->capacity > 1;
    profile.loses |= pool->capacity != UNLIMITED;
    profile.jobs.high =
        saturating_sum(profile.jobs.high,
                       pool->capacity > UNLIMITED / servers ? UNLIMITED : pool->capacity * servers);
  }
  if (profile.waits) profile.wait = from_zero(false);
  for (size_t c = 0; c < cluster->class_count; c++) {
    const Distribution *const size = &cluster->classes[c].size;
    profile.idle &= real_is_zero(cluster->classes[c].arrivals);
    profile.atoms |= distribution_has_atoms(size);
    profile.response.never_low &= !may_be_zero(support_of(supports, size));
  }
  return profile;
}

/* For each server, how many of those before it some job may use. */
static const uint32_t *servers_used_before(const Cluster *cluster, Arena *arena) {
  int32_t *const opened = ARENA_NEW(arena, int32_t, cluster->server_count + 1);
  for (size_t c = 0; c < cluster->class_count; c++) {
    const JobClass *const job_class = &cluster->classes[c];
    const size_t ranges = job_class->fixed_count + job_class->draw_count;
    for (size_t r = 0; r < ranges && !real_is_zero(job_class->arrivals); r++) {
      const ServerRange range = class_range(cluster, job_class, r);
      opened[range.first]++;
      opened[range.first + range.count]--;
    }
  }
  uint32_t *const before = ARENA_NEW(arena, uint32_t, cluster->server_count + 1);
  int64_t open = 0;
  for (size_t s = 0; s < cluster->server_count; s++) {
    open += opened[s];
    before[s + 1] = before[s] + (open > 0);
  }
  return before;
}

static const Profile **profiles_of_cluster(const Problem *problem, Arena *arena) {
  const Cluster *const cluster = &problem->model->cluster;
  static const Profile IDLE = {.idle = true};
  Profile *const whole = ARENA_NEW(arena, Profile, 1);
  *whole = cluster_profile(cluster, &(Supports){arena});
  const Profile **const profiles = ARENA_NEW(arena, const Profile *, problem->question_count + 1);
  const uint32_t *used = NULL;
  for (size_t q = 0; q < problem->question_count; q++) {
    const Part part = problem->questions[q].part;
    profiles[q] = whole;
    if (part.kind == PART_CLASS && real_is_zero(cluster->classes[part.index].arrivals))
      profiles[q] = &IDLE;
    if (part.kind != PART_POOL && part.kind != PART_SERVER) continue;
    if (!used) used = servers_used_before(cluster, arena);
    const Pool *const pool =
        &cluster->pools[part.kind == PART_POOL ? part.index : cluster_pool_of(cluster, part.index)];
    const ServerRange range = part.kind == PART_POOL ? pool->servers : (ServerRange){part.index, 1};
    const Profile own = {.idle = used[range.first + range.count] == used[range.first],
                         .jobs = {0, pool->capacity}};
    profiles[q] = ARENA_COPY(arena, Profile, &own, 1);
  }
  profiles[problem->question_count] = whole;
  return profiles;
}

const Profile **profiles_of(const Problem *problem, Arena *arena) {
  return problem->model->kind == MODEL_CLUSTER ? profiles_of_cluster(problem, arena)
                                               : profiles_of_stations(problem, arena);
}
