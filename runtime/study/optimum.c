/* `minimize` and `maximize`: tries each value in turn, and keeps the first of the best. */
#include "runtime/study/search.h"

enum { TIE_BITS = 128, LAST_TIE_BITS = 1024 };

typedef struct {
  Worker *worker;
  size_t variable;
  const Variable *study;
  size_t best; /* NO_INDEX so far */
  Real best_value;
  Arena arena; /* for the best value */
} Optimum;

static Truth beats(const Optimum *optimum, Real value, Real best) {
  if (value.certainty == CERTAINTY_SAMPLED || best.certainty == CERTAINTY_SAMPLED) {
    value = real_sampled(real_to_double(value), real_to_double(value), real_to_double(value));
    best = real_sampled(real_to_double(best), real_to_double(best), real_to_double(best));
  }
  return optimum->study->statement->kind == STATEMENT_MINIMIZE ? real_less(value, best)
                                                               : real_less(best, value);
}

static Real sharper_value(Optimum *optimum, size_t item, Accuracy accuracy, Arena *arena) {
  Trial trial;
  if (search_try(optimum->worker, optimum->variable, (Setting){SETTING_ITEM, item}, &trial).failure)
    return real_unknown();
  worker_sharpen(optimum->worker, &trial.goal, optimum->study->objective, accuracy);
  return trial.objective.kind == VALUE_NUMBER ? real_copy(arena, trial.objective.number)
                                              : real_unknown();
}

/* Two values that all of these leave level count as equal. */
static bool wins_tie(Optimum *optimum, size_t item) {
  const long bits = 2 * optimum->worker->docket.pattern.accuracy.bits;
  const Accuracy steps[] = {{bits + TIE_BITS}, {bits + TIE_BITS, true}, {bits + LAST_TIE_BITS}};
  Arena arena = {0};
  Truth wins = TRUTH_OPEN;
  for (size_t i = 0; i < COUNT_OF(steps) && wins == TRUTH_OPEN; i++) {
    const Real best = sharper_value(optimum, optimum->best, steps[i], &arena);
    wins = beats(optimum, sharper_value(optimum, item, steps[i], &arena), best);
  }
  arena_free(&arena);
  return wins == TRUTH_TRUE;
}

/* With an objective such as `servers`, most values lose without any model being solved. */
static bool loses_at_sight(Optimum *optimum, size_t item) {
  Worker *const worker = optimum->worker;
  const Declaration *const objective =
      &worker->program->declarations.items[optimum->study->objective];
  if (optimum->best == NO_INDEX || objective->needs_solving ||
      objective->variables >> optimum->variable > 1)
    return false;
  evaluator_set(&worker->evaluator, optimum->variable, (Setting){SETTING_ITEM, item});
  const Value value = evaluator_slot(&worker->evaluator, optimum->study->objective)->whole;
  return value.kind == VALUE_NUMBER &&
         beats(optimum, value.number, optimum->best_value) == TRUTH_FALSE;
}

static void offer(Optimum *optimum, size_t item, Real value) {
  const Truth wins =
      optimum->best == NO_INDEX ? TRUTH_TRUE : beats(optimum, value, optimum->best_value);
  if (wins == TRUTH_FALSE) return;
  Arena kept = {0};
  value = real_copy(&kept, value);
  if (wins == TRUTH_TRUE || wins_tie(optimum, item)) {
    const Arena old = optimum->arena;
    optimum->best = item;
    optimum->best_value = value;
    optimum->arena = kept;
    kept = old;
  }
  arena_free(&kept);
}

static Search try_all(Optimum *optimum, size_t count) {
  Worker *const worker = optimum->worker;
  const Statement *const statement = optimum->study->statement;
  size_t unstable = 0;
  for (size_t item = 0; item < count; item++) {
    if (loses_at_sight(optimum, item)) continue;
    Trial trial;
    const Search inner =
        search_try(worker, optimum->variable, (Setting){SETTING_ITEM, item}, &trial);
    if (inner.failure && !inner.no_value) return inner;
    const Failure *const failure = inner.failure                      ? inner.failure
                                   : value_is_failed(trial.objective) ? trial.objective.failure
                                                                      : NULL;
    unstable += failure && failure->kind == FAILURE_UNSTABLE;
    if (failure && !inner.failure && failure->kind != FAILURE_UNSTABLE) return (Search){failure};
    if (failure || !trial.feasible) continue;
    if (trial.undecided)
      return (Search){worker_failure(worker, FAILURE_UNSOLVABLE, statement->condition->span,
                                     "the two sides are too close for the digits or the simulation",
                                     "cannot tell whether this holds")};
    offer(optimum, item, trial.objective.number);
  }
  if (optimum->best != NO_INDEX) return (Search){0};
  const bool all_unstable = count && unstable == count;
  return (Search){worker_failure(worker, all_unstable ? FAILURE_UNSTABLE : FAILURE_UNSOLVABLE,
                                 statement->domain->span, "search a wider range",
                                 "no feasible value of `%s`: of the %zu tried, %zu make a model "
                                 "unstable and %zu miss the condition",
                                 statement->name.text, count, unstable, count - unstable),
                  true};
}

Search search_optimum(Worker *worker, size_t variable) {
  const Value domain = search_domain(worker, variable);
  if (value_is_failed(domain)) return (Search){domain.failure};
  Optimum optimum = {worker, variable, &worker->program->variables.items[variable], NO_INDEX};
  const Search search = try_all(&optimum, domain.list->count);
  arena_free(&optimum.arena);
  if (!search.failure)
    evaluator_set(&worker->evaluator, variable, (Setting){SETTING_ITEM, optimum.best});
  return search;
}
