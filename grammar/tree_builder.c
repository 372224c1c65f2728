#include "grammar/tree_builder.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

static Extent extent_between(const Expr *first, const Expr *last) {
  return (Extent){first->span.start, last->span.end};
}

/* Whether it is an operation of this kind with no parentheses around it. */
static bool is_bare(const Expr *expr, ExprKind kind) {
  return expr->kind == kind && expr->span.start == expr->items.items[0]->span.start;
}

static void deepen(Parser *parser, Expr *parent, const Expr *child) {
  if (child->depth < parent->depth) return;
  if (child->depth < LIMIT_NESTING)
    parent->depth = (uint16_t)(child->depth + 1);
  else
    parser_refuse_nesting(parser, extent_between(parent, parent));
}

static Expr *extend(Parser *parser, Expr *parent, Expr *child) {
  parent->span.end = child->span.end;
  LIST_PUSH(parser->arena, parent->items, child);
  deepen(parser, parent, child);
  return parent;
}

Expr *build_leaf(Parser *parser, ExprKind kind, Extent extent, const char *text) {
  Expr *const expr = ARENA_NEW(parser->arena, Expr, 1);
  expr->kind = kind;
  expr->span = parser_span(parser, extent);
  expr->text = text;
  return expr;
}

Expr *build_node(Parser *parser, ExprKind kind, Extent extent, Expr *const *items) {
  Expr *const expr = build_leaf(parser, kind, extent, NULL);
  for (; *items; items++) {
    LIST_PUSH(parser->arena, expr->items, *items);
    deepen(parser, expr, *items);
  }
  return expr;
}

static Expr *build_pair(Parser *parser, ExprKind kind, Expr *left, Expr *right) {
  return build_node(parser, kind, extent_between(left, right), (Expr *[]){left, right, NULL});
}

/* Whether a comma has a digit on each side. */
static bool is_tight_comma(const Parser *parser, const Expr *before) {
  const char *const comma = parser->source->text + before->span.end;
  return isdigit((unsigned char)comma[-1]) && *comma == ',' && isdigit((unsigned char)comma[1]);
}

/* `[0,5, 1,5]` is a list of four, but was hardly meant as one. */
static void warn_of_decimal_commas(Parser *parser, ExprList list) {
  if (list.count < 4 || list.count % 2) return;
  for (size_t i = 0; i < list.count; i++)
    if (list.items[i]->kind != EXPR_NUMBER || strchr(list.items[i]->text, '.') ||
        is_tight_comma(parser, list.items[i]) != (i % 2 == 0))
      return;
  const char *const help = arena_printf(parser->arena,
                                        "write %s.%s for a decimal number, or else put a space "
                                        "after each comma",
                                        list.items[0]->text, list.items[1]->text);
  const Span span = parser_span(parser, extent_between(list.items[0], list.items[1]));
  diagnostics_warning(parser->diagnostics, span, help,
                      "this looks like a decimal comma, but separates two items");
}

Expr *build_list(Parser *parser, ExprKind kind, Extent extent, ExprList items) {
  Expr *const expr = build_leaf(parser, kind, extent, NULL);
  expr->items = items;
  for (size_t i = 0; i < items.count; i++) deepen(parser, expr, items.items[i]);
  warn_of_decimal_commas(parser, items);
  return expr;
}

Expr *build_index(Parser *parser, Extent extent, Expr *target, ExprList indices) {
  for (size_t i = 0; i < indices.count; i++)
    target = build_node(parser, EXPR_INDEX, extent, (Expr *[]){target, indices.items[i], NULL});
  return target;
}

Expr *build_chain(Parser *parser, ExprKind kind, Expr *left, Expr *right, bool inverted) {
  right->inverted = inverted;
  return is_bare(left, kind) ? extend(parser, left, right) : build_pair(parser, kind, left, right);
}

Expr *build_range(Parser *parser, Expr *first, Extent sign, Expr *last) {
  if (!is_bare(first, EXPR_RANGE)) return build_pair(parser, EXPR_RANGE, first, last);
  parser_error(parser, sign, "write `first .. last step size`", "a range has only two ends");
  return first;
}

