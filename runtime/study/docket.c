#include "runtime/study/docket.h"

#include "compiler/metrics.h"
#include "compiler/real_text.h"

Account *docket_account(Docket *docket, const ModelInstance *instance) {
  size_t index = index_map_find_name(&docket->names, instance->model.name);
  if (index == NO_INDEX) {
    index = index_map_add_name(&docket->names, &docket->arena,
                               arena_string(&docket->arena, instance->model.name),
                               docket->accounts.count);
    const Account fresh = {.declaration = instance->declaration,
                           .accuracy = docket->pattern.accuracy};
    LIST_PUSH(&docket->arena, docket->accounts, ARENA_COPY(&docket->arena, Account, &fresh, 1));
  }
  Account *const account = docket->accounts.items[index];
  account->instance = instance;
  account->round = docket->round;
  return account;
}

static bool has_times(const Question *question) {
  return question->statistic == STATISTIC_PROBABILITY && metric_is_time(question->metric);
}

static bool has_argument(const Question *question) {
  return question->statistic == STATISTIC_QUANTILE ||
         question->statistic == STATISTIC_SERVICE_LEVEL;
}

void question_pack(Text *out, const Question *question) {
  const unsigned char tags[] = {(unsigned char)question->part.kind, (unsigned char)question->metric,
                                (unsigned char)question->statistic, question->joint};
  BYTES_PUT(out, tags);
  BYTES_PUT(out, question->part.index);
  if (has_argument(question)) {
    real_pack(out, question->argument);
  } else if (has_times(question)) {
    const TimeRange *const times = &question->times;
    const bool ends[] = {times->includes_low, times->includes_high, times->endless};
    BYTES_PUT(out, ends);
    real_pack(out, times->low);
    real_pack(out, times->high);
  } else if (question->statistic == STATISTIC_PROBABILITY) {
    BYTES_PUT(out, question->counts);
    BYTES_PUT(out, question->busy);
  }
}

size_t docket_pose(Docket *docket, Account *account, const Question *question) {
  Arena *const arena = &docket->arena;
  Text *const key = &docket->key;
  text_truncate(key, 0);
  question_pack(key, question);
  const size_t known = index_map_find(&account->index, key->data, key->length);
  if (known != NO_INDEX) {
    Question *const old = &account->questions.items[known];
    if (question->need <= old->need) return known;
    old->need = question->need;
    /* It is now wanted to the tolerance, which its last run did not know. */
    account->resample |=
        known < account->answers.count && answer_is_sampled(&account->answers.items[known]);
    return known;
  }
  Question kept = *question;
  if (has_argument(question)) kept.argument = real_copy(arena, question->argument);
  if (has_times(question)) {
    kept.times.low = real_copy(arena, question->times.low);
    kept.times.high = real_copy(arena, question->times.high);
  }
  LIST_PUSH(arena, account->questions, kept);
  return index_map_add(&account->index, arena, ARENA_COPY(arena, char, key->data, key->length),
                       key->length, account->questions.count - 1);
}

static bool is_main(Metric metric) {
  return metric == METRIC_JOBS || metric == METRIC_RESPONSE;
}

static bool is_standard(const Model *model, PartKind kind, Metric metric, StandardSet set) {
  if (!metric_applies(model, kind, metric)) return false;
  if (set == STANDARD_ALL) return kind != PART_SERVER;
  return kind == PART_MODEL &&
         (metric == METRIC_STABLE || (set == STANDARD_MAIN && is_main(metric)));
}

void docket_add_standard(Docket *docket, Account *account, StandardSet set) {
  if (account->standard_count) return;
  const Model *const model = &account->instance->model;
  Metric metrics[PART_QUEUE + 1][METRIC_COUNT];
  size_t counts[PART_QUEUE + 1] = {0};
  for (PartKind kind = PART_MODEL; kind <= PART_QUEUE; kind++) {
    for (Metric metric = 0; metric < METRIC_COUNT && part_count(model, kind); metric++)
      if (is_standard(model, kind, metric, set)) metrics[kind][counts[kind]++] = metric;
    account->standard_count += counts[kind] * part_count(model, kind);
  }
  account->standard_first = account->questions.count;
  LIST_RESERVE(&docket->arena, account->questions,
               account->questions.count + account->standard_count);
  for (PartKind kind = PART_MODEL; kind <= PART_QUEUE; kind++)
    for (size_t part = 0, parts = counts[kind] ? part_count(model, kind) : 0; part < parts; part++)
      for (size_t i = 0; i < counts[kind]; i++) {
        const Metric metric = metrics[kind][i];
        account->questions.items[account->questions.count++] = (Question){
            {kind, part},
            metric,
            .need = kind == PART_MODEL && is_main(metric) ? NEED_REPORTED : NEED_INCIDENTAL};
      }
}

static Value refusal(Docket *docket, Failure failure) {
  return value_failed(ARENA_COPY(&docket->arena, Failure, &failure, 1));
}

Value docket_instability(Docket *docket, const Account *account) {
  const Model *const model = &account->instance->model;
  return refusal(docket, (Failure){FAILURE_UNSTABLE, .span = model->span,
                                   arena_printf(&docket->arena, "`%s` is unstable: %s", model->name,
                                                account->findings.instability),
                                   account->findings.instability_help});
}

Value docket_value(Docket *docket, const Account *account, size_t question, Span span) {
  if (question >= account->answers.count) return value_number(real_unknown(), 0);
  const Answer *const answer = &account->answers.items[question];
  if (answer->status == ANSWER_GIVEN) return value_number(answer->value, 0);
  if (answer->status == ANSWER_UNSTABLE) return docket_instability(docket, account);
  const char *const asked =
      question_text(&docket->arena, &account->instance->model, &account->questions.items[question]);
  const char *const reason = answer->reason ? answer->reason : "no back end gave it";
  return refusal(docket,
                 (Failure){answer->status == ANSWER_IMPRECISE ? FAILURE_OPEN : FAILURE_UNSOLVABLE,
                           DOUBT_DIGITS, span,
                           arena_printf(&docket->arena,
                                        answer->status == ANSWER_UNDEFINED ? "`%s` has no value: %s"
                                                                           : "cannot give `%s`: %s",
                                        asked, reason)});
}

static Value consult(Oracle *oracle, const ModelInstance *model, const Question *question,
                     Span span) {
  Docket *const docket = (Docket *)oracle;
  Account *const account = docket_account(docket, model);
  account->asked_stable |= question->metric == METRIC_STABLE;
  Question posed = *question;
  if (docket->glancing) posed.need = NEED_CHECKED;
  return docket_value(docket, account, docket_pose(docket, account, &posed), span);
}

void docket_init(Docket *docket, const Evaluator *evaluator, const Options *options) {
  *docket = (Docket){{consult}, evaluator, options, options_problem(options, NULL)};
}

void docket_clear(Docket *docket) {
  arena_reset(&docket->arena);
  docket->accounts.count = docket->accounts.capacity = 0;
  docket->names = (IndexMap){0};
}

void docket_free(Docket *docket) {
  arena_free(&docket->arena);
  text_free(&docket->key);
}
