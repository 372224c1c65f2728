#pragma once

#include <stdint.h>

typedef struct {
  const char *name;
  int64_t numerator, denominator; /* its length in seconds */
} TimeUnit;

/* The unit that a word names, in any spelling or letter case, or NULL. */
const TimeUnit *time_unit_find(const char *word);

/* The spelling of a unit that is nearest to a word, or NULL if none is near. */
const char *time_unit_suggest(const char *word);
