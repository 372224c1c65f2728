/* Sorts the top-level statements into declarations, variables, plots and options. */
#include "compiler/program/passes.h"
#include "support/spelling.h"

#include <string.h>

typedef struct Loop {
  const Statement *statement;
  const struct Loop *outer;
} Loop;

typedef struct {
  Program *program;
  Arena *arena;
  Diagnostics *diagnostics;
  StatementList studies;
  IndexMap defined; /* the params that -D sets */
} Collector;

static const char *const KIND_NAMES[] = {
    [DECLARATION_PARAM] = "param", [DECLARATION_REPORT] = "report", [DECLARATION_MODEL] = "model"};

/* A copy of the loops with this statement alone inside, so that it can be evaluated by itself. */
static Statement *wrapped(Arena *arena, Statement *statement, const Loop *loop) {
  for (; loop; loop = loop->outer) {
    Statement *const copy = ARENA_COPY(arena, Statement, loop->statement, 1);
    copy->body = (StatementList){0};
    LIST_PUSH(arena, copy->body, statement);
    statement = copy;
  }
  return statement;
}

static size_t add(Collector *collector, DeclarationKind kind, Statement *statement,
                  const Loop *loop) {
  Declaration declaration = {kind, statement->name.text,
                             statement->name.text ? statement->name.span : statement->span,
                             statement->indices.count > 0, .variable = NO_INDEX};
  LIST_PUSH(collector->arena, declaration.statements, wrapped(collector->arena, statement, loop));
  LIST_PUSH(collector->arena, collector->program->declarations, declaration);
  return collector->program->declarations.count - 1;
}

static size_t add_expression(Collector *collector, DeclarationKind kind, Expr *value, Word key) {
  if (!value) return NO_INDEX;
  const Statement setting = {STATEMENT_SETTING, value->span, key, .value = value};
  return add(collector, kind, ARENA_COPY(collector->arena, Statement, &setting, 1), NULL);
}

static size_t add_piece(Collector *collector, Expr *value) {
  return add_expression(collector, DECLARATION_EXPRESSION, value, (Word){0});
}

static void declare(Collector *collector, DeclarationKind kind, Statement *statement,
                    const Loop *loop) {
  Program *const program = collector->program;
  const Word name = statement->name;
  if (kind == DECLARATION_PARAM && time_unit_is_lower_case(name.text))
    diagnostics_error(collector->diagnostics, name.span, "choose another name, or use a capital",
                      "a param cannot be named `%s`, which is a unit of time", name.text);
  if (loop && !statement->indices.count)
    diagnostics_error(
        collector->diagnostics, name.span,
        arena_printf(collector->arena, "write `%s[%s]`", name.text, loop->statement->name.text),
        "a %s in a loop needs an index", KIND_NAMES[kind]);
  const size_t index =
      index_map_add_name(&program->names, collector->arena, name.text, program->declarations.count);
  if (index == program->declarations.count) {
    add(collector, kind, statement, loop);
    return;
  }
  Declaration *const earlier = &program->declarations.items[index];
  if (earlier->kind == kind && earlier->indexed && statement->indices.count) {
    LIST_PUSH(collector->arena, earlier->statements, wrapped(collector->arena, statement, loop));
    return;
  }
  diagnostics_error(collector->diagnostics, name.span,
                    arena_printf(collector->arena, "the %s of that name is at %s:%d",
                                 KIND_NAMES[earlier->kind], earlier->span.source->path,
                                 span_line(earlier->span)),
                    "`%s` is declared twice", name.text);
}

static void declare_plot(Collector *collector, const Statement *block) {
  PlotDeclaration plot = {block};
  for (Key key = 0; key < KEY_COUNT; key++) plot.settings[key] = NO_INDEX;
  for (size_t i = 0; i < block->body.count; i++) {
    const Statement *const setting = block->body.items[i];
    if (setting->kind != STATEMENT_SETTING) continue;
    const Key key = key_find(BLOCK_PLOT, setting->word.text);
    if (key == KEY_Y && setting->value->kind == EXPR_LIST) {
      for (size_t y = 0; y < setting->value->items.count; y++)
        LIST_PUSH(collector->arena, plot.ys, add_piece(collector, setting->value->items.items[y]));
    } else if (key == KEY_Y) {
      LIST_PUSH(collector->arena, plot.ys, add_piece(collector, setting->value));
    } else if (key != KEY_COUNT) {
      plot.settings[key] = add_piece(collector, setting->value);
    }
  }
  for (size_t i = 0; block->name.text && i < collector->program->plots.count; i++) {
    const char *const other = collector->program->plots.items[i].block->name.text;
    if (other && strcmp(other, block->name.text) == 0)
      diagnostics_error(collector->diagnostics, block->name.span, NULL,
                        "the plot `%s` is declared twice", other);
  }
  LIST_PUSH(collector->arena, collector->program->plots, plot);
}

