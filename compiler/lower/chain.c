#include "compiler/lower/rate_formula.h"
#include "compiler/lower/settings.h"
#include "compiler/real_text.h"
#include "support/clock.h"
#include "support/limits.h"

#include <inttypes.h>

enum { TRANSITIONS = 2, SCAN_STATES = 1024, FIRST_FORECAST = 64 * SCAN_STATES };

static const Key RATE_KEYS[TRANSITIONS] = {
    [TRANSITION_BIRTH] = KEY_BIRTH, [TRANSITION_DEATH] = KEY_DEATH};

typedef struct {
  ChainRates interface;
  Context context;
  const Statement *settings[TRANSITIONS];
  const RateFormula *formulas[TRANSITIONS];
} Rates;

static Value rate_value(const Rates *rates, Transition transition, int64_t state,
                        Calculator calculator, Slot *slot) {
  const Statement *const setting = rates->settings[transition];
  const Scope scope = {setting->name.text, value_number(real_integer(state), 0),
                       rates->context.scope};
  Context context = rates->context;
  context.calculator = calculator;
  context.slot = slot;
  if (scope.name) context.scope = &scope;
  slot->work = (Work){0};
  return evaluate_as(&context, setting->value, VALUE_NUMBER);
}

static void fill_rates(const ChainRates *interface, Transition transition, int64_t first,
                       size_t count, Fraction *out) {
  rate_formula_fill(((const Rates *)interface)->formulas[transition], first, count, out);
}

static Real rate_at(const ChainRates *interface, Transition transition, int64_t state,
                    Calculator calculator) {
  const Rates *const rates = (const Rates *)interface;
  /* No coarser than when the rates were checked, so that every choice in them falls the same way.
   */
  if (calculator.precision < rates->context.calculator.precision)
    calculator.precision = rates->context.calculator.precision;
  Slot unused = {0};
  const Value value = rate_value(rates, transition, state, calculator, &unused);
  return value_is_failed(value) ? real_unknown() : value.number;
}

static bool read_states(const Block *model, Chain *chain) {
  const Expr *const expr = model->settings[KEY_STATES]->value;
  Value ends[2];
  if (expr->kind == EXPR_RANGE && expr->items.count == 2) {
    /* Read directly, since a chain may have more states than a list may have items. */
    for (size_t i = 0; i < 2; i++) ends[i] = evaluate(&model->context, expr->items.items[i]);
  } else {
    const Value list = setting_value(model, KEY_STATES);
    if (!note(model->lowering, list)) return false;
    if (list.kind != VALUE_LIST || list.list->items ||
        real_equal(list.list->step, real_integer(1)) != TRUTH_TRUE) {
      fault(model, expr->span, "write `states = 0 .. 10`",
            "`states` takes a range of whole numbers");
      return false;
    }
    ends[0] = list.list->first;
    ends[1] = value_number(real_add(model->context.calculator, ends[0].number,
                                    real_integer((int64_t)list.list->count - 1)),
                           0);
  }
  for (size_t i = 0; i < 2; i++)
    if (!note(model->lowering, require_integer(&model->context, expr->span, ends[i], "a state")))
      return false;
  chain->first = ends[0].number.fraction.numerator;
  chain->last = ends[1].number.fraction.numerator;
  if (chain->first < 0 || chain->last < chain->first) {
    fault(model, expr->span, NULL, "the states count jobs, so they run upward from 0 or more");
    return false;
  }
  if (chain->last - chain->first > LIMIT_CHAIN_STATES || chain->last > UNLIMITED / 4)
    return note(model->lowering, fail(&model->context, FAILURE_UNSOLVABLE, expr->span, NULL,
                                      "this is past the limit of 10^8 chain states"));
  return true;
}

/* The sign of one rate, the slow way; negative after any fault. */
static int check_rate(const Block *model, const Rates *rates, Transition transition, int64_t state,
                      Arena *scratch) {
  const Key key = RATE_KEYS[transition];
  const Span span = rates->settings[transition]->value->span;
  const Calculator lasting = model->context.calculator;
  arena_reset(scratch);
  const Value value = rate_value(rates, transition, state, (Calculator){scratch, lasting.precision},
                                 model->context.slot);
  if (value_is_failed(value)) {
    const Failure *const cause =
        rate_value(rates, transition, state, lasting, model->context.slot).failure;
    Failure *const placed = ARENA_COPY(lasting.arena, Failure, cause, 1);
    placed->message = arena_printf(lasting.arena, "%s, in state %" PRId64, cause->message, state);
    note(model->lowering, value_failed(placed));
    return -1;
  }
  if (!check_dimension(model, key, DIMENSION_RATE, value)) return -1;
  Real unused;
  if (real_is_zero(value.number)) return 0;
  if (value.number.certainty <= CERTAINTY_PROVEN &&
      real_less(real_integer(0), value.number) == TRUTH_TRUE)
    return 1;
  if (stand_in(model, span, value.number, &unused))
    fault(model, span, "`max(0, ...)` stops a rate at zero",
          "the %s rate is negative in state %" PRId64 ": it is %s", KEYS[key].name, state,
          real_brief(lasting.arena, value.number));
  return -1;
}