Expr *build_comparison(Parser *parser, ExprKind kind, Expr *left, Extent sign, Expr *right) {
  if (is_bare(left, EXPR_COMPARE) || is_bare(left, EXPR_NEAR)) {
    parser_error(parser, sign, "join two with `and`, as in `a < b and b < c`",
                 "comparisons do not chain");
    left = left->items.items[0];
  }
  return build_pair(parser, kind, left, right);
}

Expr *build_clause(Parser *parser, ExprKind kind, Expr *left, Extent word, Expr *right) {
  if (is_bare(left, kind) && left->items.count == 2) return extend(parser, left, right);
  if (kind == EXPR_RANGE)
    parser_error(parser, word, "write `first .. last step size`", "`step` must follow a range");
  else
    parser_error(parser, word, "write `a ~ b within 1%`", "`within` must follow a `~` comparison");
  return left;
}

ExprList build_concatenation(Parser *parser, ExprList list, ExprList more) {
  if (!list.count) return more;
  for (size_t i = 0; i < more.count; i++) LIST_PUSH(parser->arena, list, more.items[i]);
  return list;
}

Statement *build_statement(Parser *parser, Extent extent, const Statement *fields) {
  Statement *const statement = ARENA_COPY(parser->arena, Statement, fields, 1);
  statement->span = parser_span(parser, extent);
  return statement;
}

/* Until the `=`, a report's name cannot be told from an expression, so it comes as one. */
Statement *build_named_report(Parser *parser, Extent extent, Expr *name, Expr *value) {
  Statement report = {.kind = STATEMENT_REPORT, .value = value};
  const Expr *word = name;
  for (; word->kind == EXPR_INDEX; word = word->items.items[0]) report.indices.count++;
  if (word->kind != EXPR_NAME) {
    parser_error(parser, extent_between(name, name),
                 "write `report name = value`; to compare two values, write `==`",
                 "a report's name must be a single word that is not reserved");
    return build_statement(parser, extent, &(Statement){STATEMENT_REPORT, .value = value});
  }
  report.name = (Word){word->text, word->span};
  report.indices.capacity = report.indices.count;
  report.indices.items = ARENA_NEW(parser->arena, Expr *, report.indices.count);
  for (size_t i = report.indices.count; i-- > 0; name = name->items.items[0])
    report.indices.items[i] = name->items.items[1];
  return build_statement(parser, extent, &report);
}

StatementList build_sequence(Parser *parser, StatementList list, Statement *next) {
  if (!parser->stopped) LIST_PUSH(parser->arena, list, next);
  return list;
}

void build_spec(Parser *parser, StatementList statements) {
  for (size_t i = 0; i < statements.count; i++)
    LIST_PUSH(parser->arena, *parser->statements, statements.items[i]);
}

void slip_comma(Parser *parser, const Statement *statement, Extent comma) {
  const Token *const next = token_peek(parser, 0);
  const bool statement_follows = next->kind == TOKEN_CLOSE_BRACE || next->starts_line ||
                                 token_peek(parser, 1)->kind == TOKEN_ASSIGN ||
                                 token_peek(parser, 1)->kind == TOKEN_COLON;
  const char *help = "a list goes in square brackets, as in `[1, 2, 3]`";
  if (statement->kind == STATEMENT_REPORT) help = "give each value its own `report`";
  if (statement->kind == STATEMENT_EXPECT) help = "join conditions with `and`";
  if (statement_follows) help = "write `;` or start a new line";
  if (parser_claim_line(parser, comma))
    parser_error(parser, comma, help, "a comma does not end a statement");
}

bool expr_become_constant(Expr *name) {
  static const struct {
    const char *word;
    ExprKind kind;
  } CONSTANTS[] = {{"true", EXPR_TRUE}, {"false", EXPR_FALSE}, {"inf", EXPR_INFINITY}};
  for (size_t i = 0; i < COUNT_OF(CONSTANTS); i++)
    if (strcasecmp(name->text, CONSTANTS[i].word) == 0) {
      name->kind = CONSTANTS[i].kind;
      return true;
    }
  return false;
}
