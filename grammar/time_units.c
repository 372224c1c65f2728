#include "grammar/time_units.h"

#include "support/memory.h"
#include "support/spelling.h"

#include <ctype.h>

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

bool time_unit_is_lower_case(const char *word) {
  for (const char *letter = word; *letter; letter++)
    if (isupper((unsigned char)*letter)) return false;
  return time_unit_find(word);
}

const char *time_period_in_days(const char *word) {
  static const struct {
    const char *days, *spellings[MOST_SPELLINGS];
  } PERIODS[] = {{"7 day", {"week", "weeks", "wk"}},
                 {"30 day", {"month", "months", "mo"}},
                 {"365 day", {"year", "years", "yr"}}};
  for (size_t i = 0; i < COUNT_OF(PERIODS); i++)
    for (const char *const *spelling = PERIODS[i].spellings; *spelling; spelling++)
      if (same_word(*spelling, word)) return PERIODS[i].days;
  return NULL;
}
