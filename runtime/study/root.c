/* `find`: narrows a bracket around a change of sign, by secants where they do well and by halves
 * where they do not. The param is set to the bracket itself, so all that follows carries its error.
 */
#include "runtime/study/root.h"

#include "compiler/real_text.h"

#include <math.h>

enum {
  SCAN_POINTS = 32,
  NUDGE_BITS = 40,
  SPARE_BITS = 32,
  SAMPLED_BITS = 16,
  STEPS_PER_BIT = 3,
  EXTRA_STEPS = 400,
  CROSSING_TRIES = 16,
};

static Real distance(const Root *root, Real a, Real b) {
  return real_abs(root->calculator, real_sub(root->calculator, a, b));
}

static Real scaled(const Root *root, Real x, long bits) {
  return real_mul(root->calculator, x, real_power(root->calculator, real_integer(2), -bits));
}

static Real shortened(const Root *root, Real x, long bits) {
  const Calculator coarse = {root->calculator.arena, bits};
  return real_middle(coarse.arena, real_rounded(coarse, x));
}

static Real between(const Root *root, Real a, Real b, Real share) {
  const Calculator calculator = root->calculator;
  return real_add(calculator, a, real_mul(calculator, share, real_sub(calculator, b, a)));
}

static bool is_hit(const Sample *sample) {
  return sample->sign == SIGN_ZERO || sample->sign == SIGN_OPEN;
}

static bool brackets(const Sample *a, const Sample *b) {
  return a->sign != b->sign && (has_sign(a) || has_sign(b));
}

/* Replaces the end on its side. Past an end with no value lies whichever sign is wanted. */
static void narrow(Root *root, Sample sample) {
  Sample *const ends = root->ends;
  const bool first =
      sample.sign == ends[0].sign || (sample.sign != ends[1].sign && ends[0].sign == SIGN_ABSENT);
  ends[first ? 0 : 1] = sample;
}

static bool is_inside(const Root *root, Real x) {
  const int from_first = real_compare(x, root->ends[0].x),
            from_second = real_compare(x, root->ends[1].x);
  return (from_first < 0 && from_second > 0) || (from_first > 0 && from_second < 0);
}

typedef struct {
  Sample last, before;
  Real step, earlier_step;
} History;

/* `bits` gets the accuracy that the next value needs for the secants to keep their pace. */
static Real next_guess(const Root *root, const History *history, Real tolerance, long *bits) {
  const Calculator calculator = root->calculator;
  const Sample *const last = &history->last, *const before = &history->before;
  const Real middle = between(root, root->ends[0].x, root->ends[1].x, real_fraction(1, 2));
  *bits = 0;
  if (is_inside(root, real_integer(0))) return real_integer(0);
  const Real share = real_div(calculator, last->y, real_sub(calculator, last->y, before->y));
  if (!real_is_exact(share)) return middle;
  Real guess = between(root, last->x, before->x, share);
  const Real step = distance(root, guess, last->x);
  if (real_compare(step, scaled(root, history->earlier_step, 1)) > 0) return middle;
  if (real_compare(step, tolerance) < 0) /* step across, to close the bracket */
    guess =
        (real_compare(middle, last->x) > 0 ? real_add : real_sub)(calculator, last->x, tolerance);
  const double known = fmax(0, real_magnitude(guess) - real_magnitude(step));
  *bits = (long)fmin(2 * known, (double)root->worker->root_bits) + SPARE_BITS;
  guess = shortened(root, guess, *bits);
  return is_inside(root, guess) ? guess : middle;
}

/* A sample at which the sign could not be told for sure, or else one with no sign at all. */
static Sample close_in(Root *root) {
  Sample *const ends = root->ends;
  const Real width = distance(root, ends[0].x, ends[1].x);
  History history = {ends[1], ends[0], width, real_add(root->calculator, width, width)};
  const long root_bits = root->worker->root_bits;
  for (long steps = 0; steps < EXTRA_STEPS + STEPS_PER_BIT * root_bits && !root->fatal; steps++) {
    const long wanted = ends[0].sampled || ends[1].sampled ? SAMPLED_BITS : root_bits;
    const Real tolerance = scaled(root, real_abs(root->calculator, history.last.x), wanted + 1);
    if (real_compare(scaled(root, distance(root, ends[0].x, ends[1].x), 2), tolerance) <= 0) break;
    /* Towards a 0 that has no value, no relative tolerance is ever met. */
    if (steps > root_bits && (!has_sign(&ends[0]) || !has_sign(&ends[1]))) break;
    long bits;
    const Real guess = next_guess(root, &history, tolerance, &bits);
    const Sample sample = root_sample(root, guess, bits);
    if (is_hit(&sample) || (sample.unsure && !sample.vague)) return sample;
    narrow(root, sample);
    history = (History){sample, history.last, distance(root, guess, history.last.x), history.step};
  }
  return (Sample){.sign = SIGN_ABSENT};
}

