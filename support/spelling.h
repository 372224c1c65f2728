/* Finds the word that a misspelt one most likely stands for. */
#pragma once

#include <stddef.h>

/* Start with {.typed = word}, offer each candidate, then read `best`: NULL if none is near. */
typedef struct {
  const char *typed;
  const char *best;
  size_t distance;
} Spelling;

void spelling_offer(Spelling *spelling, const char *candidate);