static void declare_options(Collector *collector, const Statement *block) {
  for (size_t i = 0; i < block->body.count; i++) {
    const Statement *const setting = block->body.items[i];
    if (setting->kind != STATEMENT_SETTING || setting->name.text) {
      diagnostics_error(collector->diagnostics, setting->span, "write `digits = 30`, for example",
                        "`options` holds only settings");
      continue;
    }
    const size_t value =
        add_expression(collector, DECLARATION_EXPRESSION, setting->value, setting->word);
    LIST_PUSH(collector->arena, collector->program->options, (OptionSetting){setting, value});
  }
}

static void refuse_in_loop(Collector *collector, const Statement *statement) {
  diagnostics_error(collector->diagnostics, statement->span,
                    "a loop repeats models, params, reports and expectations",
                    "this cannot stand in a `for` loop");
}

static void collect_block(Collector *collector, Statement *block, const Loop *loop) {
  const BlockKind kind = block_find(BLOCK_TOP, block->word.text);
  if (kind == BLOCK_TOP)
    report_unknown_block(collector->arena, block, BLOCK_TOP, collector->diagnostics);
  else if (kind == BLOCK_PLOT || (kind != BLOCK_OPTIONS && !block->name.text))
    check_block(collector->arena, block, kind, collector->diagnostics);
  if (kind != BLOCK_PLOT && kind != BLOCK_OPTIONS) {
    /* Even a misspelt kind declares its name, which spares an error at each use. */
    if (block->name.text) declare(collector, DECLARATION_MODEL, block, loop);
  } else if (loop) {
    refuse_in_loop(collector, block);
  } else if (kind == BLOCK_PLOT) {
    declare_plot(collector, block);
  } else {
    declare_options(collector, block);
  }
}

static void collect(Collector *collector, const StatementList *statements, const Loop *loop) {
  for (size_t i = 0; i < statements->count; i++) {
    Statement *const statement = statements->items[i];
    switch (statement->kind) {
    case STATEMENT_PARAM: declare(collector, DECLARATION_PARAM, statement, loop); break;
    case STATEMENT_EXPECT: add(collector, DECLARATION_EXPECT, statement, loop); break;
    case STATEMENT_BLOCK: collect_block(collector, statement, loop); break;
    case STATEMENT_FOR: collect(collector, &statement->body, &(Loop){statement, loop}); break;
    case STATEMENT_REPORT:
      collector->program->has_reports = true;
      if (statement->name.text)
        declare(collector, DECLARATION_REPORT, statement, loop);
      else
        add(collector, DECLARATION_REPORT, statement, loop);
      break;
    case STATEMENT_ROUTE:
      diagnostics_error(collector->diagnostics, statement->span, NULL,
                        "a route belongs in a `network`");
      break;
    case STATEMENT_SETTING:
      diagnostics_error(collector->diagnostics, statement->word.span,
                        arena_printf(collector->arena, "for a constant, write `param %s = ...`",
                                     statement->word.text),
                        "a setting belongs in a block");
      break;
    default:
      if (loop)
        refuse_in_loop(collector, statement);
      else
        LIST_PUSH(collector->arena, collector->studies, statement);
    }
  }
}

/* The plain param of that name, or NULL after an error. */
static Declaration *find_param(Collector *collector, Word name, const char *advice) {
  Program *const program = collector->program;
  const size_t index = index_map_find_name(&program->names, name.text);
  if (index != NO_INDEX) {
    Declaration *const found = &program->declarations.items[index];
    if (found->kind == DECLARATION_PARAM && !found->indexed) return found;
    diagnostics_error(collector->diagnostics, name.span, NULL,
                      "`%s` is %s %s, and only a plain param can be set", name.text,
                      found->indexed ? "an indexed" : "a", KIND_NAMES[found->kind]);
    return NULL;
  }
  Spelling spelling = {.typed = name.text};
  for (size_t i = 0; i < program->declarations.count; i++)
    if (program->declarations.items[i].kind == DECLARATION_PARAM)
      spelling_offer(&spelling, program->declarations.items[i].name);
  diagnostics_error(
      collector->diagnostics, name.span,
      spelling.best ? arena_printf(collector->arena, "did you mean `%s`?", spelling.best) : advice,
      "there is no param named `%s`", name.text);
  return NULL;
}

