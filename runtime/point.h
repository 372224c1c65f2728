/* The results at one point of a study: what the writers in output/ are given. */
#pragma once

#include "compiler/question.h"
#include "solver/problem.h"
#include "support/bytes.h"
#include "support/outcome.h"

typedef enum {
  FIGURE_NUMBER,    /* `number` is good for the digits asked, or is sampled */
  FIGURE_NEAR_ZERO, /* could not be told from 0: `number` is an exact bound on its magnitude */
  FIGURE_INFINITE,  /* a param or report that is `inf` */
  FIGURE_BOOLEAN,   /* `number` is 1 or 0 */
  FIGURE_TEXT,
  FIGURE_MISSING, /* a report with no value at this point, whose status says why */
} FigureKind;

typedef struct {
  const char *name; /* "m.query.jobs", a report's name, or "name[2]" for an item of a list */
  FigureKind kind;
  Real number;
  int time_power;   /* 1 for seconds, -1 for a rate per second, 2 for a variance; 0 without unit */
  UnitId written;   /* the spec's own unit for it, if that is known */
  const char *text; /* of FIGURE_TEXT; else a caveat, or NULL */
  bool varies;      /* a param that is swept or searched */
  bool swept;
  bool is_expression; /* its text is no string, and so takes no quotes */
  /* Of a standard metric; else `model` is NULL. `part` is NULL for the model's own. */
  const char *model, *part;
  PartKind part_kind;
  Metric metric;
} Figure;
typedef LIST_OF(Figure) FigureList;

/* One back end's work on a model. A model with several has them in a row, the least exact last. */
typedef struct {
  const char *model;
  ModelKind kind;
  const char *backend, *method, *arithmetic;
  const char *reason; /* why it was simulated though not told to be; else NULL */
  FactList facts;
} Provenance;

typedef enum { CHECK_PASS, CHECK_FAIL, CHECK_UNDECIDED } CheckResult;

typedef struct {
  const char *path;
  int line, column;
  const char *text;
  CheckResult result;
  const char *detail; /* unless it passed: both values, or why there are none; may be NULL */
} Check;

typedef enum {
  POINT_OK,
  POINT_FAILED, /* an expectation failed or is undecided */
  POINT_UNSTABLE,
  POINT_UNCONVERGED, /* simulation met the time limit; the values and their intervals stand */
  POINT_UNSOLVABLE,
  POINT_INVALID,
} PointStatus;

/* "ok", "failed", "unstable", ... and "pass", "fail", "undecided". */
extern const char *const POINT_STATUS_NAMES[], *const CHECK_RESULT_NAMES[];

typedef struct {
  size_t index, total; /* its place in the study */
  bool swept;          /* the study has a sweep, if only of one point */
  PointStatus status;
  Outcome outcome;      /* an unstable point of a sweep is no failure in itself */
  const char *error;    /* the first cause, on one line, unless the status is ok or failed */
  const char *caveat;   /* the first doubt about an answer that its values rest on; or NULL */
  const char *messages; /* errors and warnings for standard error, rendered; or NULL */
  FigureList params;    /* every numeric param, and any other that varies, in source order */
  FigureList values;
  LIST_OF(Provenance) models;
  LIST_OF(Check) checks;
} Point;

/* Gets the points one at a time, in order, from any thread. A point lasts only for the call.
 * False stops the run. Embed it as the first member of a writer. */
typedef struct PointSink PointSink;
struct PointSink {
  bool (*take)(PointSink *sink, const Point *point);
};

/* As in "rho = 0.9, d = 2": the params that vary. Nothing if there are none. */
void point_describe(Text *out, const Point *point);

/* The unpacked point has its strings in the bytes, and the rest in the arena. */
void point_pack(Text *out, const Point *point);
Point point_unpack(const char *bytes, Arena *arena);
void provenance_pack(Text *out, const Provenance *source);
Provenance provenance_unpack(ByteReader *reader, Arena *arena);
