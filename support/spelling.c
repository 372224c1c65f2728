#include "support/spelling.h"

#include <string.h>

enum { LONGEST_WORD = 48, SHORTEST_STEM = 4 };

static size_t least(size_t a, size_t b) {
  return a < b ? a : b;
}

/* Insertions, deletions, substitutions and swaps of neighbours, whatever the letter case. */
static size_t edit_distance(const char *a, size_t a_length, const char *b, size_t b_length) {
  size_t rows[3][LONGEST_WORD + 1] = {{0}};
  for (size_t j = 0; j <= b_length; j++) rows[0][j] = j;
  for (size_t i = 1; i <= a_length; i++) {
    size_t *const row = rows[i % 3];
    const size_t *const above = rows[(i - 1) % 3];
    row[0] = i;
    for (size_t j = 1; j <= b_length; j++) {
      const size_t changed = strncasecmp(a + i - 1, b + j - 1, 1) != 0;
      row[j] = least(above[j - 1] + changed, least(above[j], row[j - 1]) + 1);
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
        row[j] = least(row[j], rows[(i - 2) % 3][j - 2] + 1);
    }
  }
  return rows[a_length % 3][b_length];
}

void spelling_offer(Spelling *spelling, const char *candidate) {
  const size_t typed = strlen(spelling->typed), length = strlen(candidate);
  if (typed > LONGEST_WORD || length > LONGEST_WORD) return;
  const size_t allowed = ((typed > length ? typed : length) + 1) / 3;
  size_t distance = edit_distance(spelling->typed, typed, candidate, length);
  if (distance > allowed || distance >= least(typed, length)) {
    /* `response_time` for `response`, or `util` for `utilization`: a last resort. */
    const size_t stem = least(least(typed, length), SHORTEST_STEM + 2);
    if (stem < SHORTEST_STEM || strncasecmp(spelling->typed, candidate, stem) != 0) return;
    distance += LONGEST_WORD;
  }
  if (spelling->best && distance >= spelling->distance) return;
  spelling->best = candidate;
  spelling->distance = distance;
}
