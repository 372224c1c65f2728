/* Unrolls `for` loops, and names what they declare. */
#pragma once

#include "compiler/evaluate/evaluate.h"

typedef struct {
  const Statement *statement;
  const Scope *scope;
} Repetition;
typedef LIST_OF(Repetition) RepetitionList;

/* Appends every statement but the loops, once for each pass. Returns NULL, or why it could not. */
const Failure *expand_loops(const Context *context, const StatementList *statements,
                            RepetitionList *out);

/* The statement's name with its indices, as a string. */
Value indexed_name(const Context *context, const Statement *statement);

Value fail_declared_twice(const Context *context, const Statement *statement, const char *name);

/* An expression as written, with the loop variables in force replaced by their values. */
const char *expression_text(Arena *arena, const Expr *expr, const Scope *scope);
