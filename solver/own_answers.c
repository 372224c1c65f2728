#include "solver/own_answers.h"

#include "solver/structure/totals.h"

enum {
  /* No result within the limits has a degree above 2^64 in the inputs and the gaps. */
  DEGREE_BITS = 64,
  WIDE_MARGIN_BITS = 8,
};

Stability planner_stability(const Model *model, Arena *arena) {
  switch (model->kind) {
  case MODEL_CLUSTER: return cluster_stability(model, arena);
  case MODEL_QUEUE: return queue_stability(model, arena);
  case MODEL_NETWORK: return network_stability(model, arena);
  case MODEL_MULTIPROCESSOR:
  case MODEL_CHAIN: break;
  }
  return (Stability){STABILITY_STABLE};
}

static void scale_queue(Calculator calculator, Queue *queue, Real factor) {
  if (real_is_zero(queue->arrivals)) return;
  queue->arrivals = real_mul(calculator, queue->arrivals, factor);
  queue->interarrival.mean = real_div(calculator, queue->interarrival.mean, factor);
}

/* With every arrival rate times 1 + sign * 2^-bits. */
static StabilityVerdict stability_nearby(Model model, Arena *arena, int sign, long bits) {
  const Calculator calculator = {arena, GMP_NUMB_BITS};
  const Real change = real_power(calculator, real_integer(2), -bits);
  const Real factor = (sign > 0 ? real_add : real_sub)(calculator, real_integer(1), change);
  if (model.kind == MODEL_QUEUE) scale_queue(calculator, &model.queue, factor);
  if (model.kind == MODEL_NETWORK) {
    Queue *const queues = ARENA_COPY(arena, Queue, model.network.queues, model.network.queue_count);
    for (size_t i = 0; i < model.network.queue_count; i++)
      scale_queue(calculator, &queues[i], factor);
    model.network.queues = queues;
  }
  if (model.kind == MODEL_CLUSTER) {
    JobClass *const classes =
        ARENA_COPY(arena, JobClass, model.cluster.classes, model.cluster.class_count);
    for (size_t i = 0; i < model.cluster.class_count; i++)
      classes[i].arrivals = real_mul(calculator, classes[i].arrivals, factor);
    model.cluster.classes = classes;
  }
  return planner_stability(&model, arena).verdict;
}

bool assess_model(const Model *model, Arena *arena, Verdict *verdict) {
  verdict->stability = planner_stability(model, arena);
  if (!model->input_bits) return true;
  const long spare = model->input_bits - DEGREE_BITS;
  if (spare <= 3L * WIDE_MARGIN_BITS) return false;
  verdict->input_bits = spare;
  if (verdict->stability.verdict == STABILITY_UNSTABLE)
    return stability_nearby(*model, arena, -1, spare) == STABILITY_UNSTABLE;
  /* If it stays stable with 2^-margin more load, no gap magnifies an error by more than 2^margin;
   * a tail's decay takes that factor twice. */
  for (long margin = WIDE_MARGIN_BITS; 3 * margin < spare; margin *= 2) {
    verdict->input_bits = spare - 2 * margin;
    if (stability_nearby(*model, arena, 1, margin) == verdict->stability.verdict) return true;
  }
  return false;
}

static Real queue_load(Calculator calculator, const Queue *queue) {
  if (queue->servers == UNLIMITED) return real_integer(0);
  const Real sources = real_integer(queue->population == UNLIMITED ? 1 : queue->population);
  const Real work = real_mul(calculator, queue->arrivals, queue->service.mean);
  return real_div(calculator, real_mul(calculator, work, sources), real_integer(queue->servers));
}

static bool is_overloaded(const Stability *stability, Part part) {
  for (size_t i = 0; i < stability->parts.count; i++)
    if (stability->parts.items[i] == part.index) return true;
  return false;
}

Answer own_answer(const Model *model, const Question *question, const Stability *stability,
                  Arena *arena) {
  const Calculator calculator = {arena, GMP_NUMB_BITS};
  const bool unstable = stability->verdict == STABILITY_UNSTABLE;
  if (question->metric == METRIC_LOAD && model->kind != MODEL_NETWORK)
    return answer_given(model->kind == MODEL_QUEUE ? queue_load(calculator, &model->queue)
                                                   : cluster_load(&model->cluster, arena));
  if (question->metric == METRIC_STABLE && stability->verdict == STABILITY_STABLE)
    return answer_given(real_integer(1));
  if (question->metric == METRIC_STABLE && unstable &&
      (question->part.kind == PART_MODEL || is_overloaded(stability, question->part)))
    return answer_given(real_integer(0));
  return unstable ? answer_refused(ANSWER_UNSTABLE, stability->reason) : (Answer){ANSWER_PENDING};
}
