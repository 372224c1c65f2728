#include "solver/simulation/statistics/rarity.h"

#include "compiler/metrics.h"

#include <math.h>

/* A probability about the same rare event, as a spec would ask it; NULL if there is none. */
static const char *bounded_question(const Model *model, const Question *question, Arena *arena) {
  Question quantity = {question->part, question->metric};
  if (question->metric == METRIC_WAITING) quantity.metric = METRIC_WAIT;
  if (!METRICS[quantity.metric].random ||
      !metric_applies(model, quantity.part.kind, quantity.metric))
    return NULL;
  return arena_printf(arena, "P(%s > %s)", question_text(arena, model, &quantity),
                      metric_is_time(quantity.metric) ? "t" : "n");
}

const char *rarity_caveat(const Model *model, const Question *question, Estimate estimate,
                          unsigned long long events, Arena *arena) {
  const char *const caveat = arena_printf(
      arena, "what it measures was %s in %llu events",
      estimate.evidence == EVIDENCE_NONE ? "never seen" : "seen only a few times", events);
  const char *const instead =
      isinf(estimate.high) ? bounded_question(model, question, arena) : NULL;
  if (!instead) return caveat;
  return arena_printf(arena, "%s; ask for a probability such as `%s`, which has a bound at once",
                      caveat, instead);
}