/* The simplest fraction in the bracket, from its continued fraction, if that is short. */
static Real simplest_between(const Root *root, Real low, Real high, long depth) {
  const Calculator calculator = root->calculator;
  const Real whole = real_floor(calculator, low),
             next = real_add(calculator, whole, real_integer(1));
  if (real_compare(whole, low) == 0) return low;
  if (real_compare(next, high) <= 0) return next;
  if (!depth) return real_unknown();
  const Real one = real_integer(1);
  const Real rest =
      simplest_between(root, real_div(calculator, one, real_sub(calculator, high, whole)),
                       real_div(calculator, one, real_sub(calculator, low, whole)), depth - 1);
  return real_add(calculator, whole, real_div(calculator, one, rest));
}

static Search no_root(const Root *root, const char *cause) {
  const Statement *const statement = root->study->statement;
  const Failure *const absence = root->first_absence;
  if (root->fatal) return (Search){root->fatal};
  if (absence && !has_sign(&root->ends[0]) && !has_sign(&root->ends[1]))
    return (Search){absence, absence->kind == FAILURE_UNSTABLE};
  return (Search){
      worker_failure(root->worker, FAILURE_UNSOLVABLE, statement->domain->span,
                     "try a narrower interval; a sweep over it shows how the two sides move",
                     "found no value of `%s` in this interval that makes the two sides equal: %s",
                     statement->name.text, cause),
      true};
}

static Search accept(Root *root, Real x) {
  Worker *const worker = root->worker;
  evaluator_set(&worker->evaluator, root->variable,
                root_setting(root, real_copy(&worker->arena, x)));
  if (!real_is_exact(x)) worker->roots |= variable_bit(root->variable);
  return (Search){0};
}

static Search accept_sampled(Root *root, Real x) {
  Worker *const worker = root->worker;
  for (size_t side = 0; side < 2; side++) {
    const Real end = root_sure_beside(root, x, side);
    if (!real_is_exact(end)) return no_root(root, "simulation cannot show that they cross");
    worker->records[root->variable].ends[side] = root_setting(root, real_copy(&worker->arena, end));
  }
  worker->open_searches |= variable_bit(root->variable);
  return accept(root, x);
}

static Search accept_hit(Root *root, Sample hit) {
  if (hit.sign == SIGN_ZERO) return accept(root, hit.x);
  /* The sides agree to all the digits to be had: show that the sign changes close by. */
  const long least = root->worker->docket.pattern.accuracy.bits + 1;
  const long stride = root->worker->root_bits / CROSSING_TRIES + 1;
  for (long bits = root->worker->root_bits; bits > least - stride; bits -= stride) {
    const Real step = scaled(root, real_abs(root->calculator, hit.x), bits > least ? bits : least);
    const Sample below = root_sample(root, real_sub(root->calculator, hit.x, step), 0);
    const Sample above = root_sample(root, real_add(root->calculator, hit.x, step), 0);
    if (has_sign(&below) && has_sign(&above) && below.sign != above.sign)
      return accept(root, real_hull(root->calculator, below.x, above.x));
  }
  return no_root(root, "they come close, but cannot be shown to cross");
}

