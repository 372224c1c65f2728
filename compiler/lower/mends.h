/* The likely mend for a key whose value is of the wrong sort. Each gives NULL if it has none. */
#pragma once

#include "compiler/lower/settings.h"

/* For a number whose power of time is `given`. */
const char *dimension_help(const Block *block, Key key, Dimension dimension, int given);

/* For something other than a number, where one is wanted. */
const char *kind_help(const Block *block, Key key, Value value);
const char *count_help(Key key, Value value);

const char *choice_help(Arena *arena, const char *typed, StringList choices);
