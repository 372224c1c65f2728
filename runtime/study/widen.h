/* Carries what simulation leaves open in a search into all that was computed from its result. */
#pragma once

#include "runtime/point.h"

typedef enum {
  WIDEN_ALL,   /* what the other lacks could be anything */
  WIDEN_KNOWN, /* what the other lacks or cannot solve is left as it is */
} Widening;

/* Makes the point's figures and checks hold for `other` too, which is the same point with another
 * result of the search. */
void point_widen(Point *point, const Point *other, Widening widening, Arena *arena);
