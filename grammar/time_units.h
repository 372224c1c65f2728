#pragma once

#include <stdint.h>

typedef struct {
  const char *name;
  int64_t numerator, denominator; /* its length in seconds */
} TimeUnit;

/* The unit that a word names, in any spelling or letter case, or NULL. */
const TimeUnit *time_unit_find(const char *word);
