/* Compares words, and finds the one that a misspelt word most likely stands for. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <strings.h>

/* In any letter case. Most words are settled without a call. */
static inline bool same_word(const char *a, const char *b) {
  const int case_bit = 'a' ^ 'A';
  while (*a && *a == *b) a++, b++;
  return *a == *b || ((*a ^ *b) == case_bit && strcasecmp(a, b) == 0);
}

/* Start with {.typed = word}, offer each candidate, then read `best`: NULL if none is near. */
typedef struct {
  const char *typed;
  const char *best;
  size_t distance;
} Spelling;

void spelling_offer(Spelling *spelling, const char *candidate);
