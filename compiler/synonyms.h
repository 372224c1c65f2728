/* What other tools and textbooks call the things of this language. Only messages use it. */
#pragma once

#include "support/arena.h"

/* The one of `words` that `typed` is another name for, or NULL. */
const char *synonym_among(const char *typed, const char *const *words, size_t count);

/* How to ask for `p99`, `median`, `stddev` or the like of a quantity, or NULL. */
const char *statistic_help(Arena *arena, const char *typed, const char *quantity);

/* What to write for a function that the language lacks, or NULL. */
const char *missing_function_help(const char *typed);
