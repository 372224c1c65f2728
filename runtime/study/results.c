#include "runtime/study/results.h"

#include "compiler/evaluate/expand.h"
#include "runtime/study/figures.h"
#include "runtime/study/search.h"
#include "runtime/study/widen.h"

enum { ROOT_ATTEMPTS = 3 };

/* What a point is to show. */
typedef struct {
  Goal goal;
  IndexList outputs; /* the reports, or a plot's x and ys */
  bool checks;
  bool standard, standard_shown;
  StandardSet standard_set;
} Contents;

static const Declaration *declaration_at(const Worker *worker, size_t index) {
  return &worker->program->declarations.items[index];
}

static const Directory *instances_of(Worker *worker, size_t declaration) {
  return &evaluator_slot(&worker->evaluator, declaration)->directory;
}

static void add_plotted(Worker *worker, const Plot *plot, Contents *contents) {
  const Program *const program = worker->program;
  const PlotDeclaration *chosen = NULL;
  for (size_t i = 0; i < program->plots.count; i++)
    if (program->plots.items[i].block == plot->block) chosen = &program->plots.items[i];
  const bool has_x = chosen && chosen->settings[KEY_X] != NO_INDEX;
  LIST_PUSH(&worker->arena, contents->outputs,
            has_x ? chosen->settings[KEY_X] : program->variables.items[0].param);
  for (size_t i = 0; chosen && i < chosen->ys.count; i++)
    LIST_PUSH(&worker->arena, contents->outputs, chosen->ys.items[i]);
}

static void look_at_contents(Goal *goal, Worker *worker);

static Contents contents_for(Worker *worker, const RunSettings *settings) {
  const Program *const program = worker->program;
  Contents contents = {{look_at_contents}, .checks = !settings->plot, .standard_set = STANDARD_ALL};
  if (settings->plot) add_plotted(worker, settings->plot, &contents);
  if (contents.outputs.count > 1) return contents;
  bool has_checks = false;
  for (size_t i = 0; i < program->declarations.count; i++) {
    has_checks |= declaration_at(worker, i)->kind == DECLARATION_EXPECT;
    if (declaration_at(worker, i)->kind == DECLARATION_REPORT)
      LIST_PUSH(&worker->arena, contents.outputs, i);
  }
  contents.standard = !program->has_reports || (worker->options->all && !settings->plot);
  contents.standard_shown = !settings->checks_only;
  if (settings->plot || settings->checks_only)
    contents.standard_set = settings->plot || !has_checks ? STANDARD_MAIN : STANDARD_STABILITY;
  return contents;
}

static void look_at_standard(const Contents *contents, Worker *worker, size_t declaration,
                             Value model) {
  want_decided(worker, declaration, model);
  if (value_is_failed(model)) return;
  Account *const account = docket_account(&worker->docket, model.reference.instance);
  docket_add_standard(&worker->docket, account, contents->standard_set);
  const size_t end = account->standard_first + account->standard_count;
  for (size_t i = account->standard_first; i < end && i < account->answers.count; i++) {
    const Answer *const answer = &account->answers.items[i];
    if (answer->status == ANSWER_IMPRECISE) want_more(worker, declaration, DOUBT_DIGITS);
    if (answer->status == ANSWER_GIVEN && contents->standard_shown)
      want_digits(worker, declaration, answer->value);
  }
}

static void look_at_check(Worker *worker, size_t declaration, Value value) {
  want_decided(worker, declaration, value);
  /* One interval in twenty misses, so a failure by simulation is confirmed by a longer run. */
  if (value.kind == VALUE_TRUTH && value.truth == TRUTH_FALSE && value.doubt != DOUBT_DIGITS &&
      !worker->effort.sampling_steps)
    want_more(worker, declaration, DOUBT_SAMPLING);
}

static bool is_shown_param(const Declaration *param, Value value) {
  return value.kind == VALUE_NUMBER || param->variable != NO_INDEX;
}

static void look_at_contents(Goal *goal, Worker *worker) {
  const Contents *const contents = (const Contents *)goal;
  for (size_t i = 0; i < contents->outputs.count; i++) {
    const Directory *const outputs = instances_of(worker, contents->outputs.items[i]);
    for (size_t k = 0; k < outputs->instances.count; k++)
      want_shown(worker, contents->outputs.items[i], outputs->instances.items[k].value);
  }
  for (size_t i = 0; i < worker->program->declarations.count; i++) {
    const DeclarationKind kind = declaration_at(worker, i)->kind;
    if (kind != DECLARATION_PARAM && !(kind == DECLARATION_EXPECT && contents->checks) &&
        !(kind == DECLARATION_MODEL && contents->standard))
      continue;
    const Directory *const directory = instances_of(worker, i);
    for (size_t k = 0; k < directory->instances.count; k++) {
      const Value value = directory->instances.items[k].value;
      if (kind == DECLARATION_MODEL) look_at_standard(contents, worker, i, value);
      if (kind == DECLARATION_EXPECT) look_at_check(worker, i, value);
      if (kind == DECLARATION_PARAM && value.kind != VALUE_LIST) want_shown(worker, i, value);
    }
  }
}