/* Whether each of `count` rates from `first` is positive. False after a fault. */
static bool check_rates(const Block *model, const Rates *rates, Transition transition,
                        int64_t first, size_t count, bool *positive) {
  Fraction quick[SCAN_STATES];
  rate_formula_fill(rates->formulas[transition], first, count, quick);
  Arena scratch = {0};
  int sign = 0;
  bool any_quick = false;
  for (size_t i = 0; i < count && sign >= 0; i++) {
    if (quick[i].denominator && quick[i].numerator >= 0)
      any_quick |= sign = quick[i].numerator > 0;
    else
      sign = check_rate(model, rates, transition, first + (int64_t)i, &scratch);
    positive[i] = sign > 0;
  }
  arena_free(&scratch);
  const Value typical =
      value_number(real_integer(1), rate_formula_time_power(rates->formulas[transition]));
  return sign >= 0 &&
         (!any_quick || check_dimension(model, RATE_KEYS[transition], DIMENSION_RATE, typical));
}

typedef struct {
  int64_t start; /* of the class of states in hand */
  bool closed_below, found;
} ClassScan;

static bool end_class(const Block *model, Chain *chain, ClassScan *scan, int64_t last,
                      bool closed_above) {
  if (!scan->closed_below || !closed_above) return true;
  if (scan->found) {
    fault(model, model->statement->span,
          "the long run would depend on the starting state; make a rate between them positive",
          "this chain has more than one closed class of states: it cannot leave %" PRId64
          " .. %" PRId64 ", nor %" PRId64 " .. %" PRId64,
          chain->closed_first, chain->closed_last, scan->start, last);
    return false;
  }
  chain->closed_first = scan->start;
  chain->closed_last = last;
  return scan->found = true;
}

static void scan_states(const Block *model, const Rates *rates, Chain *chain) {
  const double started = clock_seconds();
  ClassScan scan = {chain->first, true};
  for (int64_t first = chain->first; first < chain->last; first += SCAN_STATES) {
    const size_t count =
        (size_t)(chain->last - first < SCAN_STATES ? chain->last - first : SCAN_STATES);
    bool up[SCAN_STATES], down[SCAN_STATES];
    if (!check_rates(model, rates, TRANSITION_BIRTH, first, count, up) ||
        !check_rates(model, rates, TRANSITION_DEATH, first + 1, count, down))
      return;
    for (size_t i = 0; i < count; i++) {
      if (up[i] && down[i]) continue;
      if (!end_class(model, chain, &scan, first + (int64_t)i, !up[i])) return;
      scan.start = first + (int64_t)i + 1;
      scan.closed_below = !down[i];
    }
    const double done = (double)(first - chain->first);
    const double seconds =
        (clock_seconds() - started) * (double)(chain->last - chain->first) / done;
    if (done >= FIRST_FORECAST && started + seconds > model->context.deadline) {
      note(model->lowering,
           fail(&model->context, FAILURE_UNSOLVABLE, model->statement->span, "raise --time-limit",
                "evaluating these rates would take about %.0f s, past the time limit", seconds));
      return;
    }
  }
  end_class(model, chain, &scan, chain->last, true);
}

void lower_chain(const Block *model) {
  Chain *const chain = &model->lowering->model->chain;
  Rates *const rates = ARENA_NEW(model->lowering->arena, Rates, 1);
  *rates = (Rates){{fill_rates, rate_at}, model->context};
  chain->rates = &rates->interface;
  for (Transition transition = TRANSITION_BIRTH; transition <= TRANSITION_DEATH; transition++) {
    const Statement *const setting = model->settings[RATE_KEYS[transition]];
    const Scope state = {setting->name.text, value_number(real_integer(0), 0),
                         model->context.scope};
    Context context = model->context;
    if (state.name) context.scope = &state;
    rates->settings[transition] = setting;
    rates->formulas[transition] = rate_formula_compile(&context, setting->value, state.name);
  }
  if (read_states(model, chain)) scan_states(model, rates, chain);
}
