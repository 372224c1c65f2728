/* Servers that even out their loads at once. The state is the number of jobs at all of them. */
#include "solver/birth_death/counts.h"
#include "solver/birth_death/lowering.h"
#include "solver/structure/totals.h"

typedef struct {
  int64_t servers, capacity; /* both at least 2 */
  Real arrivals, speed, service_rate;
  Process process;
} Transfer;

static Process transfer_process(Calculator calculator, const Transfer *transfer) {
  const int64_t servers = transfer->servers;
  const Real traffic = real_div(calculator, transfer->arrivals, transfer->service_rate);
  const Real load = real_over(calculator, traffic, servers);
  if (real_is_zero(traffic)) return process_of(0, 0, growth_geometric(traffic));
  Process process = process_of(0, servers - 1, growth_counting(traffic, affine_constant()));
  if (transfer->capacity == UNLIMITED) {
    process_extend(&process, UNLIMITED, growth_geometric(load));
    return process;
  }
  /* In the last stretch some servers are full, and make no more jobs. */
  const int64_t room = servers * transfer->capacity;
  process_extend(&process, room - servers - 1, growth_geometric(load));
  process_extend(&process, room,
                 growth_formula(real_over(calculator, load, servers),
                                (Affine){real_integer(room), -1}, affine_constant()));
  return process;
}

static Transfer transfer_of(Calculator calculator, const Cluster *cluster) {
  const Pool *const pool = &cluster->pools[0];
  Transfer transfer = {
      .servers = (int64_t)cluster->server_count,
      .capacity = pool->capacity,
      .arrivals = cluster_arrivals(cluster, calculator.arena),
      .speed = pool->rates[0],
      .service_rate = real_div(calculator, pool->rates[0], cluster_exponential_size(cluster)->mean),
  };
  transfer.process = transfer_process(calculator, &transfer);
  return transfer;
}

static const char *refuses_model(const Model *model) {
  const Cluster *const cluster = &model->cluster;
  if (!cluster_exponential_size(cluster))
    return "under `transfer` it needs exponential sizes of one mean";
  const int64_t capacity = cluster->pools[0].capacity;
  if (capacity != UNLIMITED && capacity >= UNLIMITED / (int64_t)cluster->server_count)
    return "the servers together have room for 2^63 jobs or more; leave out `capacity`";
  return NULL;
}

static const char *refuses_question(const Model *model, const Question *question) {
  if (question->statistic != STATISTIC_MEAN && metric_is_time(question->metric))
    return "under `transfer` only the mean of a time is known exactly";
  if (question_is_about_law(question) && question->part.kind == PART_CLASS &&
      !cluster_part_is_whole(&model->cluster, question->part))
    return "under `transfer` it has the law of all jobs and of one server's, but not of one "
           "class's";
  return NULL;
}

static Plan plan(const Problem *problem, Arena *arena) {
  const Arithmetic arithmetic = arithmetic_for(problem->accuracy);
  const Transfer transfer =
      transfer_of(arithmetic_calculator(&arithmetic, arena), &problem->model->cluster);
  return (Plan){
      .method = "transfer",
      .why = "the loads stay even, so the number of jobs at all servers is a birth-death process",
      .cost = count_cost(problem, &transfer.process, transfer.servers, arena),
  };
}

/* While `level` or level + 1 jobs are at each server: the weight, times the variance of one
 * server's jobs given the state, times the square of the servers. */
static Real level_variance(Law *law, int64_t servers, int64_t level) {
  const int64_t first = level * servers;
  return law_between(law, first, first + servers - 1, first, first + servers);
}

static Real server_variance(const Transfer *transfer, Law *law) {
  const Calculator calculator = law->walker.calculator;
  const int64_t servers = transfer->servers, capacity = transfer->capacity;
  Real within = level_variance(law, servers, 0);
  if (capacity != UNLIMITED)
    within = real_add(calculator, within, level_variance(law, servers, capacity - 1));
  if (capacity > 2 && !real_is_zero(transfer->arrivals)) {
    /* The levels between are geometric, so they differ only by a factor. */
    const int64_t level = clamped(law->centre / servers, 1, capacity - 2);
    const int64_t last = capacity == UNLIMITED ? UNLIMITED : (capacity - 1) * servers - 1;
    const Real times = real_div(calculator, law_weight(law, servers, last),
                                law_weight(law, level * servers, (level + 1) * servers - 1));
    within = real_add_product(calculator, within, times, level_variance(law, servers, level));
  }
  const Real sum = real_add(calculator, law_variance(law, 0, UNLIMITED),
                            real_div(calculator, within, law_total(law)));
  return real_over(calculator, sum, servers * servers);
}