static void add_params(Assembly *assembly, bool searched) {
  Worker *const worker = assembly->worker;
  for (size_t i = 0; i < worker->program->declarations.count; i++) {
    const Declaration *const param = declaration_at(worker, i);
    const bool varies = param->variable != NO_INDEX;
    /* After a search that failed, what it would have set is not known. */
    const bool known =
        searched ||
        (!param->needs_solving && !(param->variables >> worker->program->sweep_count)) ||
        (varies && worker->evaluator.settings[param->variable].kind != SETTING_DECLARED);
    if (param->kind != DECLARATION_PARAM || (!known && !varies)) continue;
    const Directory *const directory = known ? instances_of(worker, i) : NULL;
    for (size_t k = 0; k < (known ? directory->instances.count : 1); k++) {
      const Instance *const instance = known ? &directory->instances.items[k] : NULL;
      if (known && !is_shown_param(param, instance->value)) continue;
      Figure figure = {known ? instance->name : param->name, FIGURE_MISSING, .varies = varies,
                       .swept = param->variable < worker->program->sweep_count};
      if (varies)
        figure.written = evaluator_unit_of(&worker->evaluator,
                                           &worker->program->variables.items[param->variable]);
      if (known && figure_fill(worker, &figure, param->span, instance->value) && !varies) continue;
      /* What is cut short might read like another item. */
      if (varies && figure.is_expression && strstr(figure.text, "..."))
        figure.text = arena_printf(&worker->arena, "%s (item %zu)", figure.text,
                                   worker->evaluator.settings[param->variable].item + 1);
      LIST_PUSH(&worker->arena, assembly->point->params, figure);
    }
  }
  Text place = {0};
  point_describe(&place, assembly->point);
  assembly->place = text_finish(&place, &worker->arena);
}

static void add_outputs(Assembly *assembly, const Contents *contents, IndexMap *names) {
  Worker *const worker = assembly->worker;
  for (size_t i = 0; i < contents->outputs.count; i++) {
    const Directory *const directory = instances_of(worker, contents->outputs.items[i]);
    for (size_t k = 0; k < directory->instances.count; k++) {
      const Instance *const instance = &directory->instances.items[k];
      const Expr *const expr = instance->statement->value;
      const char *const name =
          instance->name ? instance->name : expression_text(&worker->arena, expr, instance->scope);
      /* A plot's x may be one of its ys too. */
      const size_t place = names->count;
      if ((contents->checks || i) &&
          index_map_add_name(names, &worker->arena, name, place) != place)
        continue;
      const Failure *const failure = unshowable(worker, expr->span, instance->value);
      assembly_add_value(assembly, name, expr->span,
                         failure ? value_failed(failure) : instance->value);
    }
  }
}

static void add_standard(Assembly *assembly, const Contents *contents, const IndexMap *reported) {
  Worker *const worker = assembly->worker;
  FigureList *const values = &assembly->point->values;
  size_t kept = values->count, room = kept;
  for (size_t i = 0; i < worker->docket.accounts.count; i++)
    room += worker->docket.accounts.items[i]->standard_count;
  LIST_RESERVE(&worker->arena, *values, room);
  for (size_t i = 0; i < worker->program->declarations.count; i++) {
    if (declaration_at(worker, i)->kind != DECLARATION_MODEL) continue;
    const Directory *const models = instances_of(worker, i);
    for (size_t k = 0; k < models->instances.count; k++) {
      const Value model = models->instances.items[k].value;
      if (value_is_failed(model))
        assembly_fail(assembly, model.failure);
      else
        assembly_add_standard(assembly, docket_account(&worker->docket, model.reference.instance),
                              contents->standard_shown);
    }
  }
  /* A plot with nothing else to draw draws each model's response. */
  for (size_t i = kept; i < values->count; i++)
    if (contents->checks ? index_map_find_name(reported, values->items[i].name) == NO_INDEX
                         : values->items[i].metric == METRIC_RESPONSE)
      values->items[kept++] = values->items[i];
  values->count = kept;
}

