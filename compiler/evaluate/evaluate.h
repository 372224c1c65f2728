/* Evaluates expressions. An error is a value too, so every operand is visited and every metric
 * that an expression needs is asked for in one pass. */
#pragma once

#include "compiler/builtins.h"
#include "compiler/evaluate/value.h"
#include "grammar/syntax.h"

/* Answers questions about models. One that it has yet to solve gives an unknown number. */
typedef struct Oracle Oracle;
struct Oracle {
  Value (*ask)(Oracle *oracle, const ModelInstance *model, const Question *question, Span span);
};

/* What evaluating one declaration has taken. A step is about 10 ns. */
typedef struct {
  double items, steps;
} Work;

/* A declaration's present value. */
typedef struct {
  Arena arena;
  bool fresh;
  bool inexact; /* it would change with the precision */
  bool asked;   /* it would change with the oracle's answers */
  Work work;
  Value whole; /* if it has one instance and no index; a failure if its loops failed */
  Directory directory;
} Slot;

typedef struct {
  Calculator calculator;
  const Slot *slots; /* those that the expression names are fresh */
  Slot *slot;        /* the one being evaluated */
  Oracle *oracle;    /* NULL when only checking */
  Need need;
  double deadline;
  const Scope *scope;
  const Directory *parts; /* of the model being lowered */
  bool in_event;          /* inside P(...), where a mean would be a silent mistake */
} Context;

Value evaluate(const Context *context, const Expr *expr);

/* Likewise, but a random quantity is not taken for its mean. */
Value evaluate_reference(const Context *context, const Expr *expr);

/* The first unit in an evaluated expression, or else in the params that it names. */
UnitId written_unit(const Slot *slots, const Expr *expr);

/* The value if it has that kind or has failed; else a failure that says what was wanted. */
Value require(const Context *context, const Expr *expr, Value value, ValueKind kind);
Value evaluate_as(const Context *context, const Expr *expr, ValueKind kind);

/* A whole number that fits 63 bits, or a failure. `what` is as in "an index". */
Value require_integer(const Context *context, Span span, Value value, const char *what);

PRINTF_LIKE(5, 6)
Value fail(const Context *context, FailureKind kind, Span span, const char *help,
           const char *format, ...);
/* "cannot tell WHAT", for now. */
Value fail_open(const Context *context, Span span, Doubt doubt, const char *what);
/* Of a test that was not true: the error if it is false, else an open failure. */
Value fail_unless(const Context *context, Truth test, Real tested, Span span, const char *message);
Value fail_too_large(const Context *context, Span span);

/* work.c: bounds that turn a runaway spec into a prompt refusal */

/* False once either count is past its limit. */
bool spend(const Context *context, size_t items, size_t steps);
/* For making an exact number, whose cost grows faster than its length. */
bool spend_on_number(const Context *context, Real number, double weight);

/* Watches a loop's passes, from {the slot's work, the body}. */
typedef struct {
  Work last;
  const Expr *body;         /* NULL if its passes may differ in cost */
  Work least, least_lately; /* the second starts afresh whenever `passes` doubles */
  size_t passes;
} Forecast;
/* Call it after each pass. False if even the cheapest of late, repeated, would go far too far. */
bool forecast_fits(const Context *context, Forecast *forecast, size_t passes_left);

Value fail_runaway(const Context *context, Span span);
Value fail_too_many(const Context *context, Span span);

/* Inputs to a solver must be of a size that exact numbers can have. */
bool is_moderate(Real x);

/* arithmetic.c */

/* A number, or a failure if it is past the limit on exact numbers. */
Value checked_number(const Context *context, Span span, Real number, int time_power);
/* Whether two numbers have one dimension, a bare 0 having any. */
bool common_dimension(Value a, Value b, int *time_power);
Value fail_dimensions(const Context *context, Span span, const char *verb, Value a, Value b);
/* Folds numbers, from a bare 0, into one that has their common dimension, or into a failure. */
Value join_dimension(const Context *context, Span span, const char *verb, Value so_far, Value next);
Value add_terms(const Context *context, Span span, const Real *terms, size_t count, int time_power);
Value divide(const Context *context, Span span, Value a, Value b);
Value exponentiate(const Context *context, Span span, Value base, Real exponent);
Value evaluate_sum(const Context *context, const Expr *expr);
Value evaluate_product(const Context *context, const Expr *expr);
Value evaluate_power(const Context *context, const Expr *expr);

/* fractions.c */

/* The mend for a rate that is written like `1/2 h` where a time is wanted, or NULL. */
const char *fraction_help(const Context *context, const Expr *expr);
/* Like fail_dimensions, with that mend; `rate` is the operand that is a rate, if one is. */
Value fail_mismatch(const Context *context, Span span, const char *verb, Value a, Value b,
                    const Expr *rate);

/* logic.c */

bool comparison_holds(Comparison comparison, int order);
Value evaluate_comparison(const Context *context, const Expr *expr);
Value evaluate_near(const Context *context, const Expr *expr);
Value evaluate_junction(const Context *context, const Expr *expr);
Value evaluate_if(const Context *context, const Expr *expr);

/* lists.c */

Value evaluate_list(const Context *context, const Expr *expr);
Value evaluate_range(const Context *context, const Expr *expr);
Value evaluate_comprehension(const Context *context, const Expr *expr);
Value evaluate_index(const Context *context, const Expr *expr);

/* functions.c, distributions.c, members.c and events.c */

Value evaluate_call(const Context *context, const Expr *expr);
Value evaluate_distribution(const Context *context, const Expr *expr, DistributionKind kind);
Value evaluate_member(const Context *context, const Expr *expr);
Value evaluate_statistic(const Context *context, const Expr *expr, Function function);
Value evaluate_probability(const Context *context, const Expr *expr);
Value ask(const Context *context, Span span, const ModelInstance *model, Question question);
Value ask_mean(const Context *context, Span span, Reference quantity);
/* A number that a quantity is compared with, once it has the quantity's dimension. */
Value require_threshold(const Context *context, const Expr *expr, Value value, Reference quantity);
