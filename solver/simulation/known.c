#include "solver/simulation/known.h"

#include "solver/simulation/conservation.h"

static const Answer OPEN = {ANSWER_PENDING};

static Answer exactly(int64_t value) {
  return answer_given(real_integer(value));
}

static Answer zero_unless(bool possible) {
  return possible ? OPEN : exactly(0);
}

static Answer of_constant(const Question *question, Real value) {
  return question->statistic == STATISTIC_VARIANCE ? exactly(0) : answer_given(value);
}

static Truth count_within(CountRange support, CountRange range) {
  if (range.high < support.low || range.low > support.high) return TRUTH_FALSE;
  return range.low <= support.low && range.high >= support.high ? TRUTH_TRUE : TRUTH_OPEN;
}

static Truth time_within(Support support, const TimeRange *range, bool atoms) {
  const int low_to_low = real_compare(range->low, support.low);
  if (!range->endless) {
    const int high_to_low = real_compare(range->high, support.low);
    if (high_to_low < 0 || (high_to_low == 0 && (!range->includes_high || support.never_low)))
      return TRUTH_FALSE;
    if (!atoms && !real_is_zero(range->low) && real_compare(range->low, range->high) == 0)
      return TRUTH_FALSE;
  }
  bool holds_top = range->endless;
  if (!support.endless) {
    const int low_to_high = real_compare(range->low, support.high);
    if (low_to_high > 0 || (low_to_high == 0 && !range->includes_low)) return TRUTH_FALSE;
    holds_top =
        holds_top || real_compare(range->high, support.high) >= (range->includes_high ? 0 : 1);
  }
  const bool holds_bottom =
      low_to_low < 0 || (low_to_low == 0 && (range->includes_low || support.never_low));
  return holds_bottom && holds_top ? TRUTH_TRUE : TRUTH_OPEN;
}

static Answer of_truth(Truth truth) {
  return truth == TRUTH_OPEN ? OPEN : exactly(truth == TRUTH_TRUE);
}

/* Some server is busy just when there is some job. */
static Truth jointly_within(const Profile *profile, const Question *question) {
  const CountRange jobs = question->counts, busy = question->busy;
  if ((jobs.high == 0 && busy.low > 0) || (busy.high == 0 && jobs.low > 0)) return TRUTH_FALSE;
  return truth_and(count_within(profile->jobs, jobs), count_within(profile->busy, busy));
}

static Answer of_count(const Profile *profile, const Question *question) {
  if (question->joint) return of_truth(jointly_within(profile, question));
  const CountRange support = question->metric == METRIC_BUSY ? profile->busy : profile->jobs;
  if (question->statistic == STATISTIC_PROBABILITY)
    return of_truth(count_within(support, question->counts));
  return support.low == support.high ? of_constant(question, real_integer(support.low)) : OPEN;
}

static Answer of_time(const Profile *profile, const Question *question) {
  const Support support = question->metric == METRIC_WAIT ? profile->wait : profile->response;
  if (question->statistic == STATISTIC_SERVICE_LEVEL)
    return profile->waits || profile->loses || profile->abandons ? OPEN : exactly(1);
  if (question->statistic == STATISTIC_PROBABILITY)
    return of_truth(time_within(support, &question->times, profile->atoms));
  if (support.endless || real_compare(support.low, support.high) != 0) return OPEN;
  return of_constant(question, support.low);
}

static Answer of_idle_part(const Question *question) {
  switch (question->metric) {
  case METRIC_JOBS:
  case METRIC_BUSY: return of_count(&(Profile){0}, question);
  case METRIC_EMPTY: return exactly(1);
  case METRIC_RESPONSE:
  case METRIC_WAIT:
  case METRIC_DELAYED:
  case METRIC_SERVICE_RATE: return answer_refused(ANSWER_UNDEFINED, "no job ever arrives there");
  default: return exactly(0);
  }
}

static Answer known_answer(const Profile *profile, const Question *question) {
  if (profile->idle) return of_idle_part(question);
  switch (question->metric) {
  case METRIC_JOBS:
  case METRIC_BUSY: return of_count(profile, question);
  case METRIC_RESPONSE:
  case METRIC_WAIT: return of_time(profile, question);
  case METRIC_WAITING:
  case METRIC_DELAYED: return zero_unless(profile->waits);
  case METRIC_LOSS: return zero_unless(profile->loses);
  case METRIC_ABANDON: return zero_unless(profile->abandons);
  case METRIC_EMPTY: return zero_unless(profile->jobs.low == 0);
  case METRIC_LOAD:
  case METRIC_UTILIZATION: return zero_unless(!profile->unlimited_servers);
  default: return OPEN;
  }
}

bool known_answers(const Problem *problem, Answer *answers, Arena *arena) {
  const ModelKind kind = problem->model->kind;
  if (kind == MODEL_CHAIN || kind == MODEL_MULTIPROCESSOR) return true;
  const Profile **const profiles = profiles_of(problem, arena);
  for (size_t q = 0; q < problem->question_count; q++)
    answers[q] = known_answer(profiles[q], &problem->questions[q]);
  if (!problem->may_grow && !problem->forced) conserved_answers(problem, profiles, answers, arena);
  return !profiles[problem->question_count]->idle;
}