static const Failure *search_and_settle(Worker *worker, Contents *contents) {
  for (int attempt = 0; attempt < ROOT_ATTEMPTS; attempt++) {
    const Failure *const failure = search_all(worker, attempt).failure;
    if (failure) return failure_copy(&worker->arena, failure);
    worker_settle(worker, &contents->goal);
    if (!worker->roots || !worker->shortfall.digits) break;
  }
  return NULL;
}

/* With `failure`, a search failed. */
static Point assemble(Worker *worker, const Contents *contents, const Failure *failure) {
  Point point = {.swept = worker->program->sweep_count > 0};
  Assembly assembly = {worker, &point};
  add_params(&assembly, !failure);
  if (failure) {
    assembly_fail(&assembly, failure);
  } else {
    IndexMap reported = {0};
    add_outputs(&assembly, contents, &reported);
    if (contents->standard) add_standard(&assembly, contents, &reported);
  }
  if (contents->checks) assembly_add_checks(&assembly, failure);
  if (!failure) assembly_add_sources(&assembly);
  point.outcome = outcome_worst(point.outcome, assembly.diagnostics.outcome);
  if (assembly.diagnostics.list.count) {
    Text messages = {0};
    diagnostics_render(&messages, &assembly.diagnostics);
    point.messages = text_finish(&messages, &worker->arena);
  }
  diagnostics_free(&assembly.diagnostics);
  return point;
}

/* A copy that outlasts further evaluation. */
static Point kept_point(Worker *worker, Point point) {
  Text bytes = {0};
  point_pack(&bytes, &point);
  return point_unpack(text_finish(&bytes, &worker->arena), &worker->arena);
}

/* Plain arithmetic can take a root's whole interval, and so meet a turning point within it. */
static Point assemble_on_interval(Worker *worker, Contents *contents, size_t root) {
  const Setting *const ends = worker->records[root].ends;
  const double low = real_to_double(ends[0].number.number),
               high = real_to_double(ends[1].number.number);
  Setting whole = ends[0];
  whole.number.number = real_sampled(low / 2 + high / 2, low, high);
  evaluator_set(&worker->evaluator, root, whole);
  worker_settle(worker, &contents->goal);
  return assemble(worker, contents, NULL);
}

/* The point, widened over what simulation leaves open of each search from this variable inward. */
static Point assemble_over_searches(Worker *worker, Contents *contents, size_t first) {
  if (!(worker->open_searches >> first)) return assemble(worker, contents, NULL);
  const size_t open = first + (size_t)__builtin_ctzll(worker->open_searches >> first);
  const Setting chosen = worker->evaluator.settings[open];
  Point point = kept_point(worker, assemble_over_searches(worker, contents, open + 1));
  for (size_t side = 0; side < 2; side++) {
    const Setting setting = worker->records[open].ends[side];
    if (setting.kind == SETTING_ITEM && setting.item == chosen.item) continue;
    evaluator_set(&worker->evaluator, open, setting);
    Point end = {0};
    if (!search_from(worker, open + 1).failure) {
      worker_settle(worker, &contents->goal);
      end = assemble_over_searches(worker, contents, open + 1);
    }
    point_widen(&point, &end, WIDEN_ALL, &worker->arena);
  }
  if (chosen.kind == SETTING_NUMBER) {
    const Point whole = assemble_on_interval(worker, contents, open);
    point_widen(&point, &whole, WIDEN_KNOWN, &worker->arena);
  }
  return point;
}

/* JSON and CSV give a param as one number, so its interval goes among the values. */
static void report_sampled_params(Worker *worker, Point *point) {
  for (size_t i = 0; i < point->params.count; i++) {
    const Figure *const param = &point->params.items[i];
    bool wanted = param->varies && param->kind == FIGURE_NUMBER &&
                  param->number.certainty == CERTAINTY_SAMPLED;
    for (size_t k = 0; wanted && k < point->values.count; k++)
      wanted = strcmp(point->values.items[k].name, param->name) != 0;
    if (wanted)
      LIST_PUSH(
          &worker->arena, point->values,
          (Figure){param->name, FIGURE_NUMBER, param->number, param->time_power, param->written});
  }
}

Point results_at_point(Worker *worker, const RunSettings *settings) {
  Contents contents = contents_for(worker, settings);
  const Failure *const failure = search_and_settle(worker, &contents);
  if (failure) return assemble(worker, &contents, failure);
  Point point = assemble_over_searches(worker, &contents, 0);
  if (!settings->plot) report_sampled_params(worker, &point);
  return point;
}

void results_survey(Worker *worker) {
  Contents contents = contents_for(worker, &(RunSettings){0});
  worker_survey(worker, &contents.goal);
  for (size_t i = 0; i < worker->program->declarations.count; i++)
    evaluator_slot(&worker->evaluator, i);
}
