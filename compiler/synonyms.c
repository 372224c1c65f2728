#include "compiler/synonyms.h"

#include "support/memory.h"
#include "support/spelling.h"

#include <string.h>

typedef struct {
  const char *ours, *theirs; /* theirs are separated by spaces */
} Entry;

static const Entry SYNONYMS[] = {
    /* Keys. */
    {"arrivals", "lambda \u03BB traffic volume calls requests qps rps"},
    {"rate", "mu \u03BC service_rate speed"},
    {"service", "aht handle_time duration latency processing_time"},
    {"servers", "agents workers threads cores replicas instances nodes count c"},
    {"capacity", "buffer queue_size queue_length max_queue limit k"},
    {"patience", "timeout deadline"},
    {"population", "users clients customers sources"},
    {"discipline", "policy scheduling"},
    /* Their words. */
    {"fcfs", "fifo first_come_first_served"},
    {"ps", "processor_sharing"},
    {"jsq", "shortest_queue least_connections least_loaded"},
    /* Metrics. */
    {"response", "latency sojourn sojourn_time"},
    {"wait", "waiting_time queue_time queueing_time delay asa"},
    {"waiting", "queue_length queue_size queued backlog"},
    {"jobs", "concurrency in_flight"},
    {"utilization", "occupancy usage"},
    {"load", "rho"},
    {"loss", "blocking blocked drop drops dropped rejected"},
    /* Functions and constants. */
    {"log", "ln"},
    {"len", "length count"},
    {"P", "pr prob probability"},
    {"quantile", "percentile"},
    {"deterministic", "constant const fixed det"},
    {"inf", "infinity infinite unlimited unbounded"},
};

static const Entry MISSING_FUNCTIONS[] = {
    {"`arrivals` is Poisson already: give just the rate, as in `arrivals = 100/h`", "poisson"},
    {"a normal time could be negative; write `gamma(mean, cv)` or `lognormal(mean, cv)`, where cv "
     "is the standard deviation over the mean",
     "normal gaussian"},
    {"write `x ^ y`", "pow power"},
    {"write `first .. last`, or `first .. last step size`", "range seq linspace"},
    {"write `log(x) / log(base)`", "log2 log10"},
};

static bool is_among(const char *typed, const char *words) {
  const size_t length = strlen(typed);
  while (*words) {
    const size_t word = strcspn(words, " ");
    if (word == length && strncasecmp(words, typed, length) == 0) return true;
    words += word + (words[word] == ' ');
  }
  return false;
}

const char *synonym_among(const char *typed, const char *const *words, size_t count) {
  for (size_t i = 0; i < COUNT_OF(SYNONYMS); i++) {
    if (!is_among(typed, SYNONYMS[i].theirs)) continue;
    for (size_t k = 0; k < count; k++)
      if (strcmp(words[k], SYNONYMS[i].ours) == 0) return words[k];
  }
  return NULL;
}

const char *statistic_help(Arena *arena, const char *typed, const char *quantity) {
  const size_t digits = *typed == 'p' || *typed == 'P' ? strspn(typed + 1, "0123456789") : 0;
  if (digits >= 2 && !typed[1 + digits] && typed[1] != '0' && !same_word(typed, "p100"))
    return arena_printf(arena, "write `quantile(%s, %.2s%s%s%%)`", quantity, typed + 1,
                        digits > 2 ? "." : "", typed + 3);
  if (same_word(typed, "median"))
    return arena_printf(arena, "write `quantile(%s, 50%%)`", quantity);
  if (is_among(typed, "max p100 quantile percentile"))
    return arena_printf(arena, "ask for a quantile, as in `quantile(%s, 99%%)`", quantity);
  if (is_among(typed, "mean avg average"))
    return arena_printf(arena, "`%s` alone is the mean", quantity);
  if (is_among(typed, "var variance")) return arena_printf(arena, "write `variance(%s)`", quantity);
  if (is_among(typed, "sd std stdev stddev"))
    return arena_printf(arena, "write `sqrt(variance(%s))`", quantity);
  return NULL;
}

const char *missing_function_help(const char *typed) {
  for (size_t i = 0; i < COUNT_OF(MISSING_FUNCTIONS); i++)
    if (is_among(typed, MISSING_FUNCTIONS[i].theirs)) return MISSING_FUNCTIONS[i].ours;
  return NULL;
}
