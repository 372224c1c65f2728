#include "runtime/study/compiled_spec.h"
#include "runtime/study/figures.h"
#include "runtime/study/search.h"

#include <stdlib.h>
#include <string.h>

enum { SHOWN_DIGITS = 10 };

const char *spec_place(Spec *spec) {
  Worker *const worker = &spec->worker;
  Text place = {0};
  for (size_t i = 0; i < spec->program.variables.count; i++) {
    const size_t param = spec->program.variables.items[i].param;
    if (worker->evaluator.settings[i].kind == SETTING_DECLARED) continue;
    const Value value = evaluator_slot(&worker->evaluator, param)->whole;
    if (value_is_failed(value)) continue;
    text_printf(&place, "%s%s = ", place.length ? ", " : "",
                spec->program.declarations.items[param].name);
    value_format_in(&place, value,
                    evaluator_unit_of(&worker->evaluator, &spec->program.variables.items[i]),
                    SHOWN_DIGITS);
  }
  return text_finish(&place, &worker->arena);
}

static void spec_report(Spec *spec, const Failure *failure) {
  failure = failure_copy(&spec->worker.arena, failure);
  failure_report(failure, failure->kind == FAILURE_TYPE ? NULL : spec_place(spec),
                 &spec->diagnostics);
}

bool spec_start_searches(Spec *spec, size_t item) {
  Worker *const worker = &spec->worker;
  bool has_more = false;
  for (size_t i = spec->program.sweep_count; i < spec->program.variables.count; i++) {
    const Variable *const study = &spec->program.variables.items[i];
    const Value domain = search_domain(worker, i);
    int power = 0;
    if (value_is_failed(domain) && domain.failure->kind != FAILURE_OPEN)
      spec_report(spec, domain.failure);
    if (domain.kind != VALUE_LIST || !domain.list->count) continue;
    Setting setting = {SETTING_ITEM, item < domain.list->count ? item : domain.list->count - 1};
    if (study->statement->kind == STATEMENT_FIND) {
      const Value *const ends = domain.list->items;
      if (ends[0].kind != VALUE_NUMBER || ends[1].kind != VALUE_NUMBER ||
          !common_dimension(ends[0], ends[1], &power)) {
        diagnostics_error(&spec->diagnostics, study->statement->domain->span, NULL,
                          "the ends must be finite numbers of one dimension");
        continue;
      }
      const Calculator calculator = {&worker->arena, worker->evaluator.precision};
      const Real sum = real_add(calculator, ends[0].number, ends[1].number);
      setting =
          (Setting){SETTING_NUMBER,
                    .number = value_number(real_div(calculator, sum, real_integer(2)), power)};
    }
    has_more |= setting.kind == SETTING_ITEM && item + 1 < domain.list->count;
    evaluator_set(&worker->evaluator, i, setting);
  }
  return has_more;
}

static void check_declarations(Spec *spec) {
  Worker *const worker = &spec->worker;
  for (size_t i = 0; i < spec->program.declarations.count; i++) {
    const Declaration *const declaration = &spec->program.declarations.items[i];
    const Directory *const directory = &evaluator_slot(&worker->evaluator, i)->directory;
    const bool searched = declaration->variables >> spec->program.sweep_count;
    for (size_t k = 0; k < directory->instances.count && !spec->diagnostics.dropped; k++) {
      const Instance *const instance = &directory->instances.items[k];
      const Failure *failure = value_is_failed(instance->value) ? instance->value.failure : NULL;
      if (declaration->kind == DECLARATION_REPORT && !failure)
        failure = unshowable(worker, instance->statement->value->span, instance->value);
      /* An output need make sense only at the value that a search ends on. */
      if (failure && failure->kind != FAILURE_OPEN &&
          (!searched || failure->kind == FAILURE_TYPE || declaration->kind == DECLARATION_MODEL))
        spec_report(spec, failure);
    }
  }
}

static void check_point(Spec *spec, size_t point) {
  grid_enter(&spec->grid, point, &spec->worker);
  spec_start_searches(spec, 0);
  check_declarations(spec);
}

