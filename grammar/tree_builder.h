/* What the grammar's actions call. Private to grammar/. */
#pragma once

#include "grammar/parser_state.h"

Expr *build_leaf(Parser *parser, ExprKind kind, Extent extent, const char *text);
/* The items end at the first NULL. */
Expr *build_node(Parser *parser, ExprKind kind, Extent extent, Expr *const *items);
Expr *build_list(Parser *parser, ExprKind kind, Extent extent, ExprList items);
Expr *build_index(Parser *parser, Extent extent, Expr *target, ExprList indices);
/* Adds a term to a flat sum, product, `and` or `or`, starting one if need be. */
Expr *build_chain(Parser *parser, ExprKind kind, Expr *left, Expr *right, bool inverted);
Expr *build_range(Parser *parser, Expr *first, Extent sign, Expr *last);
Expr *build_comparison(Parser *parser, ExprKind kind, Expr *left, Extent sign, Expr *right);
/* Gives a range its `step`, or a `~` its `within`. */
Expr *build_clause(Parser *parser, ExprKind kind, Expr *left, Extent word, Expr *right);
ExprList build_concatenation(Parser *parser, ExprList list, ExprList more);

Statement *build_statement(Parser *parser, Extent extent, const Statement *fields);
Statement *build_named_report(Parser *parser, Extent extent, Expr *name, Expr *value);
StatementList build_sequence(Parser *parser, StatementList list, Statement *next);
void build_spec(Parser *parser, StatementList statements);

/* Reports a comma that stands where the statement should end. */
void slip_comma(Parser *parser, const Statement *statement, Extent comma);
