#include "grammar/time_units.h"

#include "support/memory.h"
#include "support/spelling.h"

#include <strings.h>

enum { MOST_SPELLINGS = 8, LOWER_CASE_BIT = 0x20 };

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
      if ((**spelling | LOWER_CASE_BIT) == (*word | LOWER_CASE_BIT) &&
          strcasecmp(*spelling, word) == 0)
        return &UNITS[i].unit;
  return NULL;
}

const char *time_unit_suggest(const char *word) {
  if (strcasecmp(word, "m") == 0) return "min";
  if (strcasecmp(word, "d") == 0) return "day";
  Spelling nearest = {.typed = word};
  for (size_t i = 0; i < COUNT_OF(UNITS); i++)
    for (const char *const *spelling = UNITS[i].spellings; *spelling; spelling++)
      spelling_offer(&nearest, *spelling);
  return nearest.best;
}
