/* The sign of an equation's two sides at one value, and how far simulation leaves it open. */
#include "runtime/study/root.h"

#include <math.h>

/* The ends of an interval are sought within 2^-24 of the way out, to a seventh of their distance.
 */
enum { FARTHEST_HALVINGS = 24, BISECTIONS = 7 };

/* A short run will do if its interval is well clear of 0. One that saw too little to have an
 * interval can still steer the search, and a longer one would be slow. */
static bool needs_longer_run(const Trial *trial, bool must_be_sure) {
  if (!trial_is_sampled(trial)) return false;
  const Real y = trial->objective.number;
  return real_is_bounded(y) ? real_accuracy(y) < 0 : must_be_sure;
}

static void read_sign(const Root *root, Real y, Sample *sample) {
  Arena *const arena = root->calculator.arena;
  const Real zero = real_integer(0);
  sample->sampled = y.certainty == CERTAINTY_SAMPLED;
  if (sample->sampled && y.form == REAL_UNKNOWN) return;
  sample->sign = real_is_zero(y)                    ? SIGN_ZERO
                 : real_less(y, zero) == TRUTH_TRUE ? SIGN_NEGATIVE
                 : real_less(zero, y) == TRUTH_TRUE ? SIGN_POSITIVE
                                                    : SIGN_OPEN;
  if (sample->sampled || (real_is_bounded(y) && is_moderate(y)))
    sample->y = real_copy(arena, real_middle(arena, y));
  if (!sample->sampled || sample->sign != SIGN_OPEN) return;
  sample->sign = real_sign(sample->y) < 0 ? SIGN_NEGATIVE : SIGN_POSITIVE;
  sample->unsure = true;
  sample->vague = !real_is_bounded(y);
}

static bool rests_on_sampled_root(const Root *root) {
  const Program *const program = root->worker->program;
  const VariableSet open =
      root->worker->open_searches & program->declarations.items[root->study->objective].variables;
  for (size_t i = root->variable + 1; i < program->variables.count; i++)
    if ((open & variable_bit(i)) && program->variables.items[i].statement->kind == STATEMENT_FIND)
      return true;
  return false;
}

static Sample take_sample(Root *root, Real x, long bits, bool must_be_sure) {
  Worker *const worker = root->worker;
  Sample sample = {x, real_unknown(), SIGN_ABSENT};
  Trial trial;
  const Search inner = search_try(worker, root->variable, root_setting(root, x), &trial);
  if (!inner.failure && needs_longer_run(&trial, must_be_sure)) search_refine(worker, &trial);
  if (!inner.failure && !trial_is_sampled(&trial))
    worker_sharpen(worker, &trial.goal, root->study->objective, (Accuracy){bits});
  const Failure *const failure = inner.failure                      ? inner.failure
                                 : value_is_failed(trial.objective) ? trial.objective.failure
                                                                    : NULL;
  if (failure && (inner.failure ? !inner.no_value : failure->kind == FAILURE_TYPE))
    root->fatal = failure;
  if (failure && !root->first_absence) root->first_absence = failure_copy(&worker->arena, failure);
  if (failure) return sample;
  if (rests_on_sampled_root(root)) {
    root->fatal =
        worker_failure(worker, FAILURE_UNSOLVABLE, root->study->statement->condition->span,
                       "sweep this param instead",
                       "this equation rests on a root that is itself found by simulation");
    return sample;
  }
  search_record_sources(worker, root->variable);
  read_sign(root, trial.objective.number, &sample);
  return sample;
}

Sample root_sample(Root *root, Real x, long bits) {
  return take_sample(root, x, bits, false);
}

static Sign sign_beside(const Root *root, bool above) {
  const size_t near = (real_compare(root->ends[1].x, root->ends[0].x) > 0) == above;
  if (has_sign(&root->ends[near])) return root->ends[near].sign;
  return root->ends[!near].sign == SIGN_POSITIVE ? SIGN_NEGATIVE : SIGN_POSITIVE;
}

/* Bisects the logarithm of the distance. */
Real root_sure_beside(Root *root, Real x, bool above) {
  const Calculator calculator = root->calculator;
  const Real way = real_sub(calculator, root->interval[above], x);
  const Sign wanted = sign_beside(root, above);
  Real sure = real_unknown();
  double far = 0, near = FARTHEST_HALVINGS;
  for (int i = 0; i < BISECTIONS + !real_is_exact(sure) && !root->fatal; i++) {
    const double halvings = i < BISECTIONS ? (far + near) / 2 : 0;
    const Real share = real_from_double(calculator.arena, exp2(-halvings));
    const Sample sample =
        take_sample(root, real_add(calculator, x, real_mul(calculator, way, share)), 0, true);
    if (sample.sign == wanted && !sample.unsure) sure = sample.x;
    const bool too_near =
        has_sign(&sample) && !sample.vague && (sample.unsure || sample.sign != wanted);
    *(too_near ? &near : &far) = halvings;
  }
  return sure;
}
