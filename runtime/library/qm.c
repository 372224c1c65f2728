#include "runtime/qm.h"

#include "runtime/library/value_table.h"
#include "runtime/spec.h"

#include <fenv.h>
#include <stdlib.h>

typedef struct {
  const OptionInfo *option; /* NULL for a param */
  Text text;                /* the option's value, or "name=expression" */
} Override;

struct qm_spec {
  Arena arena;
  SpecRequest request; /* without the overrides */
  LIST_OF(Override) overrides;
  Spec *compiled; /* with them; NULL after memory ran out */
  Arena lists;    /* of its request */
  ValueTable table;
  Text diagnostics;
  bool out_of_memory;
};

/* What a call has been given. */
typedef struct {
  const char *name, *text;
  size_t size;
} Call;

typedef Outcome Operation(qm_spec *spec, const Call *call);

/* Gives the caller back its own floating-point and MPFR settings, and turns exhaustion into a
 * status. */
static qm_status guarded(Operation *operation, qm_spec *spec, Call call) {
  if (!spec) return QM_BAD_INPUT;
  const mpfr_exp_t least = mpfr_get_emin(), greatest = mpfr_get_emax();
  const mpfr_flags_t flags = mpfr_flags_save();
  /* The error bounds count on rounding to nearest. */
  fenv_t environment;
  fegetenv(&environment);
  fesetenv(FE_DFL_ENV);
  jmp_buf guard;
  jmp_buf *const outer = memory_guard(&guard);
  volatile Outcome outcome = OUTCOME_UNSOLVABLE;
  text_truncate(&spec->diagnostics, 0);
  spec->out_of_memory = false;
  if (setjmp(guard) == 0) {
    real_prepare_thread();
    outcome = operation(spec, &call);
  } else {
    spec->out_of_memory = true;
    spec->compiled = NULL; /* it may be half changed, so it is abandoned rather than freed */
  }
  memory_guard(outer);
  mpfr_set_emin(least);
  mpfr_set_emax(greatest);
  mpfr_flags_restore(flags, MPFR_FLAGS_ALL);
  fesetenv(&environment);
  return (qm_status)outcome;
}

static void apply(SpecRequest *request, Arena *arena, const Override *override) {
  if (override->option)
    LIST_PUSH(arena, request->flags, (Flag){override->option, text_string(&override->text)});
  else
    LIST_PUSH(arena, request->definitions, text_string(&override->text));
}

/* Compiles with the overrides, but with `change` for the one at `place`; keeps what compiles. */
static Outcome recompile(qm_spec *spec, size_t place, const Override *change) {
  SpecRequest request = spec->request;
  Arena lists = {0};
  for (size_t i = 0; i < spec->overrides.count; i++)
    if (i != place) apply(&request, &lists, &spec->overrides.items[i]);
  if (change) apply(&request, &lists, change);
  Spec *discarded = spec_open(&request);
  const Outcome outcome = spec_diagnostics(discarded)->outcome;
  diagnostics_render(&spec->diagnostics, spec_diagnostics(discarded));
  if (outcome == OUTCOME_OK) {
    Spec *const old = spec->compiled;
    const Arena old_lists = spec->lists;
    spec->compiled = discarded;
    spec->lists = lists;
    discarded = old;
    lists = old_lists;
  }
  spec_close(discarded);
  arena_free(&lists);
  return outcome;
}

static Outcome compile(qm_spec *spec, const Call *call) {
  spec->request = (SpecRequest){arena_string(&spec->arena, call->name ? call->name : "<text>"),
                                arena_substring(&spec->arena, call->text, call->size), call->size,
                                .defaults = options_default()};
  return recompile(spec, NO_INDEX, NULL);
}

static bool same_target(const Override *a, const Override *b) {
  if (a->option || b->option) return a->option == b->option;
  return strncmp(a->text.data, b->text.data, strcspn(a->text.data, "=") + 1) == 0;
}

/* A new value replaces the old, so that a long loop of them does not grow. */
static Outcome change(qm_spec *spec, Override override) {
  size_t place = 0;
  while (place < spec->overrides.count && !same_target(&spec->overrides.items[place], &override))
    place++;
  const Outcome outcome = recompile(spec, place, &override);
  if (outcome != OUTCOME_OK) {
    text_free(&override.text);
  } else if (place < spec->overrides.count) {
    text_free(&spec->overrides.items[place].text);
    spec->overrides.items[place] = override;
  } else {
    LIST_PUSH(&spec->arena, spec->overrides, override);
  }
  return outcome;
}

