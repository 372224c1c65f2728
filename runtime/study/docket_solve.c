/* Solving a docket's questions, and solving them again where the answers fell short. */
#include "runtime/study/docket.h"

#include "compiler/real_text.h"

/* Each further run halves an interval, and all before it cost a third as much. */
enum { EVENT_GROWTH = 4 };

typedef enum { PASS_NEW, PASS_SHARPEN, PASS_RESAMPLE } Pass;

/* False if no other point could pose the same problem, or if that cannot be told. */
static bool identify(Docket *docket, const Account *account, const Problem *problem,
                     Policy policy) {
  const Evaluator *const evaluator = docket->evaluator;
  const Program *const program = evaluator->program;
  const VariableSet variables = program->declarations.items[account->declaration].variables;
  const Slot *const slot = &evaluator->slots[account->declaration];
  if (!docket->memo || slot->asked || problem->sampling.trace ||
      (size_t)__builtin_popcountll(variables) == program->variables.count)
    return false;
  Text *const key = &docket->key;
  text_truncate(key, 0);
  bytes_put_string(key, problem->model->name);
  for (size_t i = 0; i < program->variables.count; i++) {
    const Setting *const setting = &evaluator->settings[i];
    if (!(variables & variable_bit(i))) continue;
    BYTES_PUT(key, setting->kind);
    BYTES_PUT(key, setting->item);
    if (setting->kind == SETTING_NUMBER) real_pack(key, setting->number.number);
  }
  const long terms[] = {
      slot->inexact ? evaluator->precision : 0, problem->accuracy.bits, problem->accuracy.rational,
      (long)problem->sampling.least_events,     policy.backend,         policy.forbid_simulation};
  BYTES_PUT(key, terms);
  BYTES_PUT(key, problem->limit.seconds);
  for (size_t i = 0; i < problem->question_count; i++) {
    question_pack(key, &problem->questions[i]);
    BYTES_PUT(key, problem->questions[i].need);
  }
  return true;
}

static bool can_sharpen(const Answer *answer) {
  return answer->status == ANSWER_IMPRECISE ||
         (answer->status == ANSWER_GIVEN && !answer_is_sampled(answer) &&
          !real_is_exact(answer->value));
}

static void note_source(Docket *docket, Findings *known, Provenance source) {
  size_t place = 0;
  while (place < known->sources.count &&
         strcmp(known->sources.items[place].backend, source.backend) != 0)
    place++;
  if (place < known->sources.count) {
    if (!source.reason) source.reason = known->sources.items[place].reason;
    known->sources.items[place] = source;
    return;
  }
  LIST_PUSH(&docket->arena, known->sources, source);
  /* Simulation stays last, as the least exact. */
  if (place &&
      strcmp(known->sources.items[place - 1].backend, BACKEND_NAMES[BACKEND_SIMULATION]) == 0) {
    known->sources.items[place] = known->sources.items[place - 1];
    known->sources.items[place - 1] = source;
  }
}

static void merge_findings(Docket *docket, Findings *known, const Findings *found) {
  for (size_t i = 0; i < found->sources.count; i++)
    note_source(docket, known, found->sources.items[i]);
  if (found->instability) {
    known->instability = found->instability;
    known->instability_help = found->instability_help;
  }
  if (found->events > known->events) known->events = found->events;
  known->futile |= found->futile;
  known->unconverged |= found->unconverged;
}

static Findings solve(Docket *docket, const Account *account, Pass pass, const Question *questions,
                      size_t count) {
  Problem problem = docket->pattern;
  problem.model = &account->instance->model;
  problem.questions = questions;
  problem.question_count = count;
  problem.accuracy = account->accuracy;
  Policy policy = options_policy(docket->options, problem.model);
  if (pass == PASS_SHARPEN) {
    problem.limit.seconds = account->budget;
    /* Digits cannot be had by simulation, unless no answer was given at all. */
    policy.forbid_simulation |= account->findings.sources.count > 0;
  }
  if (pass == PASS_RESAMPLE) {
    policy.backend = BACKEND_SIMULATION;
    problem.sampling.least_events = EVENT_GROWTH * account->findings.events;
  }
  if (identify(docket, account, &problem, policy))
    return memo_find_out(docket->memo, &docket->key, &problem, policy, &docket->arena);
  return find_out(&problem, policy, &docket->arena);
}

