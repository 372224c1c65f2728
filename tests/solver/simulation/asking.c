#include "tests/solver/simulation/asking.h"

#include "solver/planner.h"
#include "support/clock.h"
#include "tests/support/specs.h"

#include <criterion/criterion.h>

Problem problem_of(const Model *model, const Question *questions, size_t count) {
  return (Problem){.model = model,
                   .forced = true,
                   .questions = questions,
                   .question_count = count,
                   .may_grow = planner_stability(model, test_arena()).verdict != STABILITY_STABLE,
                   .accuracy = {.bits = 40},
                   .limit = {600, 2e9},
                   .sampling = {.seed = 1,
                                .tolerance = 0.01,
                                .confidence = 0.95,
                                .deadline = clock_seconds() + 600},
                   .threads = 1};
}

Solution simulate(const Problem *problem, Arena *arena) {
  const Plan plan = SIMULATION_BACKEND.plan(problem, arena);
  cr_assert_null(plan.refusal, "%s", plan.refusal);
  Solution solution = {.answers = ARENA_NEW(arena, Answer, problem->question_count),
                       .method = plan.method};
  SIMULATION_BACKEND.solve(problem, &plan, arena, &solution);
  return solution;
}

double low_of(Real value) {
  return value.form == REAL_DOUBLES ? value.doubles.low : real_to_double(value);
}

double high_of(Real value) {
  return value.form == REAL_DOUBLES ? value.doubles.high : real_to_double(value);
}

typedef struct {
  QuestionList list;
  Part part;
  bool time_laws, count_laws;
} Asking;

static void ask(Asking *asking, Question question) {
  question.part = asking->part;
  question.need = NEED_CHECKED;
  LIST_PUSH(test_arena(), asking->list, question);
}

static void ask_means(Asking *asking, const Metric *metrics, size_t count) {
  for (size_t m = 0; m < count; m++) ask(asking, (Question){.metric = metrics[m]});
}
#define ASK_MEANS(asking, ...)                                                                     \
  ask_means(asking, (Metric[]){__VA_ARGS__}, COUNT_OF(((Metric[]){__VA_ARGS__})))

static void ask_count(Asking *asking, Metric metric) {
  ASK_MEANS(asking, metric);
  if (!asking->count_laws) return;
  ask(asking, (Question){.metric = metric, .statistic = STATISTIC_VARIANCE});
  ask(asking, (Question){.metric = metric, .statistic = STATISTIC_PROBABILITY, .counts = {1, 1}});
  ask(asking,
      (Question){.metric = metric, .statistic = STATISTIC_PROBABILITY, .counts = {2, UNLIMITED}});
}

static void ask_time(Asking *asking, Metric metric) {
  ASK_MEANS(asking, metric);
  if (!asking->time_laws) return;
  const Real half = real_fraction(1, 2);
  ask(asking, (Question){.metric = metric, .statistic = STATISTIC_VARIANCE});
  ask(asking, (Question){.metric = metric,
                         .statistic = STATISTIC_PROBABILITY,
                         .times = {.low = half, .endless = true}});
  ask(asking, (Question){.metric = metric,
                         .statistic = STATISTIC_PROBABILITY,
                         .times = {real_integer(0), real_integer(1), .includes_high = true}});
  if (metric == METRIC_WAIT) ask(asking, question_of(metric, STATISTIC_SERVICE_LEVEL, half));
}

static void ask_of_jobs(Asking *asking, Part part, bool waits) {
  asking->part = part;
  ask_count(asking, METRIC_JOBS);
  ask_time(asking, METRIC_RESPONSE);
  ASK_MEANS(asking, METRIC_THROUGHPUT);
  if (part.kind != PART_CLASS) ASK_MEANS(asking, METRIC_EMPTY, METRIC_LOSS);
  if (!waits) return;
  ask_time(asking, METRIC_WAIT);
  ASK_MEANS(asking, METRIC_WAITING, METRIC_DELAYED);
}

static void ask_of_cluster(Asking *asking, const Cluster *cluster) {
  const bool waits = discipline_has_one_server(cluster->discipline);
  ask_of_jobs(asking, (Part){PART_MODEL}, waits);
  ask_count(asking, METRIC_BUSY);
  ASK_MEANS(asking, METRIC_UTILIZATION, METRIC_SERVICE_RATE);
  if (asking->count_laws)
    ask(asking, (Question){.metric = METRIC_JOBS,
                           .statistic = STATISTIC_PROBABILITY,
                           .joint = true,
                           .counts = {1, 4},
                           .busy = {2, 3}});
  for (size_t c = 0; c < cluster->class_count; c++) {
    ask_of_jobs(asking, (Part){PART_CLASS, c}, waits);
    ASK_MEANS(asking, METRIC_SERVICE_RATE);
  }
  for (size_t p = 0; p < cluster->pool_count; p++) {
    asking->part = (Part){PART_POOL, p};
    ASK_MEANS(asking, METRIC_UTILIZATION, METRIC_JOBS_PER_SERVER);
    asking->part = (Part){PART_SERVER, cluster->pools[p].servers.first};
    ask_count(asking, METRIC_JOBS);
    ASK_MEANS(asking, METRIC_UTILIZATION);
  }
}

QuestionList every_question(const Model *model, bool time_laws, bool count_laws) {
  Asking asking = {.time_laws = time_laws, .count_laws = count_laws};
  if (model->kind == MODEL_CLUSTER) {
    ask_of_cluster(&asking, &model->cluster);
    return asking.list;
  }
  const bool lone = model->kind == MODEL_QUEUE;
  ask_of_jobs(&asking, (Part){PART_MODEL}, lone);
  if (lone) ASK_MEANS(&asking, METRIC_UTILIZATION, METRIC_ABANDON);
  for (size_t i = 0; !lone && i < model->network.queue_count; i++) {
    ask_of_jobs(&asking, (Part){PART_QUEUE, i}, true);
    ASK_MEANS(&asking, METRIC_UTILIZATION, METRIC_ABANDON, METRIC_LOAD);
  }
  return asking.list;
}
