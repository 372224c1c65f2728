/* A spec with its includes read, its names resolved and its dependencies known. It does not change
 * once compiled, so threads can share it. */
#pragma once

#include "compiler/schema.h"
#include "grammar/diagnostics.h"
#include "support/index_map.h"

typedef enum {
  DECLARATION_PARAM,
  DECLARATION_REPORT,
  DECLARATION_MODEL,
  DECLARATION_EXPECT,
  DECLARATION_CONDITION,  /* the `where` of a search */
  DECLARATION_EXPRESSION, /* any other piece of a study, a plot or an option */
} DeclarationKind;

/* One bit for each of a program's variables. */
typedef uint64_t VariableSet;
enum { MOST_VARIABLES = 60 }; /* short of 64, so that a set can be shifted past its last bit */

typedef struct {
  DeclarationKind kind;
  const char *name; /* NULL if nothing can refer to it */
  Span span;
  bool indexed;
  bool broken;              /* it has had an error, and is not evaluated */
  StatementList statements; /* each within its `for` loops; several only if indexed */
  IndexList needs;          /* the declarations that it names */
  VariableSet variables;    /* that it depends on, however indirectly */
  bool needs_solving;       /* it depends on some model's metrics */
  size_t variable;          /* of a param that is swept or searched, else NO_INDEX */
} Declaration;

/* A param that a sweep or a search sets. Absent pieces are NO_INDEX. */
typedef struct {
  const Statement *statement;
  size_t param;
  size_t domain;    /* a list; for `find`, of the two ends */
  size_t objective; /* for `find`, the left side less the right */
  size_t condition;
} Variable;

typedef struct {
  const Statement *block;
  size_t settings[KEY_COUNT]; /* but for `y` */
  IndexList ys;
} PlotDeclaration;

typedef struct {
  const Statement *statement;
  size_t value;
} OptionSetting;

typedef struct {
  Arena arena;
  LIST_OF(Declaration) declarations; /* in source order */
  IndexMap names;
  LIST_OF(Variable) variables; /* outermost first: the sweeps, then the searches */
  size_t sweep_count;
  LIST_OF(PlotDeclaration) plots;
  LIST_OF(OptionSetting) options;
  bool has_reports;
} Program;

typedef struct {
  const char *path;
  const char *bytes; /* or NULL, to read the file */
  size_t size;
  StringList definitions; /* "name=expression" */
  bool optional_definitions;
  StringList reports;
} ProgramText;

/* Fills in a zeroed program; free its arena afterwards, whatever the result. True if it can be
 * evaluated, which after an error in one declaration is only to find the errors in the others. */
bool program_compile(Program *program, const ProgramText *text, Diagnostics *diagnostics);

/* Sets the mark of a declaration, and of all that it depends on. */
void program_mark_needs(const Program *program, size_t declaration, bool *marks);

/* Of one of a declaration's statements. */
static inline const Statement *without_loops(const Statement *statement) {
  while (statement->kind == STATEMENT_FOR) statement = statement->body.items[0];
  return statement;
}

static inline const Statement *declaration_statement(const Declaration *declaration) {
  return without_loops(declaration->statements.items[0]);
}

static inline VariableSet variable_bit(size_t variable) {
  return (VariableSet)1 << variable;
}
