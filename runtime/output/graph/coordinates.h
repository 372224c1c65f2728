/* Graphviz's coordinates, in points: a position, a box or a spline, each a run of x,y pairs. */
#pragma once

#include "support/arena.h"

typedef struct {
  double left, bottom, right, top;
} Bounds;

Bounds coordinates_bounds(const char *box);
const char *coordinates_moved(Arena *arena, const char *coordinates, double right, double up);
