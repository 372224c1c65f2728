/* Carries the error of a root found by simulation into all that was computed from it. */
#pragma once

#include "runtime/point.h"

/* Makes the point's figures and checks hold for `other` too, which is the same point with the root
 * at an end of its interval. */
void point_widen(Point *point, const Point *other);
