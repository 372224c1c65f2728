#include "grammar/time_units.h"

#include "support/memory.h"
#include "support/spelling.h"

enum { MOST_SPELLINGS = 8 };

static const struct {
  TimeUnit unit;
  const char *spellings[MOST_SPELLINGS];
} UNITS[] = {
    {{"s", 1, 1}, {"s", "sec", "secs", "second", "seconds"}},
    {{"min", 60, 1}, {"min", "mins", "minute", "minutes"}},
    {{"ms", 1, 1000}, {"ms", "msec", "millisecond", "milliseconds"}},
    {{"h", 3600, 1}, {"h", "hr", "hrs", "hour", "hours"}},
    {{"day", 86400, 1}, {"day", "days"}},
    /* With the micro sign, and with the Greek letter. */
    {{"us", 1, 1000000}, {"us", "\u00B5s", "\u03BCs", "usec", "microsecond", "microseconds"}},
    {{"ns", 1, 1000000000}, {"ns", "nsec", "nanosecond", "nanoseconds"}},
};

const TimeUnit *time_unit_find(const char *word) {
  for (size_t i = 0; i < COUNT_OF(UNITS); i++)
    for (const char *const *spelling = UNITS[i].spellings; *spelling; spelling++)
      if (same_word(*spelling, word)) return &UNITS[i].unit;
  return NULL;
}

const char *time_unit_suggest(const char *word) {
  if (same_word(word, "m")) return "min";
  if (same_word(word, "d")) return "day";
  Spelling nearest = {.typed = word};
  for (size_t i = 0; i < COUNT_OF(UNITS); i++)
    for (const char *const *spelling = UNITS[i].spellings; *spelling; spelling++)
      spelling_offer(&nearest, *spelling);
  return nearest.best;
}
