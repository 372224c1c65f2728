#pragma once

#include <stdbool.h>
#include <stdint.h>

#define TIME_UNIT_NAMES "ns, us, ms, s, min, h and day"

typedef struct {
  const char *name;
  int64_t numerator, denominator; /* its length in seconds */
} TimeUnit;

/* The unit that a word names, in any spelling or letter case, or NULL. */
const TimeUnit *time_unit_find(const char *word);

/* The spelling of a unit that is nearest to a word, or NULL if none is near. */
const char *time_unit_suggest(const char *word);

/* Whether a word names a unit and has no capital. */
bool time_unit_is_lower_case(const char *word);

/* "7 day" for `week`, and likewise for the other periods that are not units; else NULL. */
const char *time_period_in_days(const char *word);