static void solve_new(Docket *docket, Account *account) {
  const size_t first = account->answers.count, count = account->questions.count - first;
  const Findings found = solve(docket, account, PASS_NEW, account->questions.items + first, count);
  if (!first) {
    account->answers.items = found.answers;
    account->answers.count = account->answers.capacity = count;
  }
  for (size_t i = 0; first && i < count; i++)
    LIST_PUSH(&docket->arena, account->answers, found.answers[i]);
  account->findings.out_of_time |= found.out_of_time;
  merge_findings(docket, &account->findings, &found);
}

static bool improves(const Answer *fresh, const Answer *old, Pass pass) {
  if (old->status != ANSWER_GIVEN) return true;
  if (fresh->status != ANSWER_GIVEN)
    return pass == PASS_RESAMPLE && fresh->status != ANSWER_PENDING;
  return pass == PASS_RESAMPLE || !(real_accuracy(fresh->value) < real_accuracy(old->value));
}

static void solve_again(Docket *docket, Account *account, Pass pass) {
  IndexList places = {0};
  LIST_OF(Question) questions = {0};
  for (size_t i = 0; i < account->answers.count; i++) {
    if (!(pass == PASS_SHARPEN ? can_sharpen : answer_is_sampled)(&account->answers.items[i]))
      continue;
    Question question = account->questions.items[i];
    if (question.need == NEED_INCIDENTAL && account->answers.items[i].status == ANSWER_GIVEN)
      question.need = NEED_CHECKED;
    LIST_PUSH(&docket->arena, places, i);
    LIST_PUSH(&docket->arena, questions, question);
  }
  if (!places.count) return;
  const Findings found = solve(docket, account, pass, questions.items, questions.count);
  account->findings.out_of_time |= found.out_of_time;
  /* A run that the deadline cut short may know less than the one before. */
  if (found.out_of_time && found.events < account->findings.events) return;
  for (size_t i = 0; i < places.count; i++)
    if (improves(&found.answers[i], &account->answers.items[places.items[i]], pass))
      account->answers.items[places.items[i]] = found.answers[i];
  merge_findings(docket, &account->findings, &found);
}

bool docket_solve(Docket *docket) {
  bool worked = false;
  for (size_t i = 0; i < docket->accounts.count; i++) {
    Account *const account = docket->accounts.items[i];
    if (account->round != docket->round) continue;
    const bool has_new = account->answers.count < account->questions.count;
    if (account->sharpen) solve_again(docket, account, PASS_SHARPEN);
    if (account->resample) solve_again(docket, account, PASS_RESAMPLE);
    account->accuracy.rational = docket->pattern.accuracy.rational;
    if (has_new) solve_new(docket, account);
    worked |= has_new || account->sharpen || account->resample;
    account->sharpen = account->resample = false;
  }
  return worked;
}

void docket_sharpen(Docket *docket, const bool *declarations, Accuracy accuracy, double budget) {
  for (size_t i = 0; i < docket->accounts.count; i++) {
    Account *const account = docket->accounts.items[i];
    if (!declarations[account->declaration]) continue;
    account->sharpen = true;
    account->accuracy = accuracy;
    account->budget = budget;
  }
}

bool docket_resample(Docket *docket, const bool *declarations) {
  bool any = false;
  for (size_t i = 0; i < docket->accounts.count && !docket->pattern.sampling.events; i++) {
    Account *const account = docket->accounts.items[i];
    if (!declarations[account->declaration] || account->findings.out_of_time ||
        account->findings.futile)
      continue;
    for (size_t answer = 0; answer < account->answers.count; answer++)
      account->resample |= answer_is_sampled(&account->answers.items[answer]);
    any |= account->resample;
  }
  return any;
}
