/* A quantile of a time, with a proven enclosure, from enclosures of its tail. */
#pragma once

#include "compiler/real.h"

/* The law of some X >= 0. Embed it as the first member of whatever the function needs. */
typedef struct Tail Tail;
struct Tail {
  /* An enclosure of P(X > time), for an exact time >= 0, aiming at a relative error of 2^-bits.
   * The bits start low and end somewhat above those of the quantile: far above, for a level just
   * past P(X = 0). Only an exact value at time 0 can settle a level that equals P(X = 0). The arena
   * is emptied between calls. */
  Real (*above)(Tail *tail, Real time, long bits, Arena *arena);
};

/* The least x with P(X <= x) >= level, for an exact level in (0, 1), aiming at a relative error of
 * 2^-bits. `guess` is a positive time of about the right size, such as the mean. A smooth tail is
 * evaluated about 10 times, and 5 more for each tenfold in the bits; only the last 4 or so need all
 * of them. If the tail's enclosures stay too wide the result is wide too, or unknown. It is no more
 * certain than they are. */
Real tail_quantile(Tail *tail, Real level, Real guess, long bits, Arena *arena);