static Answer joint_answer(const Transfer *transfer, Law *law, const Question *question) {
  if (question->busy.low > transfer->servers) return answer_given(real_integer(0));
  const int64_t most = question->busy.high >= transfer->servers ? UNLIMITED : question->busy.high;
  return answer_given(law_probability(law, greater(question->counts.low, question->busy.low),
                                      lesser(question->counts.high, most)));
}

/* Each job is of the part with the chance `share`, whatever else happens. */
static Answer jobs_answer(const Transfer *transfer, Law *law, Real share,
                          const Question *question) {
  const Calculator calculator = law->walker.calculator;
  if (question->part.kind == PART_SERVER)
    return question->statistic == STATISTIC_VARIANCE
               ? answer_given(server_variance(transfer, law))
               : count_answer(law, (Count){UNLIMITED, transfer->servers}, question);
  if (question_is_about_law(question)) return count_answer(law, count_of_state(), question);
  const Real mean = real_mul(calculator, share, law_mean(law, 0, UNLIMITED));
  if (question->statistic == STATISTIC_MEAN) return answer_given(mean);
  return answer_given(
      real_add_product(calculator, real_mul(calculator, mean, real_complement(calculator, share)),
                       real_square(calculator, share), law_variance(law, 0, UNLIMITED)));
}

static Real loss(const Transfer *transfer, Law *law) {
  if (transfer->capacity == UNLIMITED) return real_integer(0);
  return count_probability(law, (Count){UNLIMITED, transfer->servers},
                           (CountRange){transfer->capacity, UNLIMITED});
}

static Answer answer(const Transfer *transfer, Law *law, Real share, const Question *question) {
  if (question->joint) return joint_answer(transfer, law, question);
  const Calculator calculator = law->walker.calculator;
  const int64_t servers = transfer->servers;
  const Real busy = transfer->capacity == UNLIMITED
                        ? real_div(calculator, transfer->arrivals, transfer->service_rate)
                        : law_mean(law, 0, servers);
  const Real serving = real_mul(calculator, share, busy);
  const Real throughput = real_mul(calculator, serving, transfer->service_rate);
  const Real jobs = real_mul(calculator, share, law_mean(law, 0, UNLIMITED));
  const Real waiting = real_mul(calculator, share, law_mean(law, servers, UNLIMITED));
  switch (question->metric) {
  case METRIC_JOBS: return jobs_answer(transfer, law, share, question);
  case METRIC_BUSY: return count_answer(law, (Count){servers, 1}, question);
  case METRIC_JOBS_PER_SERVER: return answer_given(real_over(calculator, jobs, servers));
  case METRIC_UTILIZATION: return answer_given(real_over(calculator, busy, servers));
  case METRIC_THROUGHPUT: return answer_given(throughput);
  case METRIC_RESPONSE: return answer_per_job(calculator, jobs, throughput);
  case METRIC_WAITING: return answer_given(waiting);
  case METRIC_WAIT: return answer_per_job(calculator, waiting, throughput);
  case METRIC_DELAYED: /* as many jobs go up from a state as come down to it */
    return answer_share(calculator,
                        real_mul(calculator, real_times(calculator, share, servers),
                                 law_probability(law, servers + 1, UNLIMITED)),
                        serving);
  case METRIC_SERVICE_RATE:
    return answer_per_job(calculator, real_mul(calculator, serving, transfer->speed), jobs);
  case METRIC_EMPTY: return answer_given(law_probability(law, 0, 0));
  case METRIC_LOSS: return answer_given(loss(transfer, law));
  default: return answer_no_such_metric();
  }
}

static void solve(const Problem *problem, const Plan *chosen, Arena *arena, Solution *solution) {
  (void)chosen;
  const Cluster *const cluster = &problem->model->cluster;
  const Arithmetic arithmetic = arithmetic_for(problem->accuracy);
  const Calculator calculator = arithmetic_calculator(&arithmetic, arena);
  const Transfer transfer = transfer_of(calculator, cluster);
  Law law = law_open(&transfer.process, &arithmetic, count_order(problem), arena);
  for (size_t i = 0; i < problem->question_count; i++) {
    const Question *const question = &problem->questions[i];
    const Real arrivals = question->part.kind == PART_CLASS
                              ? cluster->classes[question->part.index].arrivals
                              : transfer.arrivals;
    const Real share = answer_share(calculator, arrivals, transfer.arrivals).value;
    solution->answers[i] = answer(&transfer, &law, share, question);
  }
  solution->arithmetic = arithmetic_name(arena, &arithmetic);
}

const Backend TRANSFER_LOWERING = {
    .refuses_question = refuses_question,
    .refuses_model = refuses_model,
    .plan = plan,
    .solve = solve,
};