static bool last_point_is_valid(Spec *spec) {
  const Diagnostics kept = spec->diagnostics;
  spec->diagnostics = (Diagnostics){0};
  check_point(spec, spec->grid.count - 1);
  const bool valid = spec->diagnostics.outcome == OUTCOME_OK;
  diagnostics_free(&spec->diagnostics);
  spec->diagnostics = kept;
  return valid;
}

static void check(Spec *spec, bool marks_invalid_rows) {
  Worker *const worker = &spec->worker;
  worker->evaluator.oracle = NULL;
  worker_begin_point(worker);
  const Failure *const failure = grid_build(&spec->grid, worker, &spec->program.arena);
  if (failure) {
    if (failure->kind != FAILURE_OPEN || spec->diagnostics.outcome == OUTCOME_OK)
      failure_report(failure, NULL, &spec->diagnostics);
    return;
  }
  const bool may_be_a_row = marks_invalid_rows && spec->grid.count > 1;
  if (!may_be_a_row || !last_point_is_valid(spec)) check_point(spec, 0);
  worker->evaluator.oracle = &worker->docket.oracle;
}

Spec *spec_open(const SpecRequest *request) {
  real_prepare_thread();
  Spec *const spec = MEMORY_NEW(Spec, 1);
  spec->path = request->path;
  spec->options = request->defaults;
  const ProgramText text = {request->path,
                            request->bytes,
                            request->size,
                            request->definitions,
                            request->optional_definitions,
                            request->reports};
  const bool evaluable = program_compile(&spec->program, &text, &spec->diagnostics);
  spec_apply_options(spec, request);
  if (!evaluable || spec->diagnostics.dropped) return spec;
  worker_init(&spec->worker, &spec->program, &spec->options);
  check(spec, request->marks_invalid_rows);
  return spec;
}

void spec_close(Spec *spec) {
  if (!spec) return;
  if (spec->worker.program) worker_free(&spec->worker);
  arena_free(&spec->program.arena);
  diagnostics_free(&spec->diagnostics);
  free(spec);
}

const Diagnostics *spec_diagnostics(const Spec *spec) {
  return &spec->diagnostics;
}

const Options *spec_options(const Spec *spec) {
  return &spec->options;
}

size_t spec_point_count(const Spec *spec) {
  return spec->grid.count;
}

bool spec_has_param(const Spec *spec, const char *name) {
  const size_t index = index_map_find_name(&spec->program.names, name);
  return index != NO_INDEX && spec->program.declarations.items[index].kind == DECLARATION_PARAM;
}

Outcome spec_run(Spec *spec, const RunSettings *settings, PointSink *sink) {
  return grid_run(&spec->grid, &spec->worker, settings, sink);
}

typedef struct {
  Goal goal;
  ModelList models;
  const Failure *failure;
} Census;

static void look_at_models(Goal *goal, Worker *worker) {
  Census *const census = (Census *)goal;
  *census = (Census){census->goal};
  for (size_t i = 0; i < worker->program->declarations.count; i++) {
    if (worker->program->declarations.items[i].kind != DECLARATION_MODEL) continue;
    const Directory *const directory = &evaluator_slot(&worker->evaluator, i)->directory;
    for (size_t k = 0; k < directory->instances.count; k++) {
      const Value model = directory->instances.items[k].value;
      want_decided(worker, i, model);
      if (value_is_failed(model))
        census->failure = model.failure;
      else
        LIST_PUSH(&worker->arena, census->models, &model.reference.instance->model);
    }
  }
}

bool spec_models(Spec *spec, bool search, ModelList *models) {
  Worker *const worker = &spec->worker;
  grid_enter(&spec->grid, 0, worker);
  Census census = {{look_at_models}, .failure = search ? search_all(worker, 0).failure : NULL};
  if (!census.failure) worker_settle(worker, &census.goal);
  if (census.failure && !search) {
    spec_start_searches(spec, 0);
    worker_settle(worker, &census.goal);
  }
  if (census.failure) spec_report(spec, census.failure);
  *models = census.models;
  return !census.failure;
}
