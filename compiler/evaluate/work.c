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

bool forecast_fits(const Context *context, Forecast *forecast, size_t passes_left) {
  Work *const work = &context->slot->work;
  const Work pass = {work->items - forecast->last.items, work->steps - forecast->last.steps};
  Work *const least = &forecast->least;
  if (!forecast->passes || pass.items < least->items) least->items = pass.items;
  if (!forecast->passes || pass.steps < least->steps) least->steps = pass.steps;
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