static Outcome refuse(qm_spec *spec, Outcome outcome, const char *message) {
  diagnostic_render(&spec->diagnostics,
                    &(Diagnostic){outcome, .path = spec->request.path, message});
  return outcome;
}

static Outcome set_param(qm_spec *spec, const Call *call) {
  if (!call->name || !call->text)
    return refuse(spec, OUTCOME_BAD_INPUT, "a param needs a name and a value");
  Override override = {0};
  text_printf(&override.text, "%s=%s", call->name, call->text);
  return change(spec, override);
}

static Outcome set_option(qm_spec *spec, const Call *call) {
  if (!call->name || !call->text)
    return refuse(spec, OUTCOME_BAD_INPUT, "an option needs a name and a value");
  Override override = {option_find(call->name)};
  Options tried = spec->request.defaults;
  Text error = {0};
  Outcome outcome = OUTCOME_BAD_INPUT;
  if (override.option)
    outcome = option_set(&tried, override.option, call->text, &error);
  else
    text_printf(&error, "there is no option `%s`", call->name);
  if (outcome != OUTCOME_OK) refuse(spec, outcome, text_string(&error));
  text_free(&error);
  if (outcome != OUTCOME_OK) return outcome;
  text_add(&override.text, call->text);
  return change(spec, override);
}

static Outcome solve(qm_spec *spec, const Call *call) {
  (void)call;
  value_table_free(&spec->table);
  Outcome outcome = spec->compiled ? OUTCOME_OK : recompile(spec, NO_INDEX, NULL);
  if (outcome != OUTCOME_OK) return outcome;
  spec->table = value_table_new(spec_options(spec->compiled));
  outcome = spec_run(spec->compiled, &(RunSettings){0}, &spec->table.sink);
  failures_finish(&spec->table.failures);
  text_add(&spec->diagnostics, text_string(&spec->table.failures.messages));
  text_add(&spec->diagnostics, text_string(&spec->table.failures.expectations));
  return outcome;
}

const char *qm_version(void) {
  return QM_VERSION;
}

qm_status qm_compile(const char *path, const char *text, size_t size, qm_spec **spec) {
  if (!spec) return QM_BAD_INPUT;
  *spec = calloc(1, sizeof **spec);
  return *spec ? guarded(compile, *spec, (Call){path, text, text ? size : 0}) : QM_UNSOLVABLE;
}

void qm_free(qm_spec *spec) {
  if (!spec) return;
  spec_close(spec->compiled);
  for (size_t i = 0; i < spec->overrides.count; i++) text_free(&spec->overrides.items[i].text);
  value_table_free(&spec->table);
  text_free(&spec->diagnostics);
  arena_free(&spec->lists);
  arena_free(&spec->arena);
  free(spec);
}

qm_status qm_set_param(qm_spec *spec, const char *name, const char *expression) {
  return guarded(set_param, spec, (Call){name, expression});
}

qm_status qm_set_option(qm_spec *spec, const char *name, const char *value) {
  return guarded(set_option, spec, (Call){name, value});
}

qm_status qm_solve(qm_spec *spec) {
  return guarded(solve, spec, (Call){0});
}

size_t qm_point_count(const qm_spec *spec) {
  return spec ? spec->table.rows.count : 0;
}

const qm_value *qm_value_at(const qm_spec *spec, size_t point, size_t index) {
  if (point >= qm_point_count(spec)) return NULL;
  const ValueRow *const row = &spec->table.rows.items[point];
  return index < row->values.count ? &row->values.items[index] : NULL;
}

const qm_value *qm_value_named(const qm_spec *spec, size_t point, const char *name) {
  if (point >= qm_point_count(spec) || !name) return NULL;
  return qm_value_at(spec, point, index_map_find_name(&spec->table.rows.items[point].names, name));
}

const char *qm_diagnostics(const qm_spec *spec) {
  return !spec || spec->out_of_memory ? "error: out of memory\n" : text_string(&spec->diagnostics);
}
