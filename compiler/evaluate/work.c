#include "compiler/evaluate/evaluate.h"
#include "support/limits.h"

#include <math.h>

/* Room for two of the longest lists, each item from a sizeable expression. */
static const Work MOST = {2.5 * LIMIT_ITEMS, 100.0 * LIMIT_ITEMS};

/* Passes may get cheaper, as in a triangular loop, so a forecast must be this far out. */
static const double FORECAST_MARGIN = 3;
enum { FEWEST_PASSES = 2 };

bool spend(const Context *context, size_t items, size_t steps) {
  Work *const work = &context->slot->work;
  work->items += (double)items;
  work->steps += (double)steps;
  return work->items <= MOST.items && work->steps <= MOST.steps;
}

bool spend_on_number(const Context *context, Real number, double weight) {
  const double limbs = (double)real_size_in_bits(number) / GMP_NUMB_BITS;
  /* A fraction needs greatest common divisors, and an integer only products. */
  const double steps = real_is_integer(number) ? pow(limbs, 1.25) : 10 * pow(limbs, 1.35);
  return spend(context, 0, (size_t)(weight * steps + limbs * sizeof(mp_limb_t)));
}

static bool names_local(const Expr *expr) {
  for (size_t i = 0; i < expr->items.count; i++)
    if (names_local(expr->items.items[i])) return true;
  return expr->meaning.kind == MEANS_LOCAL;
}

/* Whether it has no branch, and no list whose length a loop variable could set. */
static bool is_steady(const Expr *expr) {
  if (expr->kind == EXPR_IF || expr->kind == EXPR_AND || expr->kind == EXPR_OR) return false;
  if (expr->kind == EXPR_RANGE || expr->kind == EXPR_INDEX) return !names_local(expr);
  if (expr->kind == EXPR_COMPREHENSION &&
      (expr->items.count > 2 || names_local(expr->items.items[1])))
    return false;
  for (size_t i = 0; i < expr->items.count; i++)
    if (!is_steady(expr->items.items[i])) return false;
  return true;
}

/* Passes that all cost the same need no margin. */
static void charge_steady_passes(Work *work, const Forecast *forecast, size_t passes_left) {
  const Work total = {work->items + forecast->least.items * (double)passes_left,
                      work->steps + forecast->least.steps * (double)passes_left};
  if ((total.items > MOST.items || total.steps > MOST.steps) && is_steady(forecast->body))
    *work = total;
}

static Work cheaper(Work a, Work b) {
  return (Work){a.items < b.items ? a.items : b.items, a.steps < b.steps ? a.steps : b.steps};
}

bool forecast_fits(const Context *context, Forecast *forecast, size_t passes_left) {
  Work *const work = &context->slot->work;
  const Work pass = {work->items - forecast->last.items, work->steps - forecast->last.steps};
  Work *const least = &forecast->least;
  if (forecast->passes == 1 && forecast->body && pass.steps == least->steps)
    charge_steady_passes(work, forecast, passes_left);
  *least = cheaper(*least, pass);
  forecast->least_lately = cheaper(forecast->least_lately, pass);
  /* Forgetting the early passes catches a loop whose passes grow. */
  if (!(forecast->passes & (forecast->passes + 1))) {
    *least = forecast->passes ? forecast->least_lately : pass;
    forecast->least_lately = pass;
  }
  forecast->last = *work;
  if (++forecast->passes >= FEWEST_PASSES) {
    const double repeats = (double)passes_left / FORECAST_MARGIN;
    if (least->items * repeats > MOST.items) work->items = INFINITY;
    if (least->steps * repeats > MOST.steps) work->steps = INFINITY;
  }
  return spend(context, 0, 0);
}

Value fail_too_many(const Context *context, Span span) {
  return fail(context, FAILURE_UNSOLVABLE, span, NULL,
              "this is past the limit of 10^7 list items or expanded declarations");
}

Value fail_runaway(const Context *context, Span span) {
  if (context->slot->work.items > MOST.items) return fail_too_many(context, span);
  return fail(context, FAILURE_UNSOLVABLE, span,
              "a param is computed once, however often it is used",
              "this is past the limit of 10^9 steps for one declaration");
}
