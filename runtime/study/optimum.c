/* `minimize` and `maximize`: tries each value, and keeps the first of the best. */
#include "runtime/study/search.h"

#include <math.h>
#include <stdlib.h>

enum { TIE_BITS = 128, LAST_TIE_BITS = 1024 };

typedef struct {
  size_t item;
  Real value;
} Rival;

typedef struct {
  Worker *worker;
  size_t variable;
  const Variable *study;
  size_t best; /* NO_INDEX so far */
  Real best_value;
  Arena arena;           /* for the best value */
  LIST_OF(Rival) rivals; /* that lost on their estimates alone */
  Arena rival_arena;
} Optimum;

static Truth is_better(const Optimum *optimum, Real a, Real b) {
  return optimum->study->statement->kind == STATEMENT_MINIMIZE ? real_less(a, b) : real_less(b, a);
}

/* Simulated values go by their estimates. */
static Truth beats(const Optimum *optimum, Real value, Real best) {
  if (value.certainty == CERTAINTY_SAMPLED || best.certainty == CERTAINTY_SAMPLED) {
    value = real_sampled(real_to_double(value), real_to_double(value), real_to_double(value));
    best = real_sampled(real_to_double(best), real_to_double(best), real_to_double(best));
  }
  return is_better(optimum, value, best);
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
  return wins == TRUTH_OPEN ? item < optimum->best : wins == TRUTH_TRUE;
}

/* An objective such as `servers` is known without solving a model. */
static bool is_known_at_sight(const Optimum *optimum) {
  const Declaration *const objective =
      &optimum->worker->program->declarations.items[optimum->study->objective];
  return !objective->needs_solving && objective->variables >> optimum->variable <= 1;
}

static Value value_at_sight(const Optimum *optimum, size_t item) {
  Evaluator *const evaluator = &optimum->worker->evaluator;
  evaluator_set(evaluator, optimum->variable, (Setting){SETTING_ITEM, item});
  return evaluator_slot(evaluator, optimum->study->objective)->whole;
}

static bool loses_at_sight(const Optimum *optimum, size_t item) {
  if (optimum->best == NO_INDEX || !is_known_at_sight(optimum)) return false;
  const Value value = value_at_sight(optimum, item);
  return value.kind == VALUE_NUMBER &&
         beats(optimum, value.number, optimum->best_value) == TRUTH_FALSE;
}

typedef struct {
  double rank;
  size_t item;
} Candidate;

static int by_rank(const void *left, const void *right) {
  const Candidate *const a = left, *const b = right;
  if (a->rank != b->rank) return a->rank < b->rank ? -1 : 1;
  return (a->item > b->item) - (a->item < b->item);
}

/* The best at sight come first, so that a value which cannot win is never solved. */
static Candidate *rank_candidates(const Optimum *optimum, size_t count) {
  const double sign = optimum->study->statement->kind == STATEMENT_MINIMIZE ? 1 : -1;
  Candidate *const candidates = MEMORY_NEW(Candidate, count);
  bool sorted = true;
  for (size_t item = 0; item < count; item++) {
    const Value value = is_known_at_sight(optimum) ? value_at_sight(optimum, item) : (Value){0};
    const double rank =
        value.kind == VALUE_NUMBER ? sign * real_to_double(value.number) : (double)NAN;
    candidates[item] = (Candidate){isnan(rank) ? -(double)INFINITY : rank, item};
    sorted = sorted && (!item || candidates[item - 1].rank <= candidates[item].rank);
  }
  if (!sorted) qsort(candidates, count, sizeof *candidates, by_rank);
  return candidates;
}

/* Not if the short run has already lost, or has the objective itself to the tolerance. */
static bool needs_longer_run(const Optimum *optimum, const Trial *trial) {
  if (!trial_is_sampled(trial)) return false;
  const Real value = trial->objective.number;
  if (optimum->best != NO_INDEX && is_better(optimum, optimum->best_value, value) == TRUTH_TRUE)
    return false;
  return real_accuracy(value) < -log2(optimum->worker->docket.pattern.sampling.tolerance);
}

static const Failure *fail_undecided(const Optimum *optimum) {
  Worker *const worker = optimum->worker;
  const size_t condition = optimum->study->condition;
  const Instance instance = {
      .statement = declaration_statement(&worker->program->declarations.items[condition])};
  return worker_failure(worker, FAILURE_UNSOLVABLE, optimum->study->statement->condition->span,
                        evaluator_explain(&worker->evaluator, condition, &instance,
                                          worker->options->digits, &worker->arena),
                        "cannot tell whether this holds");
}

