#include "runtime/options.h"

#include "compiler/real_text.h"
#include "compiler/schema.h"
#include "support/clock.h"
#include "support/limits.h"

#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <omp.h>
#include <stdlib.h>
#include <strings.h>

enum { DEFAULT_DIGITS = 10, DEFAULT_SECONDS = 600, MOST_THREADS = 1024, MOST_INTERVALS = 1000000 };

static const char *const FORMAT_NAMES[] = {"table", "json", "csv", NULL};
static const char *const SCHEDULE_NAMES[] = {"auto",     "sequential", "smallest", "balanced",
                                             "adaptive", "one-bound",  NULL};

/* The decimal number that the text starts with; `rest` is what follows any spaces. */
static bool read_amount(const char *text, double *amount, const char **rest) {
  char literal[64];
  size_t length = 0;
  for (; *text && length + 1 < sizeof literal; text++) {
    const bool exponent = tolower((unsigned char)*text) == 'e' && length;
    const bool sign = strchr("+-", *text) && length && tolower((unsigned char)text[-1]) == 'e';
    if (isdigit((unsigned char)*text) || *text == '.' || exponent || sign)
      literal[length++] = *text;
    else if (*text != '_')
      break;
  }
  literal[length] = '\0';
  /* MPFR reads a decimal point in any locale. */
  MPFR_DECL_INIT(number, 53);
  if (!length || mpfr_set_str(number, literal, 10, MPFR_RNDN) != 0) return false;
  *amount = mpfr_get_d(number, MPFR_RNDN);
  while (*text == ' ') text++;
  *rest = text;
  return isfinite(*amount);
}

static bool read_whole(const char *text, uint64_t least, uint64_t most, uint64_t *out) {
  char *end;
  errno = 0;
  uint64_t value = strtoull(text, &end, 10);
  if (*end || errno || !isdigit((unsigned char)*text)) {
    double amount;
    const char *rest;
    if (!read_amount(text, &amount, &rest) || *rest || amount != floor(amount) || amount >= 0x1p64)
      return false;
    value = (uint64_t)amount;
  }
  if (value >= least && value <= most) *out = value;
  return value >= least && value <= most;
}

static bool read_int(const char *text, int most, int *out) {
  uint64_t value;
  if (!read_whole(text, 1, (uint64_t)most, &value)) return false;
  *out = (int)value;
  return true;
}

static bool read_share(const char *text, double *out) {
  double share;
  const char *rest;
  if (!read_amount(text, &share, &rest) || (*rest && strcmp(rest, "%") != 0)) return false;
  if (*rest) share /= 100;
  if (share > 0 && share < 1) *out = share;
  return share > 0 && share < 1;
}

static bool read_switch(const char *text, bool *out) {
  *out = strcasecmp(text, "true") == 0;
  return *out || strcasecmp(text, "false") == 0;
}

static bool set_format(Options *options, const char *text) {
  size_t index;
  if (!word_find(FORMAT_NAMES, text, &index)) return false;
  options->format = (Format)index;
  return true;
}

static bool set_backend(Options *options, const char *text) {
  size_t index;
  if (!word_find(BACKEND_NAMES, text, &index)) return false;
  options->backend = (BackendId)index;
  return true;
}

static bool set_schedule(Options *options, const char *text) {
  size_t index = SCHEDULE_AUTO;
  if (strcasecmp(text, "automatic") != 0 && !word_find(SCHEDULE_NAMES, text, &index)) return false;
  options->sampling.schedule = (Schedule)index;
  return true;
}

static bool set_digits(Options *options, const char *text) {
  return read_int(text, LIMIT_DIGITS, &options->digits);
}

static bool set_exact(Options *options, const char *text) {
  return read_switch(text, &options->exact);
}

static bool set_all(Options *options, const char *text) {
  return read_switch(text, &options->all);
}

static bool set_threads(Options *options, const char *text) {
  return read_int(text, MOST_THREADS, &options->threads);
}

static bool set_time_limit(Options *options, const char *text) {
  double amount;
  const char *rest;
  if (!read_amount(text, &amount, &rest) || amount <= 0) return false;
  const TimeUnit *const unit = time_unit_find(*rest ? rest : "s");
  if (unit) options->limit.seconds = amount * (double)unit->numerator / (double)unit->denominator;
  return unit;
}

static bool set_memory_limit(Options *options, const char *text) {
  static const char PREFIXES[] = "kmgt";
  double amount;
  const char *rest;
  if (!read_amount(text, &amount, &rest) || amount <= 0) return false;
  const char *const prefix = *rest ? strchr(PREFIXES, tolower((unsigned char)*rest)) : NULL;
  if (prefix) rest++;
  const bool decimal = strcasecmp(rest, "b") == 0;
  if (*rest && !decimal && (!prefix || strcasecmp(rest, "ib") != 0)) return false;
  options->limit.bytes =
      amount * pow(decimal ? 1000 : 1024, prefix ? (double)(prefix - PREFIXES + 1) : 0);
  return true;
}

