/* A compiled spec, and what the commands do with one. */
#pragma once

#include "grammar/diagnostics.h"
#include "runtime/options.h"
#include "runtime/point.h"

typedef struct {
  const OptionInfo *option;
  const char *text; /* already accepted by option_set */
} Flag;

/* Everything in it must last as long as the spec. */
typedef struct {
  const char *path;
  const char *bytes; /* the contents, or NULL to read the file */
  size_t size;
  StringList definitions;    /* "name=expression", from -D */
  bool marks_invalid_rows;   /* so a sweep that is wrong at its first point may still run */
  bool optional_definitions; /* ignore one that names no param here, as over a whole library */
  StringList reports;        /* "expression" or "name = expression", from --report */
  Options defaults;          /* then come the spec's `options`, then the flags */
  LIST_OF(Flag) flags;
} SpecRequest;

typedef struct Spec Spec;

/* Compiles, and checks every declaration at one point of the study, but solves nothing. Never
 * NULL: go on only if the diagnostics' outcome is OUTCOME_OK. */
Spec *spec_open(const SpecRequest *request);
void spec_close(Spec *spec);
const Diagnostics *spec_diagnostics(const Spec *spec);
const Options *spec_options(const Spec *spec);
size_t spec_point_count(const Spec *spec);
/* Whether -D could set this name here. */
bool spec_has_param(const Spec *spec, const char *name);

typedef struct {
  const char *name, *title; /* either may be NULL */
  bool log_x, log_y;
  const struct Statement *block; /* NULL for the reports against the first sweep */
  const char *runs_over; /* the swept param that moves along a curve; the others make curves */
} Plot;

typedef struct {
  int threads;      /* 0 for the spec's option */
  const Team *team; /* with one, every rank makes the call, and every rank's sink gets all */
  TraceSink *trace;
  bool checks_only; /* leave out the standard metrics that decide nothing */
  /* With a plot, a point's values are its x and then its ys, and no expectation is checked. */
  const Plot *plot;
} RunSettings;

/* Returns the worst of the points' outcomes. */
Outcome spec_run(Spec *spec, const RunSettings *settings, PointSink *sink);

/* The `plot` block of that name; with NULL the first, or else the default. On false, see the
 * diagnostics. */
bool spec_find_plot(Spec *spec, const char *name, Plot *plot);

typedef LIST_OF(const Model *) ModelList;

/* The models at the first point, in source order, lasting until the next call on the spec. With
 * `search`, searches are run first; else their params keep their declared values. On false, see
 * the diagnostics. */
bool spec_models(Spec *spec, bool search, ModelList *models);

/* After spec_models: the swept and searched params, as in "rho = 0.1"; empty if there are none. */
const char *spec_place(Spec *spec);

/* Describes each model at the first point, and the plan for what the spec asks of it. */
Outcome spec_explain(Spec *spec, Text *out);
