/* Which back ends a point's values came from, and what they warned of. */
#include "compiler/metrics.h"
#include "runtime/study/figures.h"

#include <stdlib.h>

static void add_caveat(Assembly *assembly, Span span, const char *help, const char *caveat) {
  assembly_warn(assembly, span, help, "%s", caveat);
  if (!assembly->point->caveat) assembly->point->caveat = caveat;
}

static void add_account(Assembly *assembly, const Account *account) {
  Worker *const worker = assembly->worker;
  Point *const point = assembly->point;
  const Model *const model = &account->instance->model;
  for (size_t i = 0; i < account->findings.sources.count; i++)
    LIST_PUSH(&worker->arena, point->models, account->findings.sources.items[i]);
  for (size_t i = 0; i < account->answers.count; i++) {
    const Answer *const answer = &account->answers.items[i];
    if (answer->status != ANSWER_GIVEN || !answer->reason ||
        account->questions.items[i].need == NEED_INCIDENTAL)
      continue;
    const char *const asked = question_text(&worker->arena, model, &account->questions.items[i]);
    add_caveat(assembly, model->span, NULL,
               arena_printf(&worker->arena, "`%s`: %s", asked, answer->reason));
  }
  if (!account->findings.unconverged) return;
  const Failure *const failure =
      worker_failure(worker, FAILURE_UNSOLVABLE, model->span,
                     account->findings.out_of_time ? "raise --time-limit or --tolerance" : NULL,
                     "the simulation of `%s` did not converge%s within the time limit", model->name,
                     account->findings.out_of_time ? "" : ", and would not");
  failure_report(failure, assembly->place, &assembly->diagnostics);
  if (point->status >= POINT_UNCONVERGED) return;
  point->status = POINT_UNCONVERGED;
  point->error = failure->message;
}

static int by_declaration(const void *left, const void *right) {
  const Account *const a = *(Account *const *)left, *const b = *(Account *const *)right;
  if (a->declaration != b->declaration) return a->declaration < b->declaration ? -1 : 1;
  return strverscmp(a->instance->model.name, b->instance->model.name);
}

typedef struct {
  Provenance source;
  size_t model, place; /* where its model first came, and where it did itself */
} RankedSource;

static bool is_simulation(const Provenance *source) {
  return strcmp(source->backend, BACKEND_NAMES[BACKEND_SIMULATION]) == 0;
}

static int by_model(const void *left, const void *right) {
  const RankedSource *const a = left, *const b = right;
  if (a->model != b->model) return a->model < b->model ? -1 : 1;
  const int order = is_simulation(&a->source) - is_simulation(&b->source);
  return order ? order : (a->place > b->place) - (a->place < b->place);
}

/* Puts a model's sources in a row, with simulation last, and keeps the first of each back end. */
static void merge_sources(Point *point, Arena *arena) {
  Provenance *const sources = point->models.items;
  const size_t count = point->models.count;
  RankedSource *const ranked = ARENA_NEW(arena, RankedSource, count);
  IndexMap firsts = {0};
  for (size_t i = 0; i < count; i++)
    ranked[i] =
        (RankedSource){sources[i], index_map_add_name(&firsts, arena, sources[i].model, i), i};
  qsort(ranked, count, sizeof *ranked, by_model);
  point->models.count = 0;
  for (size_t i = 0, first = 0; i < count; i++) {
    if (ranked[i].model != ranked[first].model) first = i;
    size_t same = first;
    while (strcmp(ranked[same].source.backend, ranked[i].source.backend) != 0) same++;
    if (same == i) sources[point->models.count++] = ranked[i].source;
  }
}

static void add_searched(Assembly *assembly, const Text *packed) {
  Arena *const arena = &assembly->worker->arena;
  const char *const bytes = ARENA_COPY(arena, char, packed->data, packed->length);
  for (ByteReader reader = {bytes}; reader.next < bytes + packed->length;)
    LIST_PUSH(arena, assembly->point->models, provenance_unpack(&reader, arena));
}

void assembly_add_sources(Assembly *assembly) {
  Worker *const worker = assembly->worker;
  LIST_OF(Account *) seen = {0};
  for (size_t i = 0; i < worker->docket.accounts.count; i++)
    if (worker->docket.accounts.items[i]->round == worker->docket.round)
      LIST_PUSH(&worker->arena, seen, worker->docket.accounts.items[i]);
  if (seen.count) qsort(seen.items, seen.count, sizeof(Account *), by_declaration);
  for (size_t i = 0; i < seen.count; i++) add_account(assembly, seen.items[i]);
  const size_t own = assembly->point->models.count;
  for (size_t i = worker->program->sweep_count; i < worker->program->variables.count; i++) {
    const Statement *const search = worker->program->variables.items[i].statement;
    add_searched(assembly, &worker->records[i].sources);
    if (search->kind != STATEMENT_FIND && (worker->open_searches & variable_bit(i)))
      add_caveat(assembly, search->span, "a longer run may part them: lower --tolerance",
                 arena_printf(&worker->arena,
                              "simulation cannot tell the best `%s` from another value",
                              search->name.text));
  }
  if (assembly->point->models.count > own) merge_sources(assembly->point, &worker->arena);
}
