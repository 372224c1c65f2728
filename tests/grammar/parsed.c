#include "tests/grammar/parsed.h"

#include <criterion/criterion.h>
#include <string.h>

static Arena arena;

static void show_expr(Text *out, const Expr *expr) {
  static const char *const KINDS[] = {[EXPR_NUMBER] = "",       [EXPR_STRING] = "'",
                                      [EXPR_TRUE] = "#true",    [EXPR_FALSE] = "#false",
                                      [EXPR_INFINITY] = "#inf", [EXPR_NAME] = "",
                                      [EXPR_LIST] = "list",     [EXPR_COMPREHENSION] = "each:",
                                      [EXPR_RANGE] = "..",      [EXPR_SUM] = "+",
                                      [EXPR_PRODUCT] = "*",     [EXPR_AND] = "and",
                                      [EXPR_OR] = "or",         [EXPR_NOT] = "not",
                                      [EXPR_NEGATE] = "neg",    [EXPR_POWER] = "^",
                                      [EXPR_NEAR] = "~",        [EXPR_IF] = "if",
                                      [EXPR_CALL] = "call:",    [EXPR_INDEX] = "at",
                                      [EXPR_MEMBER] = "."};
  static const char *const COMPARISONS[] = {"<", "<=", ">", ">=", "==", "!="};
  const bool is_leaf = expr->kind <= EXPR_NAME;
  text_printf(out, " %s%s%s%s%s%s", expr->inverted ? "!" : "", is_leaf ? "" : "(",
              expr->kind == EXPR_COMPARE ? COMPARISONS[expr->comparison] : KINDS[expr->kind],
              expr->text ? expr->text : "", expr->percent ? "%" : "",
              expr->unit ? expr->unit->name : "");
  for (size_t i = 0; i < expr->items.count; i++) show_expr(out, expr->items.items[i]);
  if (!is_leaf) text_add_char(out, ')');
}

static void show_statements(Text *out, StatementList statements) {
  static const char *const KINDS[] = {"param", "report",  "expect", "sweep", "minimize", "maximize",
                                      "find",  "include", "route",  "for",   "block",    "set"};
  for (size_t i = 0; i < statements.count; i++) {
    const Statement *const statement = statements.items[i];
    text_printf(out, "%s(%s", out->length ? " " : "", KINDS[statement->kind]);
    if (statement->word.text) text_printf(out, " %s", statement->word.text);
    if (statement->name.text) text_printf(out, " %s", statement->name.text);
    for (size_t j = 0; j < statement->indices.count; j++)
      show_expr(out, statement->indices.items[j]);
    const Expr *const parts[] = {statement->from, statement->to, statement->value,
                                 statement->domain, statement->condition};
    for (size_t j = 0; j < COUNT_OF(parts); j++)
      if (parts[j]) show_expr(out, parts[j]);
    show_statements(out, statement->body);
    text_add_char(out, ')');
  }
}

Parsed parse_bytes(const char *bytes, size_t size) {
  Diagnostics diagnostics = {0};
  Parsed parsed = {0};
  const Source *const source = source_decode(&arena, "t.qm", bytes, size, &diagnostics);
  const bool ok = source && parse_spec(&arena, source, &parsed.statements, &diagnostics);
  cr_assert_eq(ok, diagnostics.outcome == OUTCOME_OK);
  Text tree = {0}, messages = {0};
  show_statements(&tree, parsed.statements);
  diagnostics_render(&messages, &diagnostics);
  parsed.outcome = diagnostics.outcome;
  parsed.message_count = diagnostics.list.count;
  parsed.tree = text_finish(&tree, &arena);
  parsed.messages = text_finish(&messages, &arena);
  diagnostics_free(&diagnostics);
  return parsed;
}

Parsed parse_text(const char *text) {
  return parse_bytes(text, strlen(text));
}

void assert_tree(const char *text, const char *tree) {
  const Parsed parsed = parse_text(text);
  cr_expect_str_eq(parsed.messages, "", "%s", parsed.messages);
  cr_expect_str_eq(parsed.tree, tree, "%s\ngave %s", text, parsed.tree);
}
