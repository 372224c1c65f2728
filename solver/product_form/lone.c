#include "solver/product_form/lone.h"

#include "solver/structure/traffic.h"

#include <math.h>
#include <string.h>

const char *lone_refusal(const Model *model, const Question *question, int64_t servers) {
  Arena unused = {0};
  Model lone = network_lone_queue(model, question->part.index, real_integer(1), &unused);
  arena_free(&unused);
  lone.queue.servers = servers;
  Question own = *question;
  own.part = (Part){PART_MODEL, 0};
  return BIRTH_DEATH_BACKEND.refuses_question(&lone, &own);
}

Lones lones_new(const Network *network, Arena *arena) {
  return (Lones){ARENA_NEW(arena, Lone *, network->queue_count), network->queue_count, arena};
}

Lone *lones_open(const Lones *lones, const Model *model, size_t queue, Inflow inflow) {
  if (!lones->queues[queue]) {
    lones->queues[queue] = ARENA_NEW(lones->arena, Lone, 1);
    lones->queues[queue]->inflow = inflow;
    lones->queues[queue]->model = network_lone_queue(model, queue, inflow.rate, lones->arena);
  }
  return lones->queues[queue];
}

void lones_ask(const Lones *lones, Lone *lone, Question question, size_t origin) {
  question.part = (Part){PART_MODEL, 0};
  LIST_PUSH(lones->arena, lone->questions, question);
  LIST_PUSH(lones->arena, lone->origins, origin);
}

void lones_plan(const Lones *lones, const Problem *problem, Accuracy accuracy, Plan *plan) {
  double bytes = 0;
  for (size_t i = 0; i < lones->count && !plan->refusal; i++) {
    Lone *const lone = lones->queues[i];
    if (!lone) continue;
    lone->problem = *problem;
    lone->problem.model = &lone->model;
    lone->problem.questions = lone->questions.items;
    lone->problem.question_count = lone->questions.count;
    lone->problem.accuracy = accuracy;
    lone->plan = BIRTH_DEATH_BACKEND.plan(&lone->problem, lones->arena);
    if (lone->plan.refusal)
      plan->refusal =
          arena_printf(lones->arena, "at queue `%s`, %s", lone->model.name, lone->plan.refusal);
    plan->cost.seconds += lone->plan.cost.seconds;
    bytes = fmax(bytes, lone->plan.cost.bytes);
  }
  plan->cost.bytes += bytes;
}

const Answer *lone_solve(const Lone *lone, Arena *arena, Solution *solution) {
  Arena scratch = {0};
  const Calculator calculator = {&scratch, lone->inflow.bits + GMP_NUMB_BITS};
  Answer *const answers = ARENA_NEW(arena, Answer, lone->questions.count);
  Solution own = {.answers = answers, .method = lone->plan.method};
  BIRTH_DEATH_BACKEND.solve(&lone->problem, &lone->plan, &scratch, &own);
  for (size_t i = 0; i < lone->questions.count; i++) {
    if (answers[i].status == ANSWER_GIVEN && lone->inflow.bits && !real_is_zero(answers[i].value))
      answers[i].value = real_widen(calculator, answers[i].value, lone->inflow.bits);
    if (answers[i].status == ANSWER_GIVEN) answers[i].value = real_copy(arena, answers[i].value);
    if (answers[i].reason) answers[i].reason = arena_string(arena, answers[i].reason);
    if (lone->origins.items[i] != NO_INDEX) solution->answers[lone->origins.items[i]] = answers[i];
  }
  if (own.arithmetic && strncmp(own.arithmetic, "mpfr", strlen("mpfr")) == 0)
    solution->arithmetic = arena_string(arena, own.arithmetic);
  arena_free(&scratch);
  return answers;
}