static bool is_open_rival(const Optimum *optimum, Real winner, Real loser) {
  return (winner.certainty == CERTAINTY_SAMPLED || loser.certainty == CERTAINTY_SAMPLED) &&
         is_better(optimum, winner, loser) != TRUTH_TRUE;
}

static void note_loser(Optimum *optimum, Real winner, size_t item, Real value) {
  if (is_open_rival(optimum, winner, value))
    LIST_PUSH(&optimum->rival_arena, optimum->rivals,
              (Rival){item, real_copy(&optimum->rival_arena, value)});
}

static void record_rivals(const Optimum *optimum) {
  size_t first = optimum->best, last = first;
  for (size_t i = 0; i < optimum->rivals.count; i++) {
    const Rival rival = optimum->rivals.items[i];
    if (!is_open_rival(optimum, optimum->best_value, rival.value)) continue;
    if (rival.item < first) first = rival.item;
    if (rival.item > last) last = rival.item;
  }
  Worker *const worker = optimum->worker;
  worker->records[optimum->variable].ends[0] = (Setting){SETTING_ITEM, first};
  worker->records[optimum->variable].ends[1] = (Setting){SETTING_ITEM, last};
  if (first != last) worker->open_searches |= variable_bit(optimum->variable);
}

static void offer(Optimum *optimum, size_t item, Real value) {
  const Truth wins =
      optimum->best == NO_INDEX ? TRUTH_TRUE : beats(optimum, value, optimum->best_value);
  if (wins == TRUTH_FALSE) {
    note_loser(optimum, optimum->best_value, item, value);
    return;
  }
  if (optimum->best != NO_INDEX) note_loser(optimum, value, optimum->best, optimum->best_value);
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

/* Skipping a value that has no answer could hide the best one, so that is left to the user. */
static const Failure *with_mend(Worker *worker, const Failure *failure) {
  if (failure->help || failure->kind != FAILURE_UNSOLVABLE) return failure;
  Failure *const mended = ARENA_COPY(&worker->arena, Failure, failure, 1);
  mended->help = "leave this value out of the search, or rule it out with `where`";
  return mended;
}

static Search try_all(Optimum *optimum, const Candidate *candidates, size_t count) {
  Worker *const worker = optimum->worker;
  const Statement *const statement = optimum->study->statement;
  size_t unstable = 0;
  for (size_t i = 0; i < count; i++) {
    const size_t item = candidates[i].item;
    if (loses_at_sight(optimum, item)) continue;
    Trial trial;
    const Search inner =
        search_try(worker, optimum->variable, (Setting){SETTING_ITEM, item}, &trial);
    if (inner.failure && !inner.no_value) return inner;
    if (!inner.failure && needs_longer_run(optimum, &trial)) search_refine(worker, &trial);
    const Failure *const failure = inner.failure                      ? inner.failure
                                   : value_is_failed(trial.objective) ? trial.objective.failure
                                                                      : NULL;
    unstable += failure && failure->kind == FAILURE_UNSTABLE;
    if (failure && !inner.failure && failure->kind != FAILURE_UNSTABLE)
      return (Search){with_mend(worker, failure)};
    if (failure || !trial.feasible) continue;
    if (trial.undecided) return (Search){fail_undecided(optimum)};
    offer(optimum, item, trial.objective.number);
    if (optimum->best == item) search_record_sources(worker, optimum->variable);
  }
  if (optimum->best != NO_INDEX) return (Search){0};
  return (Search){worker_failure(worker, FAILURE_UNSOLVABLE, statement->domain->span,
                                 "search a wider range",
                                 "no feasible value of `%s`: of the %zu tried, %zu make a model "
                                 "unstable and %zu miss the condition",
                                 statement->name.text, count, unstable, count - unstable),
                  true};
}

Search search_optimum(Worker *worker, size_t variable) {
  const Value domain = search_domain(worker, variable);
  if (value_is_failed(domain)) return (Search){domain.failure};
  Optimum optimum = {worker, variable, &worker->program->variables.items[variable], NO_INDEX};
  const size_t count = domain.list->count;
  Candidate *const candidates = rank_candidates(&optimum, count);
  const Search search = try_all(&optimum, candidates, count);
  if (!search.failure) record_rivals(&optimum);
  free(candidates);
  arena_free(&optimum.rival_arena);
  arena_free(&optimum.arena);
  if (!search.failure)
    evaluator_set(&worker->evaluator, variable, (Setting){SETTING_ITEM, optimum.best});
  return search;
}