static bool set_seed(Options *options, const char *text) {
  return read_whole(text, 0, UINT64_MAX, &options->sampling.seed);
}

static bool set_tolerance(Options *options, const char *text) {
  return read_share(text, &options->sampling.tolerance);
}

static bool set_confidence(Options *options, const char *text) {
  return read_share(text, &options->sampling.confidence);
}

static bool set_events(Options *options, const char *text) {
  return read_whole(text, 1, UINT64_C(1) << 60, &options->sampling.events);
}

static bool set_intervals(Options *options, const char *text) {
  uint64_t count = 0;
  if (strcasecmp(text, "auto") != 0 && !read_whole(text, 1, MOST_INTERVALS, &count)) return false;
  options->sampling.intervals = count;
  return true;
}

static bool set_trace(Options *options, const char *text) {
  options->trace = text;
  return *text;
}

const OptionInfo OPTION_TABLE[] = {
    {"format", "NAME", "table (the default), json or csv", set_format, "table, json or csv"},
    {"all", NULL, "give the standard metrics as well as the reports", set_all, "true or false"},
    {"digits", "N", "significant digits, all of them right (10)", set_digits,
     "a whole number from 1 to 10000"},
    {"exact", NULL, "also give each value as a rational", set_exact, "true or false"},
    {"backend", "NAME", "auto, balanced, redundancy, birth-death, product-form or simulation",
     set_backend, "auto, balanced, redundancy, birth-death, product-form or simulation"},
    {"threads", "N", "threads to use; never changes a result (all cores)", set_threads,
     "a whole number from 1 to 1024"},
    {"time-limit", "TIME", "for each point, as in 30s (10min)", set_time_limit,
     "a time such as 30s or 5min"},
    {"memory-limit", "SIZE", "as in 2GiB (half of the memory allowed)", set_memory_limit,
     "a size such as 2GiB or 500MiB"},
    {"seed", "N", "of the simulation's random numbers (1)", set_seed, "a whole number, 0 or more"},
    {"tolerance", "SHARE", "relative half-width at which simulation stops (1%)", set_tolerance,
     "a share between 0 and 1, such as 1% or 0.01"},
    {"confidence", "SHARE", "of simulated intervals (95%)", set_confidence,
     "a share between 0 and 1, such as 95% or 0.95"},
    {"events", "N", "simulate exactly N events", set_events, "a whole number, 1 or more"},
    {"schedule", "NAME", "sequential, smallest, balanced, adaptive or one-bound", set_schedule,
     "auto, sequential, smallest, balanced, adaptive or one-bound"},
    {"intervals", "N", "pieces that a time-parallel run is cut into", set_intervals,
     "a whole number from 1 to 1000000"},
    {"trace", "FILE", "write the simulated trajectory as CSV", set_trace, "a file name"},
    {NULL},
};

Options options_default(void) {
  return (Options){.digits = DEFAULT_DIGITS,
                   .threads = omp_get_max_threads(),
                   .limit = {DEFAULT_SECONDS, memory_allowed_bytes() / 2},
                   .sampling = {.seed = 1, .tolerance = 0.01, .confidence = 0.95}};
}

const OptionInfo *option_find(const char *name) {
  size_t unused;
  for (const OptionInfo *option = OPTION_TABLE; option->name; option++)
    if (word_find((const char *[]){option->name, NULL}, name, &unused)) return option;
  return NULL;
}

Outcome option_set(Options *options, const OptionInfo *option, const char *text, Text *error) {
  if (option->set(options, text)) return OUTCOME_OK;
  uint64_t digits;
  if (option->set == set_digits && read_whole(text, LIMIT_DIGITS, UINT64_MAX, &digits)) {
    text_printf(error, "%s digits is past the limit of 10,000", text);
    return OUTCOME_UNSOLVABLE;
  }
  text_printf(error, "`%s` takes %s, not `%s`", option->name, option->wanted, text);
  return OUTCOME_BAD_INPUT;
}

Problem options_problem(const Options *options, const Model *model) {
  Problem problem = {
      model, .accuracy = {(long)ceil(real_bits_for_digits(options->digits)), options->exact},
      .limit = options->limit, .sampling = options->sampling, .threads = options->threads};
  problem.sampling.deadline = clock_seconds() + options->limit.seconds;
  return problem;
}

Policy options_policy(const Options *options, const Model *model) {
  const bool own = model->backend != BACKEND_AUTO && !options->backend_from_flag;
  return (Policy){own ? model->backend : options->backend, options->exact};
}