static void define(Collector *collector, const char *text, bool optional) {
  Statement *const statement =
      parse_argument(collector->arena, "-D", "param", text, collector->diagnostics);
  if (!statement) return;
  const size_t index = index_map_find_name(&collector->program->names, statement->name.text);
  if (optional && (index == NO_INDEX ||
                   collector->program->declarations.items[index].kind != DECLARATION_PARAM))
    return;
  Declaration *const param = find_param(collector, statement->name, NULL);
  if (!param) return;
  if (statement->indices.count) {
    diagnostics_error(collector->diagnostics, statement->name.span, NULL,
                      "-D sets a whole param, not one item of it");
    return;
  }
  param->statements.items[0] = statement;
  index_map_add_name(&collector->defined, collector->arena, param->name, index);
}

static Expr *recast(Arena *arena, const Expr *original, ExprKind kind) {
  Expr *const copy = ARENA_COPY(arena, Expr, original, 1);
  copy->kind = kind;
  return copy;
}

static void add_root_pieces(Collector *collector, Variable *variable) {
  const Expr *const domain = variable->statement->domain;
  const Expr *const equation = variable->statement->condition;
  if (domain->kind == EXPR_RANGE && domain->items.count == 2)
    variable->domain = add_piece(collector, recast(collector->arena, domain, EXPR_LIST));
  else
    diagnostics_error(collector->diagnostics, domain->span, "write the two ends, as in `0 .. 1`",
                      "`find` needs an interval");
  if (equation->kind == EXPR_COMPARE && equation->comparison == COMPARE_EQUAL) {
    equation->items.items[1]->inverted = true;
    variable->objective = add_piece(collector, recast(collector->arena, equation, EXPR_SUM));
  } else {
    diagnostics_error(collector->diagnostics, equation->span,
                      "write `left == right`, or use `minimize` for an inequality",
                      "`find` needs an equation");
  }
}

static void add_variable(Collector *collector, const Statement *study) {
  Program *const program = collector->program;
  const Word name = study->name;
  Declaration *const param =
      find_param(collector, name,
                 arena_printf(collector->arena, "declare it, as in `param %s = 1`", name.text));
  /* -D pins a param, so that one point of a study can be run alone. */
  if (!param || index_map_find_name(&collector->defined, name.text) != NO_INDEX) return;
  if (param->variable != NO_INDEX) {
    diagnostics_error(collector->diagnostics, name.span, NULL, "`%s` is already swept or searched",
                      name.text);
    return;
  }
  if (program->variables.count == MOST_VARIABLES) {
    diagnostics_add(collector->diagnostics,
                    (Diagnostic){OUTCOME_UNSOLVABLE, name.span,
                                 .message = "this is past the limit of 60 sweeps and searches"});
    return;
  }
  param->variable = program->variables.count;
  Variable variable = {study, (size_t)(param - program->declarations.items), NO_INDEX, NO_INDEX,
                       NO_INDEX};
  if (study->kind == STATEMENT_FIND) {
    add_root_pieces(collector, &variable);
  } else {
    variable.domain = add_piece(collector, study->domain);
    variable.objective = add_piece(collector, study->value);
    variable.condition =
        add_expression(collector, DECLARATION_CONDITION, study->condition, (Word){0});
  }
  if (variable.domain != NO_INDEX)
    LIST_PUSH(collector->arena, program->declarations.items[variable.param].needs, variable.domain);
  LIST_PUSH(collector->arena, program->variables, variable);
}

void collect_declarations(Program *program, const StatementList *statements,
                          const ProgramText *text, Diagnostics *diagnostics) {
  Collector collector = {program, &program->arena, diagnostics};
  collect(&collector, statements, NULL);
  for (size_t i = 0; i < text->definitions.count; i++)
    define(&collector, text->definitions.items[i], text->optional_definitions);
  for (size_t i = 0; i < collector.studies.count; i++)
    if (collector.studies.items[i]->kind == STATEMENT_SWEEP)
      add_variable(&collector, collector.studies.items[i]);
  program->sweep_count = program->variables.count;
  for (size_t i = 0; i < collector.studies.count; i++)
    if (collector.studies.items[i]->kind != STATEMENT_SWEEP)
      add_variable(&collector, collector.studies.items[i]);
}
