/* A plot's curves, gathered from the points of a study. */
#pragma once

#include "runtime/output/readable.h"
#include "runtime/spec.h"
#include "support/index_map.h"

/* In seconds and per second. A y that is not finite is a gap in the curve. */
typedef struct {
  double x, y, low, high;
  bool at_word;
} Mark;

typedef struct {
  const char *quantity; /* the y's name */
  const char *setting;  /* the other swept params, as in "d = 2"; may be empty */
  LIST_OF(Mark) marks;
  size_t panel; /* NO_INDEX until a value shows its dimension */
  bool sampled;
  size_t unbounded; /* marks whose interval has no end, which no error bar can show */
} Curve;

/* Values of one dimension, which share a y axis. */
typedef struct {
  int time_power;
  UnitChoice unit;
} Panel;

typedef struct {
  Plot plot;
  Arena arena;
  const char *x_name;
  UnitChoice x_unit;
  StringList x_words; /* if x is not a number: then a mark's x is its place here */
  LIST_OF(Curve) curves;
  LIST_OF(Panel) panels;
  IndexMap curve_keys;
  size_t drawn, undrawable; /* marks; the second have a value that the axes cannot show */
} Chart;

void chart_take(Chart *chart, const Point *point);
/* After the last point: gives every curve a panel. */
void chart_finish(Chart *chart);
