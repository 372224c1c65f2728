/* The means of a cluster under `random`. */
#include "solver/birth_death/server_sums.h"

#include "solver/birth_death/lowering.h"

/* The mean size of the class, times a flow of its own. */
static Real sized_flow(ServerSums *sums, ServerFigure figure, Part part) {
  return real_mul(sums->calculator, sums->all->cluster->classes[part.index].size.mean,
                  server_flow(sums, figure, part));
}

static Real mean_jobs(ServerSums *sums, Part part) {
  if (part.kind != PART_CLASS)
    return server_sum(sums, SERVER_JOBS, servers_of_part(sums->all->cluster, part));
  return real_add(sums->calculator, server_flow(sums, SERVER_WAIT, part),
                  sized_flow(sums, SERVER_SERVICE, part));
}

static Real work_done(ServerSums *sums, Part part) {
  if (part.kind == PART_CLASS) return sized_flow(sums, SERVER_ADMITTED, part);
  return server_sum(sums, SERVER_WORK, servers_of_part(sums->all->cluster, part));
}

/* In pairs, so that exact factors take near-linear time. */
static Real all_idle(const ServerSums *sums, const ServerGroup *groups, size_t count) {
  if (count > 1)
    return real_mul(sums->calculator, all_idle(sums, groups, count / 2),
                    all_idle(sums, groups + count / 2, count - count / 2));
  const int64_t servers = (int64_t)groups->servers.count;
  if (sums->arithmetic->kind == ARITHMETIC_RATIONAL)
    return real_power(sums->calculator, groups->idle, servers);
  return real_rounded(sums->calculator,
                      real_power_rounded(sums->calculator, groups->idle, servers));
}

Answer server_mean_answer(ServerSums *sums, Metric metric, Part part) {
  const Calculator calculator = sums->calculator;
  const ServerRange servers = servers_of_part(sums->all->cluster, part);
  switch (metric) {
  case METRIC_JOBS: return answer_given(mean_jobs(sums, part));
  case METRIC_JOBS_PER_SERVER:
    return answer_given(real_over(calculator, mean_jobs(sums, part), (int64_t)servers.count));
  case METRIC_BUSY: return answer_given(server_sum(sums, SERVER_BUSY, servers));
  case METRIC_UTILIZATION:
    return answer_share(calculator, work_done(sums, part), server_sum(sums, SERVER_SPEED, servers));
  case METRIC_EMPTY:
    return answer_given(all_idle(sums, sums->all->groups.items, sums->all->groups.count));
  case METRIC_SERVICE_RATE:
    return answer_per_job(calculator, work_done(sums, part), mean_jobs(sums, part));
  case METRIC_THROUGHPUT: return answer_given(server_flow(sums, SERVER_ADMITTED, part));
  case METRIC_WAITING: return answer_given(server_flow(sums, SERVER_WAIT, part));
  case METRIC_RESPONSE:
    return answer_per_job(calculator, mean_jobs(sums, part),
                          server_flow(sums, SERVER_ADMITTED, part));
  case METRIC_WAIT:
    return answer_per_job(calculator, server_flow(sums, SERVER_WAIT, part),
                          server_flow(sums, SERVER_ADMITTED, part));
  case METRIC_DELAYED:
    return answer_share(calculator, server_flow(sums, SERVER_DELAYED, part),
                        server_flow(sums, SERVER_ADMITTED, part));
  case METRIC_LOSS:
    return answer_share(calculator, server_flow(sums, SERVER_LOST, part),
                        server_flow(sums, SERVER_SENT, part));
  default: return answer_no_such_metric();
  }
}