static Search refine(Root *root) {
  const Sample *const ends = root->ends;
  const double spread = fmax(has_sign(&ends[0]) ? real_magnitude(ends[0].y) : -(double)INFINITY,
                             has_sign(&ends[1]) ? real_magnitude(ends[1].y) : -(double)INFINITY);
  const bool crosses = has_sign(&ends[0]) && has_sign(&ends[1]);
  if (crosses) root->first_absence = NULL;
  const Sample hit = close_in(root);
  if (is_hit(&hit)) return accept_hit(root, hit);
  if (hit.unsure) return accept_sampled(root, hit.x);
  if (crosses && root->first_absence && !root->fatal && !(has_sign(&ends[0]) && has_sign(&ends[1])))
    return (Search){
        worker_failure(root->worker, FAILURE_UNSOLVABLE, root->study->statement->domain->span,
                       "for a whole number, use `minimize` with an inequality",
                       "the two sides cross in this interval, but not at a usable `%s`: %s",
                       root->study->statement->name.text, root->first_absence->message),
        true};
  if (root->fatal || !has_sign(&ends[0]) || !has_sign(&ends[1]))
    return no_root(root, "one stays above the other wherever both have a value");
  if (ends[0].sampled || ends[1].sampled) return accept_sampled(root, ends[0].x);
  if (real_magnitude(distance(root, ends[0].y, ends[1].y)) > spread - SAMPLED_BITS)
    return no_root(root, arena_printf(root->calculator.arena, "one jumps past the other at %s",
                                      real_brief(root->calculator.arena, ends[0].x)));
  const Real low = real_min(root->calculator, ends[0].x, ends[1].x);
  const Real high = real_max(root->calculator, ends[0].x, ends[1].x);
  const Real simple = simplest_between(root, low, high, SPARE_BITS);
  if (real_is_exact(simple) && 3 * (long)real_size_in_bits(simple) < root->worker->root_bits &&
      root_sample(root, simple, 0).sign == SIGN_ZERO)
    return accept(root, simple);
  return accept(root, real_hull(root->calculator, low, high));
}

/* An end at which a model has no meaning, such as a rate of 0, gives way to a point just inside. */
static Sample sample_end(Root *root, Real end, Real other) {
  const Sample sample = root_sample(root, end, 0);
  if (sample.sign != SIGN_ABSENT || root->fatal) return sample;
  return root_sample(root, between(root, end, other, scaled(root, real_integer(1), NUDGE_BITS)), 0);
}

static Search find_between(Root *root, Real first, Real last) {
  root->interval[0] = real_min(root->calculator, first, last);
  root->interval[1] = real_max(root->calculator, first, last);
  const Sample start = sample_end(root, first, last);
  if (is_hit(&start)) return accept_hit(root, start);
  const Sample stop = root->fatal ? start : sample_end(root, last, first);
  if (is_hit(&stop)) return accept_hit(root, stop);
  Sample *const ends = root->ends;
  ends[0] = start;
  ends[1] = stop;
  if (!root->fatal && has_sign(&start) && has_sign(&stop) && brackets(&start, &stop))
    return refine(root);
  /* The ends do not show a crossing, but there may be one between, or at the edge of stability. */
  Search search = no_root(root, "one is above the other at both ends, and at 31 points between");
  Sample previous = start;
  for (int64_t i = 1; i <= SCAN_POINTS && search.failure && !root->fatal; i++) {
    const Sample next =
        i == SCAN_POINTS
            ? stop
            : root_sample(root, between(root, first, last, real_fraction(i, SCAN_POINTS)), 0);
    if (is_hit(&next)) return accept_hit(root, next);
    if (brackets(&previous, &next) && !root->fatal) {
      ends[0] = previous;
      ends[1] = next;
      search = refine(root);
    }
    previous = next;
  }
  /* Last, the sliver between a nudged end and the end itself. */
  for (int side = 0; side < 2 && search.failure && !root->fatal; side++) {
    const Sample *const inside = side ? &stop : &start;
    const Real end = side ? last : first;
    if (!has_sign(inside) || real_compare(inside->x, end) == 0) continue;
    ends[0] = *inside;
    ends[1] = (Sample){end, real_unknown(), SIGN_ABSENT};
    search = refine(root);
  }
  return root->fatal ? (Search){root->fatal} : search;
}

Search search_root(Worker *worker, size_t variable) {
  const Value domain = search_domain(worker, variable);
  if (value_is_failed(domain)) return (Search){domain.failure};
  Arena arena = {0};
  Root root = {worker,
               variable,
               &worker->program->variables.items[variable],
               {&arena, worker->root_bits + 2L * SPARE_BITS}};
  const Value first = domain.list->items[0], last = domain.list->items[1];
  if (first.kind != VALUE_NUMBER || last.kind != VALUE_NUMBER ||
      !common_dimension(first, last, &root.time_power) || !is_moderate(first.number) ||
      !is_moderate(last.number))
    return (Search){worker_failure(worker, FAILURE_TYPE, root.study->statement->domain->span, NULL,
                                   "the ends must be finite numbers of one dimension")};
  const Search search = find_between(&root, real_copy(&arena, real_middle(&arena, first.number)),
                                     real_copy(&arena, real_middle(&arena, last.number)));
  if (search.failure) {
    /* The last value tried may live in the arena. */
    Setting *const setting = &worker->evaluator.settings[variable];
    setting->number.number = real_copy(&worker->arena, setting->number.number);
    evaluator_set(&worker->evaluator, variable, *setting);
  }
  arena_free(&arena);
  return search;
}
