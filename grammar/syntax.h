/* The syntax tree. All of it lives in the arena given to the parser. */
#pragma once

#include "grammar/source.h"
#include "grammar/time_units.h"

#include <stdbool.h>

/* The comment gives a node's `items`. */
typedef enum {
  EXPR_NUMBER, /* none; `text` is the literal without `_`, `%` or unit, as in "1.5e-3" */
  EXPR_STRING, /* none; `text` is the contents, unescaped */
  EXPR_TRUE,
  EXPR_FALSE,
  EXPR_INFINITY,
  EXPR_NAME,          /* none; `text` is the name. The `h` of `100/h` is a name. */
  EXPR_LIST,          /* the elements */
  EXPR_COMPREHENSION, /* element, list, [where]; `text` is the variable */
  EXPR_RANGE,         /* first, last, [step] */
  EXPR_SUM,           /* two or more terms, flat however many; `inverted` ones are subtracted */
  EXPR_PRODUCT,       /* likewise; `inverted` ones divide */
  EXPR_AND,           /* likewise */
  EXPR_OR,            /* likewise */
  EXPR_NOT,           /* operand */
  EXPR_NEGATE,        /* operand */
  EXPR_POWER,         /* base, exponent */
  EXPR_COMPARE,       /* left, right; see `comparison` */
  EXPR_NEAR,          /* left, right, [tolerance] */
  EXPR_IF,            /* condition, then, else */
  EXPR_CALL,          /* the arguments; `text` is the function */
  EXPR_INDEX,         /* target, index; a[i, j] is read as a[i][j] */
  EXPR_MEMBER,        /* target; `text` is the member */
} ExprKind;

typedef enum {
  COMPARE_LESS,
  COMPARE_LESS_EQUAL,
  COMPARE_GREATER,
  COMPARE_GREATER_EQUAL,
  COMPARE_EQUAL,
  COMPARE_NOT_EQUAL,
} Comparison;

/* What a name or a function stands for. The parser leaves it zero for the compiler to fill in. */
typedef struct {
  enum { MEANS_NOTHING, MEANS_LOCAL, MEANS_GLOBAL, MEANS_PART, MEANS_UNIT, MEANS_FUNCTION } kind;
  uint32_t index;
} Meaning;

typedef struct Expr Expr;
typedef LIST_OF(Expr *) ExprList;

/* No tree is deeper than LIMIT_NESTING, so a walk may recurse. */
struct Expr {
  ExprKind kind;
  Comparison comparison;
  bool inverted;  /* as an item of a sum or product */
  bool percent;   /* of a number */
  uint16_t depth; /* of the tree below */
  Meaning meaning;
  Span span; /* with its parentheses */
  const char *text;
  const TimeUnit *unit; /* of a number, or NULL */
  ExprList items;
};

/* `TRUE`, `False` and `Inf` are read as names, since a declaration may hide them. Call this on a
 * name that has none: if it is such a word, it becomes the constant, and the result is true. */
bool expr_become_constant(Expr *name);

typedef struct {
  const char *text; /* NULL when absent */
  Span span;
} Word;

typedef enum {
  STATEMENT_PARAM,    /* param name[indices] = value */
  STATEMENT_REPORT,   /* report name[indices] = value, or report value */
  STATEMENT_EXPECT,   /* expect value */
  STATEMENT_SWEEP,    /* sweep name = domain */
  STATEMENT_MINIMIZE, /* minimize value over name = domain [where condition] */
  STATEMENT_MAXIMIZE, /* likewise */
  STATEMENT_FIND,     /* find name in domain where condition */
  STATEMENT_INCLUDE,  /* include value, which is a string */
  STATEMENT_ROUTE,    /* route from -> to [with value] */
  STATEMENT_FOR,      /* for name in domain { body } */
  STATEMENT_BLOCK,    /* word [name[indices]] { body } */
  STATEMENT_SETTING,  /* word = value, or word(name) = value */
} StatementKind;

typedef struct Statement Statement;
typedef LIST_OF(Statement *) StatementList;

/* The parser takes any statement in any block; the compiler says which belong. */
struct Statement {
  StatementKind kind;
  Span span; /* of a block or loop: what stands before the brace */
  Word word, name;
  ExprList indices;
  Expr *value, *domain, *condition, *from, *to;
  StatementList body;
};
